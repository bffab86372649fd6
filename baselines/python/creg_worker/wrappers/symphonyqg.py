"""SymphonyQG, from its authors' RaBitQ-Library."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import rabitqlib

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting, Wrapper, installed

SPEC = Spec(
    name="symphonyqg",
    summary="SymphonyQG: a graph that keeps one-bit codes of each vertex's neighbours",
    environment="rabitq",
    build=(
        Parameter("degree", 32, "edges of a vertex; a multiple of 32", 32, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
    ),
    search=(Parameter("ef", 100, "width of the search beam; k if that is more", 1),),
)

_MIN_DIMENSION = 64


class Index(Wrapper):
    quantised = True

    def library(self) -> str:
        return installed("rabitqlib")

    def prepare(self, vectors: Vectors) -> Vectors:
        vectors = super().prepare(vectors)
        missing = _MIN_DIMENSION - self.base.dimension
        return np.pad(vectors, ((0, 0), (0, missing))) if missing > 0 else vectors

    def build(self, context: BuildContext) -> None:
        self._index = rabitqlib.SymqgIndex(
            max(self.base.dimension, _MIN_DIMENSION),
            max_degree=self.parameters["degree"],
            ef_construction=self.parameters["ef_construction"],
            # For cosine, ip keeps a zero vector at distance 1, where l2 would bring it near.
            metric="l2" if self.metric == "l2" else "ip",
            seed=self.seed,
        )
        self._index.add(self.all_vectors(), num_threads=1)

    def save(self, folder: Path) -> None:
        self._index.save(folder / "index")

    def load(self, folder: Path) -> None:
        self._index = rabitqlib.SymqgIndex.load(folder / "index")

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._ef = setting["ef"]

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k, self._ef, num_threads=1)[0])
