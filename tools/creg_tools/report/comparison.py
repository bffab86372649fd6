"""The ratio of one run's measure to another's, with all that a reader must know about it."""

import math
from dataclasses import dataclass, replace

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import Curve, Matchup, Reading, at_common_recall
from creg_tools.estimation.intervals import Estimate
from creg_tools.report import formatting
from creg_tools.report.results import Run

DISTANCES = "distance_computations"


@dataclass(frozen=True)
class Comparison:
    ratio: Estimate | None
    remarks: tuple[str, ...] = ()
    # The rival was read short of the recall, where it is faster: the true ratio is higher.
    is_floor: bool = False
    # The rival reaches the recall and the subject does not.
    subject_falls_short: bool = False
    # Beside a ratio at a recall: the distances a query of the subject and of the rival.
    distances: tuple[float, float] | None = None
    recall: float | None = None  # Where the subject was read.
    is_count: bool = False  # No clock is involved, so there is no interval to miss.

    @property
    def span(self) -> tuple[float, float]:
        """Where the true ratio may lie."""
        if not self.ratio:
            return 0, math.inf
        return self.ratio.low, math.inf if self.is_floor else self.ratio.high

    def remarking(self, *remarks: str) -> "Comparison":
        return replace(self, remarks=tuple(dict.fromkeys((*self.remarks, *remarks))))


def _shared_rounds(first: Run, second: Run) -> bool:
    def rounds(run: Run) -> tuple[object, ...]:
        return run.study, run.dataset.name, run.k, run.task, run.filter, run.origin.race

    return rounds(first) == rounds(second)


def distances_of(subject: Run, rival: Run, recall: float) -> tuple[float, float] | None:
    """What a query costs each of them at the recall, or at the lowest above it that both cover."""
    matchup = at_common_recall(subject.readings, rival.readings, recall, Curve.counts_at)
    if not matchup:
        return None
    return matchup.ours.distance_computations or 0, matchup.theirs.distance_computations or 0


def _over_pacer(run: Run, reading: Reading, pacer: Run, recall: float) -> Estimate:
    paced = pacer.readings.speed_at(recall)
    if pacer.origin == run.origin or not reading.qps or not paced or not paced.qps:
        return Estimate(1, (1, 1))
    return intervals.speed_ratio(reading.qps, paced.qps)


def _speed_ratio(subject: Run, rival: Run, matchup: Matchup) -> tuple[Estimate | None, list[str]]:
    """With remarks. Two races are compared through an index that both have timed."""
    assert matchup.ours.qps and matchup.theirs.qps
    if _shared_rounds(subject, rival):
        return matchup.speed_ratio, []
    # If that index is one of the two themselves, the ratio comes from one race after all.
    own = {subject.origin.index: matchup.ours.recall, rival.origin.index: matchup.theirs.recall}
    index = next(
        (key for key in (*own, *subject.race) if key in subject.race and key in rival.race), None
    )
    if index not in own and (subject.cpu, subject.host) != (rival.cpu, rival.host):
        return None, ["timed on different machines, so there is no ratio"]
    if index is None:
        return intervals.unpaired_ratio(matchup.ours.qps, matchup.theirs.qps), ["timed apart"]
    pacers = subject.race[index], rival.race[index]
    reach = min(pacer.readings.highest_recall for pacer in pacers)
    recall = min(own.get(index, matchup.ours.recall), reach)
    ratio = intervals.independent_ratio(
        _over_pacer(subject, matchup.ours, pacers[0], recall),
        _over_pacer(rival, matchup.theirs, pacers[1], recall),
    )
    return ratio, [] if index in own else [f"timed apart, each against {pacers[0].algorithm}"]


def _compare_at_recall(subject: Run, rival: Run, measure: str, recall: float) -> Comparison:
    counting = measure == DISTANCES
    for run in (subject, rival):
        if not run.curve:
            return Comparison(None, (f"{run.algorithm} has no points",))
        if counting and not run.readings.count_fronts:
            return Comparison(None, (f"{run.algorithm} does not count its distances",))
    ours, theirs = subject.readings, rival.readings
    read = Curve.counts_at if counting else Curve.speed_at
    remarks = []
    matchup = at_common_recall(ours, theirs, recall, read)
    is_floor = matchup is None
    if matchup is None:
        first, second = read(ours, recall), read(theirs, theirs.highest_recall)
        if not first or not second or ours.highest_recall < theirs.highest_recall:
            ends = f"{subject.algorithm} ends at recall {formatting.recall(ours.highest_recall)}"
            falls_short = ours.highest_recall < recall <= theirs.highest_recall
            return Comparison(None, (ends,), subject_falls_short=falls_short)
        ends = f"{rival.algorithm} ends at recall {formatting.recall(second.recall)}"
        if counting:
            return Comparison(None, (ends,))
        matchup = Matchup(first, second)
        remarks.append(f"{ends}, read there")
    elif matchup.ours.recall > recall:
        common = formatting.recall(matchup.ours.recall)
        remarks.append(f"a curve starts higher: both read at recall {common}")
    distances = distances_of(subject, rival, recall)
    if counting:
        ratio = Estimate(matchup.distance_ratio or 0)
        return Comparison(ratio, tuple(remarks), distances=distances, is_count=True)
    speeds, caveats = _speed_ratio(subject, rival, matchup)
    if any(run.timing and run.timing.too_busy for run in (subject, rival)):
        caveats.append("the machine was too busy")
    return Comparison(
        speeds, (*remarks, *caveats), is_floor, distances=distances, recall=matchup.ours.recall
    )


def _compare_build_speed(subject: Run, rival: Run) -> Comparison:
    ours, theirs = subject.build.time, rival.build.time
    if not ours or not theirs:
        return Comparison(None, (f"{(rival if ours else subject).algorithm} has no build speed",))
    remarks = []
    if subject.build.cached or rival.build.cached:
        remarks.append("a build time comes from an earlier run")
    if subject.build.cpu != rival.build.cpu:
        return Comparison(None, ("built on different CPUs, so there is no ratio",))
    if subject.build.too_busy or rival.build.too_busy:
        remarks.append("the machine was too busy")
    return Comparison(intervals.independent_ratio(theirs, ours), tuple(remarks))


def _compare_size(subject: Run, rival: Run, measure: str) -> Comparison:
    def read(run: Run) -> tuple[float | None, int | None]:
        """The measure, and the part of it that is the idle worker."""
        return {
            "build_peak_bytes": (run.build.peak_bytes, run.build.idle_bytes),
            "search_peak_bytes": (run.search_peak_bytes, run.search_idle_bytes),
            "file_bytes": (run.build.file_bytes, None),
        }[measure]

    (ours, our_idle), (theirs, their_idle) = read(subject), read(rival)
    remarks = []
    if ours and theirs and their_idle:
        # A rival is not to lose by the size of the interpreter that wraps it.
        ours, theirs = max(0, ours - (our_idle or 0)), max(0, theirs - their_idle)
        remarks.append("without the idle worker")
    if not ours or not theirs:
        lacking = rival if ours else subject
        return Comparison(None, (f"{lacking.algorithm} has no {measure.replace('_', ' ')}",))
    return Comparison(Estimate(ours / theirs), tuple(remarks))


def compare(subject: Run, rival: Run, measure: str, recall: float | None) -> Comparison:
    """The subject's measure over the rival's. `recall` is for "qps" and DISTANCES alone."""
    for run in (subject, rival):
        if run.failed:
            return Comparison(None, (f"{run.algorithm} failed: {run.error}",))
    if measure == "build_speed":
        return _compare_build_speed(subject, rival)
    if recall is None:
        return _compare_size(subject, rival, measure)
    caveats = [f"{run.algorithm}: {run.note}" for run in (subject, rival) if run.note]
    return _compare_at_recall(subject, rival, measure, recall).remarking(*caveats)
