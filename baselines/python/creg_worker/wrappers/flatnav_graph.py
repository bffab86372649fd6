"""FlatNav: HNSW's bottom layer alone."""

from __future__ import annotations

from pathlib import Path

import flatnav
import numpy as np

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting, Wrapper, installed

SPEC = Spec(
    name="flatnav",
    summary="FlatNav: a navigable graph without a hierarchy",
    environment="flatnav",
    build=(
        Parameter("degree", 32, "most edges of a vertex", 4, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
        Parameter("reorder", True, "store near vertices near each other, by Gorder"),
    ),
    search=(Parameter("ef", 100, "width of the search beam; k if that is more", 1),),
)


class Index(Wrapper):
    threaded = True

    def library(self) -> str:
        return installed("flatnav")

    def build(self, context: BuildContext) -> None:
        measure = "l2" if self.uses_l2 else "angular"  # Its word for the inner product.
        self._index = flatnav.index.create(
            measure, self.base.dimension, self.base.count, self.parameters["degree"]
        )
        self._index.set_num_threads(1)
        for rows, vectors in self.blocks(context.progress):
            self._index.add(vectors, self.parameters["ef_construction"], labels=rows.tolist())
        if self.parameters["reorder"]:
            self._index.reorder(["gorder"])

    def save(self, folder: Path) -> None:
        self._index.save(str(folder / "index"))

    def load(self, folder: Path) -> None:
        kind = flatnav.index.IndexL2Float if self.uses_l2 else flatnav.index.IndexIPFloat
        self._index = kind.load_index(str(folder / "index"))
        self._index.set_data_type(flatnav.data_type.DataType.float32)  # It does not save this.
        self._index.set_num_threads(self.threads)

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]

    def configure(self, setting: Setting, k: int) -> None:
        self._ef = max(k, setting["ef"])

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k, self._ef)[1])
