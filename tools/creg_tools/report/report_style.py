"""What `creg report --style` sets. docs/figures.md describes the keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from creg_tools.report.results import Results, Run, Study


@dataclass(frozen=True)
class AxisStyle:
    label: str  # "{k}" in it stands for the number of neighbours.
    scale: str
    range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Layout:
    """In points. Without a width, a figure is as wide as its panels need on a screen."""

    width: float | None = None
    panel_height: float | None = None
    columns: int | None = None
    font_family: str = "sans-serif"
    font_size: float = 9
    small_font_size: float = 8  # Of ticks, the legend and notes.
    titles: bool = True
    legend: bool = True
    bands: bool = True
    notes: str = "caption"


@dataclass(frozen=True)
class ReportStyle:
    layout: Layout = field(default_factory=Layout)
    recall: AxisStyle = AxisStyle("Recall@{k}", "spread")
    qps: AxisStyle = AxisStyle("Queries per second", "log")
    distances: AxisStyle = AxisStyle("Distances a query", "log")
    shown: tuple[str, ...] | None = None  # The algorithms to show, in this order. None: all.
    hidden: frozenset[str] = frozenset()
    labels: Mapping[str, str] = field(default_factory=dict)
    looks: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # Fields of a Style.
    target_recalls: tuple[float, ...] = (0.95, 0.99)

    def applied_to(self, results: Results) -> Results:
        """With the labels in place, and the runs that are not to be shown set aside."""

        def is_shown(run: Run) -> bool:
            return run.method not in self.hidden and (not self.shown or run.method in self.shown)

        def styled(study: Study) -> Study:
            runs = [replace(run, shown_as=self.labels.get(run.algorithm, "")) for run in study.runs]
            shown = list(filter(is_shown, runs))
            if order := self.shown:
                shown.sort(key=lambda run: order.index(run.method))
            return replace(study, runs=shown, hidden=[run for run in runs if not is_shown(run)])

        return replace(results, studies=list(map(styled, results.studies)))
