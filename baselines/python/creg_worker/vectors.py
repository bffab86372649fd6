"""Reads .fbin files in pieces, so that a worker need not hold the vectors twice."""

from __future__ import annotations

import struct
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from creg_worker.errors import WorkerError

Vectors = NDArray[np.float32]

_HEADER = struct.Struct("<II")


class VectorFile:
    """The first `count` rows of a file."""

    def __init__(self, path: str, count: int) -> None:
        self._path = Path(path)
        with self._path.open("rb") as file:
            header = file.read(_HEADER.size)
        rows, columns = _HEADER.unpack(header) if len(header) == _HEADER.size else (0, 0)
        if rows < count or columns == 0:
            raise WorkerError(f"{path}: has {rows} x {columns} values, and {count} rows are needed")
        if self._path.stat().st_size < _HEADER.size + 4 * rows * columns:
            raise WorkerError(f"{path}: too short for its {rows} x {columns} values")
        self.count = count
        self.dimension: int = columns
        self.read_seconds = 0.0  # Not charged to a build.

    def read(self, first: int, count: int) -> Vectors:
        start = time.perf_counter()
        offset = _HEADER.size + 4 * first * self.dimension
        values = np.fromfile(self._path, np.float32, count * self.dimension, offset=offset)
        self.read_seconds += time.perf_counter() - start
        return values.reshape(count, self.dimension)

    def gather(self, rows: NDArray[np.uint32]) -> Vectors:
        start = time.perf_counter()
        vectors = np.empty((len(rows), self.dimension), np.float32)
        with self._path.open("rb", buffering=0) as file:
            for position, row in enumerate(rows.tolist()):
                file.seek(_HEADER.size + 4 * row * self.dimension)
                file.readinto(vectors[position].data)
        self.read_seconds += time.perf_counter() - start
        return vectors


def normalise(vectors: Vectors, move_zeros_away: bool = False) -> Vectors:
    """Scales rows to length 1, in place.

    Under L2 a zero row would be near to every unit vector. With `move_zeros_away` it gets length 3,
    spread over all components so that it does not stretch a quantiser's range.
    """
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    if not lengths.all():
        zero = lengths == 0
        lengths[zero] = 1
        if move_zeros_away:
            vectors[zero] = 3 / np.sqrt(vectors.shape[1])
    vectors /= lengths[:, np.newaxis]
    return vectors
