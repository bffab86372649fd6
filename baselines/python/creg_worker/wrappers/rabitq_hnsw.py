"""HNSW over RaBitQ codes, from the RaBitQ-Library."""

from __future__ import annotations

import rabitqlib

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.wrapper import BuildContext, Setting
from creg_worker.wrappers.rabitq_common import RabitqWrapper

SPEC = Spec(
    name="rabitq-hnsw",
    summary="HNSW that keeps RaBitQ codes alone",
    environment="rabitq",
    build=(
        Parameter("M", 16, "edges of a vertex; twice as many on the bottom layer", 2, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
        Parameter("clusters", 16, "centroids that the codes are relative to", 1),
        Parameter("bits", 8, "for a component", 1, 9),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("ef", 100, "width of the search beam", 1),),
)


class Index(RabitqWrapper):
    index_class = rabitqlib.HnswIndex

    def build(self, context: BuildContext) -> None:
        given = self.parameters
        self.build_with(
            M=given["M"], ef_construction=given["ef_construction"], num_clusters=given["clusters"]
        )

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]
