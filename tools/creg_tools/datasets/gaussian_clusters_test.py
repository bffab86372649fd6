import h5py
import numpy as np


def test_vectors_lie_in_as_many_clusters_as_are_asked_for(suite):
    suite.describe({"type": "gaussian-clusters", "clusters": 3, "spread": 0.02, "seed": 1})
    assert suite.get().code == 0
    with h5py.File(suite.file) as file:
        vectors = np.concatenate([file["train"], file["test"]])
    near = np.linalg.norm(vectors[:, None] - vectors[None], axis=2) < 0.3
    assert len(np.unique(near, axis=0)) == 3 and len(np.unique(vectors, axis=0)) > 3
