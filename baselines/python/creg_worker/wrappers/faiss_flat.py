"""The paper's serial scan."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import faiss
import numpy as np

from creg_worker.filterer import Filterer, Masks
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting
from creg_worker.wrappers.faiss_common import FaissWrapper, bitmap_selector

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


class Index(FaissWrapper, Filterer):
    _selector: Any = None
    _distances = 0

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

    def prepare_filters(self, masks: Masks, as_ids: bool) -> None:
        self._admitted = [np.flatnonzero(mask) for mask in masks]
        self._bitmaps = [] if as_ids else [bitmap_selector(mask) for mask in masks]

    def use_filter(self, position: int) -> None:
        rows = self._admitted[position]
        self._scanned = rows[: np.searchsorted(rows, self._rows)]
        # Given an array of ids, Faiss reads those rows alone and tests no others.
        self._selector = (
            self._bitmaps[position] if self._bitmaps else faiss.IDSelectorArray(self._scanned)
        )

    def search(self, queries: Vectors, k: int) -> Ids:
        if self._selector is not None:
            return self._search_admitted(queries, k)
        self._distances += len(queries) * self._rows
        return np.asarray(faiss.knn(queries, self._vectors[: self._rows], k, self.faiss_metric)[1])

    def _search_admitted(self, queries: Vectors, k: int) -> Ids:
        """faiss.knn takes no selector, so this calls what that calls."""
        self._distances += len(queries) * len(self._scanned)
        distances = np.empty((len(queries), k), np.float32)
        ids = np.empty((len(queries), k), np.int64)
        arguments = (
            *map(faiss.swig_ptr, (queries, self._vectors)),
            *(self.base.dimension, len(queries), min(self._rows, self.base.count), k),
            *map(faiss.swig_ptr, (distances, ids)),
        )
        if self.uses_l2:
            faiss.knn_L2sqr(*arguments, None, self._selector)
        else:
            faiss.knn_inner_product(*arguments, self._selector)
        return ids

    def forget_work(self) -> None:
        self._distances = 0

    def work(self) -> dict[str, int]:
        distances, self._distances = self._distances, 0
        return {"distance_computations": distances}
