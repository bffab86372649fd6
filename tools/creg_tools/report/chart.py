"""What a figure shows, apart from how it is drawn."""

import math
from dataclasses import dataclass, field

from creg_tools.report.curve_styles import Style

# A spread axis is logarithmic in 1 - recall plus this, which gives recall 1 a place on it.
SPREAD_FLOOR = 5e-4


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    low: float
    high: float
    tooltip: str = ""


@dataclass(frozen=True)
class Series:
    label: str
    style: Style
    marks: list[Mark]
    joined: bool = True  # A line with a band; otherwise markers with error bars.


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    scale: str = "linear"  # Or "log", or "spread".

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def share(self, value: float) -> float:
        """How far along the axis a value is drawn: from 0 to 1, for one that it holds."""

        def place(x: float) -> float:
            if self.scale == "spread":
                return -math.log(1 - x + SPREAD_FLOOR)
            return math.log(x) if self.scale == "log" else x

        return (place(value) - place(self.low)) / (place(self.high) - place(self.low))

    @property
    def decades(self) -> float:
        return math.log10(self.high / self.low) if self.scale == "log" else 0


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    # Where measurements end and a shaded extrapolation begins.
    extrapolated_from: float | None = None

    def shows(self, mark: Mark) -> bool:
        return self.x.holds(mark.x) and self.y.holds(mark.y)


@dataclass(frozen=True)
class Chart:
    stem: str
    title: str
    panels: list[Panel]
    notes: list[str] = field(default_factory=list)
    # Another view of an earlier chart, which the page folds away.
    companion: bool = False

    @property
    def legend(self) -> list[Series]:
        entries = {(s.label, s.style): s for panel in self.panels for s in panel.series}
        return list(entries.values())

    def legend_place(self, series: Series) -> int:
        return [(one.label, one.style) for one in self.legend].index((series.label, series.style))
