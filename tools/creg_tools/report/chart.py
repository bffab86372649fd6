"""What a figure shows, apart from how it is drawn."""

from dataclasses import dataclass, field

from creg_tools.report.styles import Style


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
    log: bool = False

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    # Where measurements end and a shaded extrapolation begins.
    extrapolated_from: float | None = None


@dataclass(frozen=True)
class Chart:
    stem: str
    title: str
    panels: list[Panel]
    notes: list[str] = field(default_factory=list)
    # Another view of the chart before it, which the page folds away.
    companion: bool = False

    @property
    def legend(self) -> list[Series]:
        entries = {(s.label, s.style): s for panel in self.panels for s in panel.series}
        return list(entries.values())
