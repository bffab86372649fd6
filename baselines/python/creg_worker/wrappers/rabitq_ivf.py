"""An inverted file over RaBitQ codes, from the RaBitQ-Library."""

from __future__ import annotations

import rabitqlib

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.wrapper import BuildContext, Setting
from creg_worker.wrappers.rabitq_common import RabitqWrapper

SPEC = Spec(
    name="rabitq-ivf",
    summary="an inverted file of RaBitQ codes",
    environment="rabitq",
    build=(
        Parameter("clusters", 0, "inverted lists; 0 for twice the square root of the base's size"),
        Parameter("bits", 8, "for a component: 1 to 9, or 32 to rerank on float32", 1, 32),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("probes", 48, "clusters to scan", 1),),
)


class Index(RabitqWrapper):
    index_class = rabitqlib.IvfIndex

    def build(self, context: BuildContext) -> None:
        self.build_with(num_clusters=self.cluster_count("clusters"))

    def ladder(self, k: int) -> list[Setting]:
        return [{"probes": probes} for probes in ladders.widths(1, self.cluster_count("clusters"))]
