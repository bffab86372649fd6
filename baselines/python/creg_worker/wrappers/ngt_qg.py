"""NGT's quantised graph. The wheel can search one, but only NGT's `qbg` command can build it."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path

import ngtpy

from creg_worker import ladders
from creg_worker.errors import WorkerError
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Problem, Setting, padded
from creg_worker.wrappers.ngt_common import INDEX, NgtWrapper

SPEC = Spec(
    name="ngt-qg",
    summary="NGT's quantised graph; needs NGT's qbg command, which its wheel lacks",
    environment="ngt",
    metrics=("l2", "cosine"),
    build=(
        Parameter("edges", 100, "edges of a new vertex in the input graph", 1, 1000),
        Parameter("outdegree", 64, "nearest edges of a vertex that are kept", 0, 1000),
        Parameter("indegree", 120, "nearest edges of a vertex that are reversed", 1, 1000),
        Parameter("max_edges", 96, "edges of a vertex in the quantised graph", 1, 1000),
    ),
    search=(
        Parameter("eps", 0.02, "how far beyond the last candidate it searches", -0.99, 100),
        Parameter("expansion", 3.0, "candidates that are reranked, as a multiple of k", 1, 1000),
    ),
)

_TRAINING_ROWS = 20000


class Index(NgtWrapper):
    quantised = True
    note = f"{NgtWrapper.note} It has no batch call, so a Python call is part of each query's time."

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if shutil.which("qbg") is None:
            raise WorkerError(
                "missing command: NGT-QG is built by NGT's `qbg`, which is not in the ngt wheel"
                " and not on the PATH; build it from NGT's source"
            )

    def build(self, context: BuildContext) -> None:
        self.build_onng(context)
        sample = min(_TRAINING_ROWS, self.base.count)
        options = [f"-o{sample}", f"-E{self.parameters['max_edges']}"]
        for arguments in (["create-qg"], ["build-qg", *options]):
            subprocess.run(["qbg", *arguments, INDEX], cwd=context.folder, check=True)

    def load(self, folder: Path) -> None:
        self._index = ngtpy.QuantizedIndex(str(folder / INDEX), self.parameters["max_edges"])
        self._index.set_with_distance(False)

    def ladder(self, k: int) -> list[Setting]:
        # The two rise together, through the pairs that its author gives ann-benchmarks.
        return [
            {"eps": eps, "expansion": round(max(1.2, 2 + 20 * eps, 2 + 75 * eps), 2)}
            for eps in ladders.margins(-0.1, 0.3)
        ]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.set(epsilon=setting["eps"], result_expansion=setting["expansion"])

    def search(self, queries: Vectors, k: int) -> Ids:
        return padded([self._index.search(query, k) for query in queries], len(queries), k)
