"""Writes vectors as HDF5 in the layout of ann-benchmarks."""

from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job

DISTANCE_NAMES = {"l2": "euclidean", "cosine": "angular", "ip": "ip", "hamming": "hamming"}


def create(job: Job) -> h5py.File:
    """Opens the job's output with empty `train` and `test` of the described shape."""
    description = job.description
    file = h5py.File(job.output, "w")
    file.attrs["distance"] = DISTANCE_NAMES[description.metric]
    for key, rows in (("train", description.rows), ("test", description.queries)):
        # Without time stamps, the same vectors give the same bytes.
        file.create_dataset(key, (rows, description.dimension), "<f4", track_times=False)
    return file


def write(job: Job, train: NDArray[Any], test: NDArray[Any]) -> None:
    with create(job) as file:
        for key, vectors in (("train", train), ("test", test)):
            source = f"{job.description.name}: the recipe's '{key}'"
            if vectors.shape != file[key].shape:
                raise DatasetError(f"{source} has shape {vectors.shape}, not {file[key].shape}")
            if not np.isfinite(vectors).all():
                raise DatasetError(f"{source} holds NaN or infinity")
            file[key][...] = vectors


def add_learn_set(job: Job, queries: NDArray[Any]) -> None:
    """Adds sample queries to what `write` has left."""
    with h5py.File(job.output, "a") as file:
        file.create_dataset("learn", data=queries, dtype="<f4", track_times=False)


def write_split(job: Job, vectors: NDArray[Any]) -> None:
    """Shuffles, holds out the queries and keeps the described number of rows."""
    queries = job.description.queries
    needed = queries + job.description.rows
    if len(vectors) < needed:
        raise DatasetError(
            f"{job.description.name}: the recipe gave {len(vectors):,} vectors and {needed:,} "
            "are needed; its packages may differ from those of Debian 12"
        )
    # NumPy promises a fixed stream for RandomState, and not for Generator.
    order = np.random.RandomState(job.parameter("seed")).permutation(len(vectors))
    write(job, vectors[order[queries:needed]], vectors[order[:queries]])
