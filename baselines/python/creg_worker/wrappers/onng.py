"""ONNG, from its author's NGT."""

from __future__ import annotations

import time
from pathlib import Path

import ngtpy
import numpy as np

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting, padded
from creg_worker.wrappers.ngt_common import INDEX, NgtWrapper

SPEC = Spec(
    name="onng",
    summary="NGT's ONNG: a neighbour graph with adjusted degrees and without shortcuts",
    environment="ngt",
    metrics=("l2", "cosine"),
    build=(
        Parameter("edges", 100, "edges of a new vertex in the input graph", 1, 1000),
        Parameter("outdegree", 10, "nearest edges of a vertex that are kept", 0, 1000),
        Parameter("indegree", 120, "nearest edges of a vertex that are reversed", 1, 1000),
        Parameter("tune", True, "let NGT tune its edge limit and prefetching; takes minutes"),
    ),
    search=(Parameter("eps", 0.1, "how far beyond the k-th result it searches", -0.99, 100),),
)

_TUNED_EDGE_LIMIT = -2


class Index(NgtWrapper):
    def build(self, context: BuildContext) -> None:
        self.build_onng(context)
        if self.parameters["tune"]:
            start = time.perf_counter()
            optimizer = ngtpy.Optimizer(num_of_objects=100)
            optimizer.set_processing_modes(accuracy_table_generation=False)
            optimizer.optimize_search_parameters(str(context.folder / INDEX))
            context.details["tune_seconds"] = time.perf_counter() - start

    def load(self, folder: Path) -> None:
        self._index = ngtpy.Index(str(folder / INDEX), read_only=True)

    def ladder(self, k: int) -> list[Setting]:
        return [{"eps": eps} for eps in ladders.margins(-0.4, 1.0)]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.set(epsilon=setting["eps"], edge_size=_TUNED_EDGE_LIMIT)

    def search(self, queries: Vectors, k: int) -> Ids:
        results = ngtpy.BatchResults()
        self._index.batch_search(queries, results, k, with_distance=False)
        ids = np.asarray(results.get_indexed_ids())
        if len(ids) == len(queries) * k:
            return ids.reshape(len(queries), k)
        return padded(np.split(ids, results.get_index()[1:-1]), len(queries), k)
