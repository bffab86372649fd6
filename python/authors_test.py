"""Our graph beside that of the authors' own program, which was run on these vectors."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import creg
from creg_tools.datasets.fashion_mnist import read_images

IMAGES = Path("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz")
THEIR_MEAN_EDGE = {0: 17.06, 4000: 16.73}  # By the iterations of refinement.


@pytest.mark.skipif(not IMAGES.exists(), reason="Debian's dataset-fashion-mnist is not installed")
def test_the_mean_edge_is_that_of_the_authors_program():
    pixels = read_images(IMAGES)[:20000] / 255
    pixels -= pixels.mean(axis=0)
    vectors = pixels @ np.linalg.eigh(pixels.T @ pixels)[1][:, -96:]
    paper = dict(entry_vertices=1, locality_order=False, look_ahead=False, paper_range=True)
    index = creg.Index(96, degree=30, refinement="authors", **paper)
    index.add(vectors)
    index = pickle.loads(pickle.dumps(index))  # The file must keep the refinement.
    for iterations, theirs in THEIR_MEAN_EDGE.items():
        index.refine(iterations)
        assert index.stats()["average_neighbor_distance"] == pytest.approx(theirs, rel=0.002)
