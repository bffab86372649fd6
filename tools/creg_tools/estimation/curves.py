"""Reads speed and counts off a curve at a given recall."""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from creg_tools.estimation import intervals
from creg_tools.estimation.intervals import Estimate


@dataclass(frozen=True, eq=False)
class Reading:
    """One measured search setting, or a place between two of them."""

    recall: float
    qps: Estimate | None = None
    distance_computations: float | None = None
    hops: float | None = None
    # Settings of one ladder differ in effort alone. Nothing is interpolated across ladders.
    ladder: int = 0
    # It left the race early, clearly beaten: its counts stand, but its speed is not used.
    retired: bool = False
    between: tuple["Reading", ...] = ()  # The two settings that it was interpolated from.

    @property
    def sources(self) -> tuple["Reading", ...]:
        return self.between or (self,)

    @property
    def speed(self) -> float:
        return self.qps.value if self.qps else 0


def is_clearly_faster(first: Reading, second: Reading) -> bool:
    if not first.qps or not second.qps or first.speed <= second.speed:
        return False
    return intervals.speed_ratio(first.qps, second.qps).low > 1


def _is_cheaper(first: Reading, second: Reading) -> bool:
    return (first.distance_computations or 0) < (second.distance_computations or 0)


def _fronts(
    points: Iterable[Reading], beats: Callable[[Reading, Reading], bool]
) -> list[list[Reading]]:
    """For each ladder, by rising recall, the points that none of as much recall beats."""
    ladders: dict[int, list[Reading]] = {}
    for point in sorted(points, key=lambda point: (point.recall, -point.speed)):
        ladders.setdefault(point.ladder, []).append(point)
    return [
        [a for a in ladder if not any(b.recall >= a.recall and beats(b, a) for b in ladder)]
        for _, ladder in sorted(ladders.items())
    ]


def _read(front: Sequence[Reading], recall: float) -> Reading | None:
    """Linear in recall and in the logarithm of the rest. It never extrapolates: a front that
    starts above the recall gives its first point, and one that ends below gives nothing."""
    above = next((point for point in front if point.recall >= recall), None)
    lower = [point for point in front if point.recall < recall]
    if above is None or above.recall == recall or not lower:
        return above
    below = max(lower, key=lambda point: (point.recall, point.speed))
    share = (recall - below.recall) / (above.recall - below.recall)

    def count(first: float | None, second: float | None) -> float | None:
        return intervals.log_between(first, second, share) if first and second else None

    timed = not below.retired and not above.retired
    return replace(
        above,
        recall=recall,
        qps=intervals.between(below.qps, above.qps, share)
        if timed and below.qps and above.qps
        else None,
        distance_computations=count(below.distance_computations, above.distance_computations),
        hops=count(below.hops, above.hops),
        between=(below, above),
    )


class Curve:
    """The search settings of one index. At each recall it counts with its best ladder."""

    def __init__(self, points: Iterable[Reading]) -> None:
        self.points = list(points)
        self.timed = [point for point in self.points if not point.retired]
        self.lowest_recall = min((point.recall for point in self.timed), default=0.0)
        self.highest_recall = max((point.recall for point in self.timed), default=0.0)

    @functools.cached_property
    def speed_fronts(self) -> list[list[Reading]]:
        return _fronts(self.timed, is_clearly_faster)

    @functools.cached_property
    def count_fronts(self) -> list[list[Reading]]:
        return _fronts((p for p in self.points if p.distance_computations), _is_cheaper)

    def ladders_at(self, recall: float) -> list[Reading]:
        """A reading of each ladder that reaches the recall, the fastest first."""
        readings = filter(None, (_read(front, recall) for front in self.speed_fronts))
        return sorted(readings, key=lambda reading: -reading.speed)

    def neighbours(self, recall: float, ladder: int) -> tuple[Reading, ...]:
        """The settings of a ladder that lie nearest to the recall, however slow they are."""
        own = sorted((p for p in self.timed if p.ladder == ladder), key=lambda p: p.recall)
        reading = _read(own, recall)
        return reading.sources if reading else ()

    def speed_at(self, recall: float) -> Reading | None:
        return next(iter(self.ladders_at(recall)), None)

    def counts_at(self, recall: float) -> Reading | None:
        """The ladder that needs the fewest distances, which need not be the fastest."""
        readings = filter(None, (_read(front, recall) for front in self.count_fronts))
        return min(readings, key=lambda one: one.distance_computations or 0, default=None)

    def other_ladder_at(self, point: Reading) -> Reading | None:
        """The fastest reading at the point's recall among the ladders that it is not on."""
        return next((o for o in self.ladders_at(point.recall) if o.ladder != point.ladder), None)


@dataclass(frozen=True)
class Matchup:
    """Two curves, read for a comparison."""

    ours: Reading
    theirs: Reading

    @property
    def speed_ratio(self) -> Estimate | None:
        """For curves that were timed in the same rounds."""
        ours, theirs = self.ours.qps, self.theirs.qps
        return intervals.speed_ratio(ours, theirs) if ours and theirs else None

    @property
    def distance_ratio(self) -> float | None:
        ours, theirs = self.ours.distance_computations, self.theirs.distance_computations
        return ours / theirs if ours and theirs else None


Reader = Callable[[Curve, float], Reading | None]


def at_common_recall(
    ours: Curve, theirs: Curve, recall: float, read: Reader = Curve.speed_at
) -> Matchup | None:
    """A curve that starts above the recall would lose by being read there, so then both are read
    at that higher recall."""
    for _ in range(2):
        first, second = read(ours, recall), read(theirs, recall)
        if not first or not second:
            return None
        recall = max(first.recall, second.recall)
    assert first and second
    return Matchup(first, second)


def at_nearest_recalls(
    ours: Curve, theirs: Curve, targets: Sequence[float]
) -> dict[float, Matchup]:
    """By target, a matchup for any two curves: at the nearest recall that both cover, or else of
    their nearest ends. Targets that come to the same recall give one, under the nearest of them."""
    low = max(ours.lowest_recall, theirs.lowest_recall)
    high = max(low, min(ours.highest_recall, theirs.highest_recall))
    targets_by_recall: dict[float, list[float]] = {}
    for target in targets:
        targets_by_recall.setdefault(min(max(target, low), high), []).append(target)
    matchups = {}
    for recall, same in targets_by_recall.items():
        first, second = (c.speed_at(min(recall, c.highest_recall)) for c in (ours, theirs))
        if first and second:
            matchups[min(same, key=lambda target: abs(target - recall))] = Matchup(first, second)
    return matchups
