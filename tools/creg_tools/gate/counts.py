"""The measures that no clock touches, and how far each may move."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from creg_tools.gate.checks import Check, alarm_if
from creg_tools.report import formatting
from creg_tools.report.results import Run

# A measure's values, by where each was taken: a search setting, or "" for the index.
Readings = Mapping[str, float]


@dataclass(frozen=True)
class Measure:
    name: str
    tolerance: float
    relative: bool = True
    higher_is_worse: bool = True

    def change(self, before: float, after: float) -> float:
        return (after - before) / (abs(before) or 1) if self.relative else after - before

    def show(self, change: float) -> str:
        return f"{change:+.2%}" if self.relative else f"{change:+.4f}"

    def judge(self, case: str, before: Readings, after: Readings, *, both_ways: bool) -> Check:
        """By the worst of the places that both have. There is at least one."""

        def badness(place: str) -> float:
            change = self.change(before[place], after[place])
            return abs(change) if both_ways else change if self.higher_is_worse else -change

        worst = max((place for place in before if place in after), key=badness)
        values = f"{before[worst]:.6g} became {after[worst]:.6g}"
        limit = self.show(self.tolerance).lstrip("+")
        return Check(
            case,
            self.name,
            alarm_if(badness(worst) > self.tolerance + 1e-12),
            self.show(self.change(before[worst], after[worst])),
            f"{values}{worst and f' at {worst}'}; the tolerance is {limit}",
        )


RECALL = Measure("recall", 0.005, relative=False, higher_is_worse=False)
DISTANCES = Measure("distances", 0.02)
NEIGHBOUR_DISTANCE = Measure("neighbour distance", 0.005)
BYTES = Measure("bytes", 0.001)
MEASURES = (RECALL, DISTANCES, NEIGHBOUR_DISTANCE, BYTES)


def counts_of(run: Run) -> dict[str, Readings]:
    """By the name of the measure; only those that the run has."""

    def readings() -> Iterator[tuple[Measure, str, float | None]]:
        for point in run.points + run.beaten_points:
            setting = formatting.settings(point.full_setting)
            yield RECALL, setting, point.recall
            yield DISTANCES, setting, point.distance_computations
        yield NEIGHBOUR_DISTANCE, "", run.graph["average_neighbor_distance"]
        yield BYTES, "", run.build.file_bytes

    counts: dict[str, dict[str, float]] = {}
    for measure, place, value in readings():
        if value is not None:
            counts.setdefault(measure.name, {})[place] = value
    return dict(counts)
