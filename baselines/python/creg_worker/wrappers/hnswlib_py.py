"""hnswlib's Python package, as a check on the older release that the type `hnswlib` links."""

from __future__ import annotations

from pathlib import Path

import hnswlib
import numpy as np

from creg_worker import ladders
from creg_worker.replacer import Replacer, Rows
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting, installed, padded

SPEC = Spec(
    name="hnswlib-py",
    summary="hnswlib's Python package, compiled for this CPU",
    environment="hnswlib",
    build=(
        Parameter("M", 16, "edges of a vertex; twice as many on the bottom layer", 2, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
    ),
    search=(Parameter("ef", 100, "width of the search beam; k if that is more", 1),),
)

# With these words it refuses a whole batch in which one query reaches fewer than k vertices.
_TOO_FEW = "contiguous 2D array"


class Index(Replacer):
    threaded = True
    native_cosine = True

    def library(self) -> str:
        return installed("hnswlib")

    def build(self, context: BuildContext) -> None:
        self._index = hnswlib.Index(self.metric, self.base.dimension)
        self._index.init_index(
            self.base.count,
            M=self.parameters["M"],
            ef_construction=self.parameters["ef_construction"],
            random_seed=self.seed,
        )
        for rows, vectors in self.blocks(context.progress):
            self._index.add_items(vectors, rows, num_threads=1)

    def resume(self, folder: Path) -> None:
        self._index = hnswlib.Index(self.metric, self.base.dimension)
        self._index.load_index(str(folder / "index"), allow_replace_deleted=True)

    def replace(self, removed: Rows, added: Rows, vectors: Vectors) -> None:
        for row in removed.tolist():
            self._index.mark_deleted(row)
        self._index.add_items(vectors, added, num_threads=1, replace_deleted=True)

    def save(self, folder: Path) -> None:
        self._index.save_index(str(folder / "index"))

    def load(self, folder: Path) -> None:
        self._index = hnswlib.Index(self.metric, self.base.dimension)
        self._index.load_index(str(folder / "index"))

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._index.set_ef(setting["ef"])

    def search(self, queries: Vectors, k: int) -> Ids:
        try:
            return np.asarray(self._index.knn_query(queries, k, num_threads=self.threads)[0])
        except RuntimeError as error:
            if _TOO_FEW not in str(error):
                raise
            return padded((self._reachable(query, k) for query in queries), len(queries), k)

    def _reachable(self, query: Vectors, k: int) -> Ids:
        """As many of the k nearest as it can reach, by bisection."""
        best = np.empty(0, np.int64)
        low, high, size = 1, k, k
        while low <= high:
            try:
                best = self._index.knn_query(query, size, num_threads=1)[0][0]
                low = size + 1
            except RuntimeError as error:
                if _TOO_FEW not in str(error):
                    raise
                high = size - 1
            size = (low + high) // 2
        return best
