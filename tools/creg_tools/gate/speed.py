"""The names of the gate's clocked measures, and when a clock may raise an alarm."""

from creg_tools.estimation.intervals import Estimate
from creg_tools.gate.checks import Check, alarm_if
from creg_tools.report import formatting

MARGIN = 0.05
TARGETS = (0.95, 0.99)
BUILD_TIME = "build time"


def qps_measure(target: float) -> str:
    return f"QPS near {target}"


def show_ratio(ratio: Estimate, decimals: int = 2) -> str:
    return formatting.with_interval(ratio, lambda value: f"{value:.{decimals}f}")


def judge_beyond_margin(case: str, measure: str, ratio: Estimate, detail: str) -> Check:
    """For a coarse ratio, new over old: its whole interval must be beyond the margin."""
    worse = ratio.low > 1 + MARGIN if measure == BUILD_TIME else ratio.high < 1 - MARGIN
    shown = show_ratio(ratio)
    return Check(case, measure, alarm_if(worse), shown, f"{shown} times as much; {detail}")
