"""Time per insertion and per query against index size, with fitted growth curves."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from creg_tools.report import formatting, growth
from creg_tools.report.chart import Axis, Chart, Mark, Panel, Series
from creg_tools.report.curve_styles import DASH_DOT, DOTTED, SOLID, Style
from creg_tools.report.output_files import file_stem
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Run, Study, group_runs

RECALL = 0.99
EXTRAPOLATED_SIZE = 1e9

_PAPER_STYLE = Style("#555555", "", dashes=DASH_DOT, width=0.9)
_PAPER_LABEL = "the paper's a = 1/9, scaled to our data"


@dataclass
class _Quantity:
    """What one panel gathers, algorithm by algorithm."""

    title: str
    series: list[Series]
    notes: list[str]


def _mark(sample: growth.Sample) -> Mark:
    time = sample.cost
    tooltip = f"{sample.run.label}: n = {sample.size:,}\n"
    tooltip += formatting.with_interval(time, formatting.duration)
    if sample.above:
        tooltip += f"\nthe curve starts above recall {RECALL}"
    return Mark(sample.size, time.value * 1e3, time.low * 1e3, time.high * 1e3, tooltip)


def _curve(fit: growth.Fit, start: float, end: float, exponent: float | None = None) -> list[Mark]:
    sizes = [start * math.pow(end / start, step / 24) for step in range(25)]
    times = [fit.seconds(size, exponent) * 1e3 for size in sizes]
    return [Mark(size, time, time, time) for size, time in zip(sizes, times, strict=True)]


def _add(quantity: _Quantity, label: str, style: Style, samples: list[growth.Sample]) -> None:
    def add(suffix: str, look: Style, marks: list[Mark], joined: bool = True) -> None:
        if marks:
            quantity.series.append(Series(f"{label}{suffix}", look, marks, joined))

    add("", style, [_mark(sample) for sample in samples if not sample.above], joined=False)
    add(
        f": starts above recall {RECALL}, not fitted",
        replace(style, marker="v" if style.marker != "v" else "^", filled=False),
        [_mark(sample) for sample in samples if sample.above],
        joined=False,
    )
    fit = growth.fit(samples)
    if not fit:
        quantity.notes.append(
            f"{quantity.title}, {label}: no fit, which needs {growth.MIN_SIZES} usable sizes."
        )
        return
    sizes = [sample.size for sample in samples if not sample.above and sample.size > 1]
    line = Style(style.colour, "", dashes=SOLID)
    add(": fit of c·nᵃ·log(nᵃ)", line, _curve(fit, min(sizes), max(sizes)))
    beyond = _curve(fit, max(sizes), max(*sizes, EXTRAPOLATED_SIZE))
    add(": extrapolation", replace(line, dashes=DOTTED), beyond)
    paper = _curve(fit, min(sizes), beyond[-1].x, growth.PAPER_EXPONENT)
    quantity.series.append(Series(_PAPER_LABEL, _PAPER_STYLE, paper))
    exponent = formatting.with_interval(fit.exponent, lambda a: f"{a:.3f}")
    predicted = formatting.with_interval(fit.predict(EXTRAPOLATED_SIZE), formatting.duration)
    quantity.notes.append(
        f"{quantity.title}, {label}: a = {exponent}; extrapolated to n = 10⁹, {predicted}."
    )


def _panel(quantity: _Quantity, title: str) -> Panel:
    marks = [mark for series in quantity.series for mark in series.marks] or [Mark(1e3, 1, 1, 1)]
    measured = [mark.x for mark in marks if mark.tooltip]
    largest = max(mark.x for mark in marks)
    return Panel(
        title,
        Axis("Indexed vectors, n", min(mark.x for mark in marks) / 1.5, largest * 1.5, scale="log"),
        Axis(
            f"{quantity.title} (ms)",
            min(mark.low for mark in marks) / 1.3,
            max(mark.high for mark in marks) * 1.3,
            scale="log",
        ),
        quantity.series,
        extrapolated_from=max(measured) if measured and largest > 1.01 * max(measured) else None,
    )


def _gaps(runs: list[Run]) -> Iterator[str]:
    for run in runs:
        if not run.target(RECALL).qps:
            cause = "failed" if run.failed else f"has no time at recall {RECALL}"
            yield f"{run.algorithm} at n = {formatting.count(run.base_count)} {cause}."


def scaling_charts(study: Study, styles: Mapping[str, Style], _: ReportStyle) -> Iterator[Chart]:
    charts = group_runs(study.runs, lambda run: (run.dataset.name, run.k, run.task))
    for (dataset, k, task), runs in charts.items():
        insertion = _Quantity("Time per inserted vertex", [], [])
        query = _Quantity("Time per query", [], [])
        for name, same in group_runs(runs, lambda run: run.algorithm).items():
            label = next((run for run in same if not run.failed), same[0]).label
            _add(insertion, label, styles[name], growth.insertion_samples(same))
            _add(query, label, styles[name], growth.query_samples(same, RECALL))
        caveats = dict.fromkeys(caveat for run in runs for caveat in run.caveats)
        yield Chart(
            file_stem("scaling", study.name, f"k{k}", dataset, "" if task == "search" else task),
            f"Scaling, {dataset}, k = {k}",
            [_panel(insertion, dataset), _panel(query, f"{dataset}, recall@{k} = {RECALL}")],
            [*insertion.notes, *query.notes, *caveats, *_gaps(runs)],
        )
