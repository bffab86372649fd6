"""The ratio of one run's measure to another's, with all that a reader must know about it."""

import itertools
import math
from dataclasses import dataclass, replace

from creg_tools.report import estimate, formatting
from creg_tools.report.estimate import Estimate
from creg_tools.report.results import Run


@dataclass(frozen=True)
class Comparison:
    ratio: Estimate | None
    remarks: tuple[str, ...] = ()
    # The rival was read short of the recall, where it is faster: the true ratio is higher.
    is_floor: bool = False
    # The rival reaches the recall and the subject does not.
    subject_falls_short: bool = False

    @property
    def span(self) -> tuple[float, float]:
        """Where the true ratio may lie."""
        if not self.ratio:
            return 0, math.inf
        return self.ratio.low, math.inf if self.is_floor else self.ratio.high

    def remarking(self, *remarks: str) -> "Comparison":
        return replace(self, remarks=tuple(dict.fromkeys((*self.remarks, *remarks))))


def qps_at(run: Run, recall: float) -> Estimate | None:
    """Interpolated between neighbouring points; None outside the curve."""
    target = run.target(recall)
    if target.kind == "interpolated" and target.qps:
        return target.qps
    speeds = [qps for reached, qps, _ in run.curve if reached == recall]
    for (start, first, _), (end, second, _) in itertools.pairwise(run.curve):
        if start < recall < end:
            speeds.append(estimate.between(first, second, (recall - start) / (end - start)))
    return max(speeds, key=lambda qps: qps.value, default=None)


def _shared_rounds(first: Run, second: Run) -> bool:
    def rounds(run: Run) -> tuple[object, ...]:
        return run.study, run.dataset.name, run.k, run.task

    return rounds(first) == rounds(second)


def _compare_speed(subject: Run, rival: Run, recall: float) -> Comparison:
    for run in (subject, rival):
        if not run.curve:
            return Comparison(None, (f"{run.algorithm} has no points",))
    # A first point above the recall is slower than its curve would be at the recall itself.
    common = max(recall, subject.curve[0][0], rival.curve[0][0])
    remarks = []
    if common > recall:
        remarks.append(f"a curve starts higher: both read at recall {formatting.recall(common)}")
    ours, theirs = qps_at(subject, common), qps_at(rival, common)
    if not ours:
        ours_best, theirs_best = (max(point[0] for point in run.curve) for run in (subject, rival))
        ends = f"{subject.algorithm} ends at recall {formatting.recall(ours_best)}"
        return Comparison(None, (ends,), subject_falls_short=ours_best < recall <= theirs_best)
    is_floor = theirs is None
    if theirs is None:
        best, theirs, _ = max(rival.curve, key=lambda point: (point[0], point[1].value))
        remarks.append(f"{rival.algorithm} ends at recall {formatting.recall(best)}, read there")
    if _shared_rounds(subject, rival) and estimate.can_pair(ours, theirs):
        ratio = estimate.paired_ratio(ours, theirs)
    else:
        ratio = estimate.unpaired_ratio(ours, theirs)
        remarks.append("timed apart")
    return Comparison(ratio, tuple(remarks), is_floor)


def _compare_cost(subject: Run, rival: Run, measure: str) -> Comparison:
    def read(run: Run) -> tuple[float | None, int | None]:
        """The measure, and the part of it that is the idle worker."""
        return {
            "build_speed": (run.build.seconds and 1 / run.build.seconds, None),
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
    if measure == "build_speed" and (subject.build.cached or rival.build.cached):
        remarks.append("a build time comes from an earlier run")
    if measure == "build_speed" and subject.build.cpu != rival.build.cpu:
        remarks.append("built on different CPUs")
    return Comparison(Estimate(ours / theirs), tuple(remarks))


def compare(subject: Run, rival: Run, measure: str, recall: float | None) -> Comparison:
    for run in (subject, rival):
        if run.failed:
            return Comparison(None, (f"{run.algorithm} failed: {run.error}",))
    if recall is None:
        return _compare_cost(subject, rival, measure)
    caveats = [f"{run.algorithm}: {run.note}" for run in (subject, rival) if run.note]
    return _compare_speed(subject, rival, recall).remarking(*caveats)
