"""Where an axis has its ticks, and what they say."""

import math
from collections.abc import Callable

from matplotlib import ticker

from creg_tools.report.chart import Axis

# By importance: a tick is left out where it would crowd an earlier one.
_RECALLS = (0.99, 0.9, 0.999, 0.95, 1, 0.5, 0, 0.8, 0.98, 0.995, 0.998, 0.7)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _short(value: float) -> str:
    for suffix, unit in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= unit:
            return f"{value / unit:g}{suffix}"
    return f"{value:g}"


def _power(value: float) -> str:
    return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)


def _candidates(axis: Axis) -> list[float]:
    locator = ticker.MaxNLocator(6, steps=[1, 2, 5, 10])
    even = [round(float(value), 12) for value in locator.tick_values(axis.low, axis.high)]
    if axis.scale == "spread":
        usual = list(filter(axis.holds, _RECALLS))
        return usual if len(usual) > 2 else usual + even
    if axis.scale == "linear" or axis.decades < 0.7:
        return even
    powers = range(math.floor(math.log10(axis.low)), math.ceil(math.log10(axis.high)) + 1)
    multiples = (1, 2, 5) if axis.decades < 2.5 else (1,)
    return [multiple * 10.0**power for multiple in multiples for power in powers]


def ticks_of(axis: Axis, length: float, extent: Callable[[str], float]) -> dict[float, str]:
    """`length` is that of the axis, and `extent` gives a label's along it, with a gap."""
    label = _power if axis.decades >= 5 else _short
    ticks: dict[float, str] = {}
    for value in filter(axis.holds, _candidates(axis)):
        if all(
            abs(axis.share(value) - axis.share(other)) * length
            >= (extent(label(value)) + extent(text)) / 2
            for other, text in ticks.items()
        ):
            ticks[value] = label(value)
    return dict(sorted(ticks.items()))
