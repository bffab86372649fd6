"""The paper's serial scan."""

from __future__ import annotations

from pathlib import Path

import faiss
import numpy as np

from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting
from creg_worker.wrappers.faiss_common import FaissWrapper

SPEC = Spec(
    name="faiss-flat",
    summary="Faiss's serial scan, one query at a time; exact when it reads the whole base",
    environment="faiss",
    search=(
        Parameter(
            "fraction", 1.0, "share of the base to read, from its start; at least k rows", max=1
        ),
    ),
)


class Index(FaissWrapper):
    def build(self, context: BuildContext) -> None:
        self._vectors = self.all_vectors()

    def save(self, folder: Path) -> None:
        np.save(folder / "vectors.npy", self._vectors)

    def load(self, folder: Path) -> None:
        self._vectors = np.load(folder / "vectors.npy")

    def ladder(self, k: int) -> list[Setting]:
        return [{"fraction": percent / 100} for percent in range(1, 101)]

    def configure(self, setting: Setting, k: int) -> None:
        self._rows = max(k, round(setting["fraction"] * self.base.count))
        # Below this Faiss scans once for each query, and above it multiplies matrices.
        faiss.cvar.distance_compute_blas_threshold = 2**31 - 1

    def search(self, queries: Vectors, k: int) -> Ids:
        self._distances = len(queries) * self._rows
        return np.asarray(faiss.knn(queries, self._vectors[: self._rows], k, self.faiss_metric)[1])

    def work(self) -> dict[str, int]:
        return {"distance_computations": self._distances}
