"""SymphonyQG, from its authors' RaBitQ-Library."""

from __future__ import annotations

import rabitqlib

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.wrapper import BuildContext, Setting
from creg_worker.wrappers.rabitq_common import RabitqWrapper

SPEC = Spec(
    name="symphonyqg",
    summary="SymphonyQG: a graph that keeps one-bit codes of each vertex's neighbours",
    environment="rabitq",
    build=(
        Parameter("degree", 32, "edges of a vertex; a multiple of 32", 32, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
        Parameter("bits", 32, "for a component of a vertex's own row: 4, 8, or 32", 4, 32),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("ef", 100, "width of the search beam; k if that is more", 1),),
)


class Index(RabitqWrapper):
    index_class = rabitqlib.SymqgIndex

    def build(self, context: BuildContext) -> None:
        given = self.parameters
        self.build_with(max_degree=given["degree"], ef_construction=given["ef_construction"])

    def ladder(self, k: int) -> list[Setting]:
        return [{"ef": ef} for ef in ladders.widths(k, self.base.count)]
