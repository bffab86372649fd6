"""Two curves at equal recall, and when a clock may raise an alarm."""

import itertools

from creg_tools.gate.checks import Check, alarm_if
from creg_tools.gate.counts import RECALL
from creg_tools.report import estimate, formatting
from creg_tools.report.estimate import Estimate
from creg_tools.report.results import Run

MARGIN = 0.05
TARGETS = (0.95, 0.99)


def common_recalls(first: Run, second: Run) -> dict[float, float]:
    """For each target, the nearest recall that both curves cover. None is given twice."""
    spans = [[recall for recall, _, _ in run.curve] for run in (first, second)]
    if not all(spans) or (low := max(map(min, spans))) > (high := min(map(max, spans))):
        return {}
    lower, upper = (min(max(target, low), high) for target in TARGETS)
    if lower != upper:
        return dict(zip(TARGETS, (lower, upper), strict=True))
    return {min(TARGETS, key=lambda target: abs(target - lower)): lower}


def distances_at(run: Run, recall: float) -> float | None:
    counts = sorted(
        (r, p.distance_computations) for r, _, p in run.curve if p.distance_computations
    )
    found = [count for reached, count in counts if reached == recall]
    for (start, first), (end, second) in itertools.pairwise(counts):
        if start < recall < end:
            share = (recall - start) / (end - start)
            found.append(estimate.between(Estimate(first), Estimate(second), share).value)
    return min(found, default=None)


def qps_measure(target: float) -> str:
    return f"QPS near {target}"


BUILD_TIME = "build time"


def is_worse(measure: str, ratio: float) -> bool:
    """`ratio` is the new figure over the old."""
    return ratio > 1 + MARGIN if measure == BUILD_TIME else ratio < 1 - MARGIN


def judge_ratio(case: str, measure: str, ratio: Estimate, detail: str) -> Check:
    """An alarm only if the whole interval is beyond the margin."""
    shown = formatting.with_interval(ratio, lambda value: f"{value:.2f}")
    worse = is_worse(measure, ratio.low) and is_worse(measure, ratio.high)
    return Check(case, measure, alarm_if(worse), shown, f"{shown} times as much; {detail}")


def judge_apart(case: str, old: Run, new: Run) -> Check:
    """For curves that have no recall in common: the new one must not lie below the old."""
    before, after = (max((r for r, _, _ in run.curve), default=0.0) for run in (old, new))
    return RECALL.judge(case, {"its best": before}, {"its best": after}, both_ways=False)
