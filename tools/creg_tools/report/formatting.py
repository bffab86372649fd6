"""Numbers and settings as people read them."""

import json
import math
from collections.abc import Callable, Mapping
from typing import Any

from creg_tools.estimation.intervals import Estimate
from creg_tools.report.json_input import printable

MISSING = "-"


def number(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits; whole digits are never rounded away."""
    if value is None:
        return MISSING
    if value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def count(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.0f}"


def recall(value: float) -> str:
    """Four decimals, rounded down so that a near miss never reads as a hit."""
    return f"{math.floor(value * 1e4 + 1e-7) / 1e4:g}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return MISSING
    for unit, size, least in (("h", 3600, 7200), ("min", 60, 600), ("s", 1, 1), ("ms", 1e-3, 1e-3)):
        if seconds >= least:
            return f"{number(seconds / size)} {unit}"
    return f"{number(seconds * 1e6)} µs" if seconds else "0 s"


def megabytes(size: float | None) -> str:
    return MISSING if size is None else number(size / 1e6)


def with_interval(estimate: Estimate, show: Callable[[float], str] = number) -> str:
    interval = f" [{show(estimate.low)}, {show(estimate.high)}]" if estimate.interval else ""
    return show(estimate.value) + interval


def with_spread(estimate: Estimate) -> str:
    """A narrow form of `with_interval`: the ends in percent of the value, rounded outwards."""
    below, above = (
        math.ceil(abs(end / estimate.value - 1) * 100 - 1e-9)
        for end in (estimate.low, estimate.high)
    )
    return number(estimate.value) + (f" -{below}/+{above}%" if estimate.interval else "")


def percent(share: float) -> str:
    """Rounded up, so that an interval never reads narrower than it is."""
    return f"{math.ceil(share * 1000 - 1e-9) / 10:g}%"


def distances(pair: tuple[float, float] | None) -> str:
    """Two counts and their ratio."""
    return f"{count(pair[0])} / {count(pair[1])} = {number(pair[0] / pair[1])}" if pair else MISSING


def json_value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return printable(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def settings(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{printable(key)} = {json_value(value)}" for key, value in values.items())
