"""Glass: an HNSW graph searched on scalar codes, then reranked."""

from __future__ import annotations

from pathlib import Path

import glass
import numpy as np

from creg_worker import ladders
from creg_worker.errors import WorkerError
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Problem, Setting, Wrapper, installed

SPEC = Spec(
    name="glass",
    summary="Glass's HNSW, searched on scalar codes and reranked",
    environment="glass",
    build=(
        Parameter("R", 32, "edges of a vertex on the bottom layer", 4, 1024),
        Parameter("L", 200, "width of the beam while building", 1),
        Parameter("build_codes", "SQ8U", "what the graph is built on", choices=("FP32", "SQ8U")),
        Parameter("codes", "SQ8U", "what it searches on", choices=("FP32", "SQ8U", "SQ4U")),
        Parameter("rerank", "FP16", "what reranks the best 1.5 k codes", choices=("FP32", "FP16")),
        Parameter("cosine_as", "ip", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("ef", 100, "width of the search beam", 1),),
    stages=("codes",),
)

_RERANKED = 1.5  # Times k; fixed in the library.


class Index(Wrapper):
    threaded = True
    note = "A third party's AVX2 build: the authors publish no wheel for this Python."

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.quantised = self.parameters["codes"] != "FP32"
        self._glass_metric = "L2" if self.uses_l2 else "IP"
        self._rerank = self.parameters["rerank"] if self.quantised else ""
        # Its FP16 kernel for L2 is wrong on a last, partial block of 16 components.
        if self._rerank == "FP16" and self.uses_l2 and self.base.dimension % 16:
            self._rerank = "FP32"
            self.note += " It reranks in FP32, as its FP16 is wrong at this dimension."
        glass.set_num_threads(self.threads)

    def library(self) -> str:
        return installed("pyglass-portable")

    def resume(self, folder: Path) -> None:
        self._graph = glass.Graph(str(folder / "graph"))
        self._vectors = np.load(folder / "vectors.npy")

    def build(self, context: BuildContext) -> None:
        if context.resumed:
            return  # The codes are made while loading.
        self._vectors = self.all_vectors()
        given = self.parameters
        index = glass.Index(
            "HNSW", self._glass_metric, given["build_codes"], given["R"], given["L"]
        )
        self._graph = index.build(self._vectors)

    def save(self, folder: Path) -> None:
        # It saves only the graph, and makes its codes from the vectors whenever it starts.
        self._graph.save(str(folder / "graph"))
        np.save(folder / "vectors.npy", self._vectors)
        del self._graph, self._vectors

    def load(self, folder: Path) -> None:
        self._searcher = glass.Searcher(
            glass.Graph(str(folder / "graph")),
            np.load(folder / "vectors.npy"),
            self._glass_metric,
            self.parameters["codes"],
            self._rerank,
        )
        self._searcher.optimize(self.threads)  # Times its ways of prefetching, and keeps the best.

    def ladder(self, k: int) -> list[Setting]:
        # Its batch call takes a beam narrower than k.
        return [{"ef": ef} for ef in ladders.widths(max(1, k // 2), self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        if self.quantised and _RERANKED * k > self.base.count:
            raise WorkerError(f"Glass reranks {_RERANKED} k vectors, and the base has fewer")
        self._searcher.set_ef(setting["ef"])

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._searcher.batch_search(queries, k, self.threads)[0])
