"""Intel's Scalable Vector Search: a Vamana graph."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import svs
from numpy.typing import NDArray

from creg_worker import ladders
from creg_worker.errors import WorkerError
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Problem, Setting, Wrapper, installed

SPEC = Spec(
    name="svs",
    summary="Intel SVS's Vamana graph",
    environment="svs",
    build=(
        Parameter("degree", 64, "most edges of a vertex", 8, 1024),
        Parameter("window", 128, "width of the beam while building", 1),
        Parameter("alpha", 0.0, "its pruning's slack; 0 for 1.2 under L2 and 0.95 under ip", 0, 10),
        Parameter(
            "storage",
            "float32",
            "how the vectors are stored; LVQ runs on Intel's processors alone",
            choices=("float32", "float16", "lvq8", "lvq4x8"),
        ),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("ef", 100, "its search window: width of the search beam", 1),),
)

_LVQ_BITS = {"lvq8": {"primary": 8}, "lvq4x8": {"primary": 4, "residual": 8}}
_FOLDERS = ("config", "graph", "vectors")


class Index(Wrapper):
    threaded = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._storage = self.parameters["storage"]
        self.quantised = self._storage != "float32"
        self._distance = svs.DistanceType.L2 if self.uses_l2 else svs.DistanceType.MIP
        if self._storage in _LVQ_BITS and "GenuineIntel" not in Path("/proc/cpuinfo").read_text():
            raise WorkerError("SVS runs LVQ on Intel's processors alone")

    def library(self) -> str:
        return installed("scalable-vs")

    def build(self, context: BuildContext) -> None:
        given = self.parameters
        options = svs.VamanaBuildParameters(
            alpha=given["alpha"] or (1.2 if self.uses_l2 else 0.95),
            graph_max_degree=given["degree"],
            window_size=given["window"],
        )
        vectors: NDArray[np.floating] = self.all_vectors()
        if self._storage == "float16":
            vectors = vectors.astype(np.float16)
            if not np.isfinite(vectors).all():
                raise WorkerError("the vectors are too large for float16")
        self._index = svs.Vamana.build(options, vectors, self._distance, num_threads=1)

    def save(self, folder: Path) -> None:
        self._index.save(*(str(folder / name) for name in _FOLDERS))

    def load(self, folder: Path) -> None:
        config, graph, vectors = (str(folder / name) for name in _FOLDERS)
        stored = svs.DataType.float16 if self._storage == "float16" else svs.DataType.float32
        loader = svs.VectorDataLoader(vectors, stored, dims=self.base.dimension)
        if self._storage in _LVQ_BITS:
            loader = svs.LVQLoader(loader, padding=32, **_LVQ_BITS[self._storage])
        self._index = svs.Vamana(config, svs.GraphLoader(graph), loader, self._distance)
        self._index.num_threads = self.threads

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.search_window_size = max(k, setting["ef"])

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k)[0]).view(np.int64)
