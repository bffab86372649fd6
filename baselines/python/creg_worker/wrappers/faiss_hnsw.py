"""Faiss's HNSW over float32 vectors."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import faiss
import numpy as np

from creg_worker import ladders
from creg_worker.filterer import Filterer, Masks
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting
from creg_worker.wrappers.faiss_common import FaissWrapper, bitmap_selector

SPEC = Spec(
    name="faiss-hnsw",
    summary="Faiss's IndexHNSWFlat",
    environment="faiss",
    build=(
        Parameter("M", 32, "edges of a vertex; twice as many on the bottom layer", 2, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
    ),
    search=(Parameter("ef", 100, "width of the search beam", 1),),
)

# Few and large, because each call of add() has a cost that grows with the whole index.
_BLOCKS = 16


class Index(FaissWrapper, Filterer):
    _filtered: Any = None  # The parameters of a search, where it has a filter.

    def build(self, context: BuildContext) -> None:
        index = faiss.IndexHNSWFlat(self.base.dimension, self.parameters["M"], self.faiss_metric)
        index.hnsw.efConstruction = self.parameters["ef_construction"]
        index.hnsw.rng = faiss.RandomGenerator(self.seed)
        # Reserves the room, which would otherwise be copied as it grows.
        storage = faiss.downcast_index(index.storage)
        storage.codes.resize(self.base.count * storage.code_size)
        storage.codes.resize(0)
        for _, vectors in self.blocks(context.progress, rows=self.base.count // _BLOCKS + 1):
            index.add(vectors)
        self._index = index

    def save(self, folder: Path) -> None:
        faiss.write_index(self._index, str(folder / "index"))

    def load(self, folder: Path) -> None:
        self._index = faiss.read_index(str(folder / "index"))

    def ladder(self, k: int) -> list[Setting]:
        # Unlike hnswlib, it takes a beam narrower than k.
        return [{"ef": ef} for ef in ladders.widths(max(1, k // 4), self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.hnsw.efSearch = setting["ef"]

    def prepare_filters(self, masks: Masks, as_ids: bool) -> None:
        self._selectors = [
            faiss.IDSelectorBatch(np.flatnonzero(mask)) if as_ids else bitmap_selector(mask)
            for mask in masks
        ]

    def use_filter(self, position: int) -> None:
        self._filtered = faiss.SearchParametersHNSW(
            sel=self._selectors[position], efSearch=self._index.hnsw.efSearch
        )

    def forget_work(self) -> None:
        faiss.cvar.hnsw_stats.reset()

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k, params=self._filtered)[1])

    def work(self) -> dict[str, int]:
        stats = faiss.cvar.hnsw_stats
        totals = {"distance_computations": stats.ndis, "hops": stats.nhops}
        stats.reset()
        return totals
