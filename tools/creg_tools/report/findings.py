"""One row of the claims page, and how a verdict follows from a number."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from creg_tools.report import formatting
from creg_tools.report.claim_definitions import Bounds, Expectation
from creg_tools.report.comparison import Comparison


class Verdict(Enum):
    HOLDS = "holds"
    DOES_NOT_HOLD = "does not hold"
    UNDECIDED = "undecided"
    NOT_MEASURED = "not measured"


@dataclass(frozen=True)
class Finding:
    dataset: str
    compared: str
    expectation: Expectation
    ours: str
    verdict: Verdict
    remarks: tuple[str, ...]
    distances: tuple[float, float] | None = None


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """One failure refutes a claim. Short of that, one close case or one gap leaves it open."""
    seen = set(verdicts)
    for verdict in (Verdict.DOES_NOT_HOLD, Verdict.UNDECIDED):
        if verdict in seen:
            return verdict
    return Verdict.HOLDS if seen == {Verdict.HOLDS} else Verdict.NOT_MEASURED


def _decide(comparison: Comparison, expectation: Expectation) -> tuple[Verdict, str]:
    bounds = expectation.bounds
    if bounds is None:
        return Verdict.NOT_MEASURED, "the paper's figure is for other data"
    if comparison.subject_falls_short:
        return Verdict.DOES_NOT_HOLD, ""
    if not comparison.ratio:
        return Verdict.NOT_MEASURED, ""
    low, high = comparison.span
    if bounds.accepts(low) and bounds.accepts(high):
        return Verdict.HOLDS, ""
    if bounds.excludes(low, high):
        return Verdict.DOES_NOT_HOLD, ""
    if comparison.is_floor:
        return Verdict.UNDECIDED, "a lower bound cannot decide this"
    return Verdict.UNDECIDED, "the interval crosses the bound"


def judge(dataset: str, compared: str, comparison: Comparison, expectation: Expectation) -> Finding:
    def show(value: float) -> str:
        """With enough digits that 1.998 does not read as the 2 that was needed."""
        accepts = (expectation.bounds or Bounds()).accepts
        enough = (n for n in range(3, 9) if accepts(float(f"{value:.{n}g}")) == accepts(value))
        return formatting.number(value, next(enough, 9))

    verdict, reason = _decide(comparison, expectation)
    ours = formatting.MISSING
    if ratio := comparison.ratio:
        ours = ("at least " if comparison.is_floor else "") + formatting.with_interval(ratio, show)
        if not ratio.interval and not comparison.is_count:
            ours += " (single measurement, no interval)"
    remarks = tuple(filter(None, (reason, *comparison.remarks)))
    return Finding(dataset, compared, expectation, ours, verdict, remarks, comparison.distances)


def not_measured(dataset: str, compared: str, expectation: Expectation, why: str) -> Finding:
    return Finding(dataset, compared, expectation, formatting.MISSING, Verdict.NOT_MEASURED, (why,))
