"""USearch's HNSW."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

import numpy as np
import usearch.index

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import Batch, BuildContext, Ids, Problem, Setting, Wrapper, installed

SPEC = Spec(
    name="usearch",
    summary="USearch's HNSW",
    environment="usearch",
    metrics=("l2", "cosine", "ip", "hamming"),
    build=(
        Parameter("M", 16, "its connectivity: edges of a vertex above the bottom layer", 2, 1024),
        Parameter("ef_construction", 128, "its expansion_add: width of the beam while building", 1),
        Parameter("dtype", "bf16", "how all but bits are stored", choices=("f32", "f16", "bf16")),
        Parameter(
            "cosine_as",
            "cosine",
            "what ranks unit vectors under cosine; ip is the fastest, and suffers most by rounding",
            choices=("cosine", "ip", "l2"),
        ),
    ),
    search=(Parameter("ef", 64, "its expansion_search: width of the search beam", 1),),
)


class Index(Wrapper):
    threaded = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.quantised = self.metric != "hamming" and self.parameters["dtype"] != "f32"
        self._index = self._empty()

    def library(self) -> str:
        return f"{installed('usearch')} ({self._index.hardware_acceleration})"

    def build(self, context: BuildContext) -> None:
        for rows, vectors in self.blocks(context.progress):
            self._index.add(rows, vectors, threads=1)

    def save(self, folder: Path) -> None:
        self._index.save(str(folder / "index"))

    def load(self, folder: Path) -> None:
        self._index = self._empty()
        self._index.load(str(folder / "index"))

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.expansion_search = setting["ef"]

    def search(self, queries: Vectors, k: int) -> Ids:
        self._matches = matches = self._index.search(queries, k, threads=self.threads)
        if len(queries) == 1:
            return np.asarray(matches.keys, np.int64)[np.newaxis]
        ids = np.asarray(matches.keys).view(np.int64)
        if matches.counts.min() < k:
            ids[np.arange(k) >= matches.counts[:, np.newaxis]] = -1
        return ids

    def work(self) -> dict[str, int]:
        return {
            "distance_computations": self._matches.computed_distances,
            "hops": self._matches.visited_members,
        }

    def prepare(self, vectors: Vectors) -> Any:
        return (
            np.packbits(vectors != 0, axis=1)
            if self.metric == "hamming"
            else super().prepare(vectors)
        )

    def timed_search(self, queries: Vectors, k: int) -> Batch:
        if self.metric != "hamming":
            return super().timed_search(queries, k)
        packed = self.prepare(queries)  # A user has the bits packed already, so this is not timed.
        start = time.perf_counter()
        return Batch(self.search(packed, k), time.perf_counter() - start)

    def _empty(self) -> Any:
        bits = self.metric == "hamming"
        own_cosine = self.metric == self.parameters["cosine_as"] == "cosine"
        return usearch.index.Index(
            ndim=self.base.dimension,
            metric="hamming" if bits else "l2sq" if self.uses_l2 else "cos" if own_cosine else "ip",
            dtype="b1" if bits else self.parameters["dtype"],
            connectivity=self.parameters["M"],
            expansion_add=self.parameters["ef_construction"],
            enable_key_lookups=False,
        )
