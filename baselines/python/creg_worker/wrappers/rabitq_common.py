"""What the indexes of the RaBitQ-Library share."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from creg_worker.vectors import Vectors
from creg_worker.wrapper import Ids, Problem, Setting, Wrapper, installed

_MIN_DIMENSION = 64


class RabitqWrapper(Wrapper):
    quantised = True
    threaded = True
    index_class: Any

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._dimension = max(self.base.dimension, _MIN_DIMENSION)

    def library(self) -> str:
        return installed("rabitqlib")

    def prepare(self, vectors: Vectors) -> Vectors:
        vectors = super().prepare(vectors)
        missing = self._dimension - self.base.dimension
        return np.pad(vectors, ((0, 0), (0, missing))) if missing else vectors

    def build_with(self, **arguments: int) -> None:
        self._index = self.index_class(
            self._dimension,
            nbits=self.parameters["bits"],
            metric="l2" if self.uses_l2 else "ip",
            seed=self.seed,
            **arguments,
        )
        self._index.add(self.all_vectors(), num_threads=1)

    def save(self, folder: Path) -> None:
        self._index.save(folder / "index")

    def load(self, folder: Path) -> None:
        self._index = self.index_class.load(folder / "index")

    def configure(self, setting: Setting, k: int) -> None:
        (self._effort,) = setting.values()

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k, self._effort, num_threads=self.threads)[0])
