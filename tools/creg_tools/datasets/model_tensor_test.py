import h5py
import numpy as np

from creg_tools.datasets import pieces


def test_the_named_tensor_is_split_into_base_and_queries(suite, monkeypatch):
    tensors = {"words": np.arange(52.0).reshape(13, 4)}
    monkeypatch.setattr(pieces, "compute", lambda job, names, **_: tensors[names[0]])
    suite.describe({"type": "model-tensor", "model": "tiny", "tensor": "words", "seed": 1})
    assert suite.get().code == 0
    with h5py.File(suite.file) as file:
        rows = file["train"][:].tolist() + file["test"][:].tolist()
    assert sorted(rows) == tensors["words"].tolist()
