"""The filtered study: speed at a recall against the share that a filter admits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from creg_tools.estimation.curves import Reading
from creg_tools.report import formatting
from creg_tools.report.chart import Axis, Chart, Mark, Panel, Series
from creg_tools.report.curve_styles import Style
from creg_tools.report.output_files import file_stem
from creg_tools.report.recall_charts import recall_charts
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Run, Study, group_runs
from creg_tools.report.table import Cell, Column, Table, number_cell

_ABOVE = "A curve that starts above the recall gives its first point."
_APART = "Each share has a race of its own, so the machine's drift is in a comparison of two."


def _series_of_shares(runs: list[Run]) -> dict[tuple[str, str], list[Run]]:
    """By dataset and kind of filter: its runs and the unfiltered ones, by rising share."""
    cases = dict.fromkeys((run.base_label, run.filter.kind) for run in runs if run.filter)
    return {
        (data, kind): sorted(
            (r for r in runs if r.base_label == data and (not r.filter or r.filter.kind == kind)),
            key=lambda run: (_share(run), not run.filter),
        )
        for data, kind in cases
    }


def _share(run: Run) -> float:
    return run.filter.share if run.filter else 1


def _share_name(run: Run) -> str:
    return run.filter.percent if run.filter else "no filter"


def _reading(run: Run, recall: float) -> Reading | None:
    reading = run.readings.speed_at(recall)
    return reading if reading and reading.qps else None


def _notes(study: Study, runs: list[Run]) -> list[str]:
    notes = []
    if any(run.filter and run.filter.kind == "other-clusters" for run in runs):
        notes.append(
            f"other-clusters: a query's filter admits nothing of its own cluster, one of "
            f"{study.clusters}."
        )
    notes += dict.fromkeys(
        f"{run.data_label} admits only {admitted} vectors, so recall is counted over those."
        for run in runs
        if run.filter and (admitted := run.filter.admitted) and admitted < run.k
    )
    return notes


def _caveats(study: Study, runs: list[Run]) -> list[str]:
    own = dict.fromkeys(caveat for run in runs for caveat in run.caveats)
    return [_APART, *_notes(study, runs), *own]


def _marks(runs: list[Run], recall: float) -> Iterator[Mark]:
    for run in runs:
        if (reading := _reading(run, recall)) and (qps := reading.qps):
            tooltip = (
                f"{run.label}: {_share_name(run)}\n"
                f"recall {formatting.recall(reading.recall)}, {formatting.with_interval(qps)} QPS"
            )
            yield Mark(100 * _share(run), qps.value, qps.low, qps.high, tooltip)


def _panel(
    title: str, runs: list[Run], recall: float, styles: Mapping[str, Style], style: ReportStyle
) -> Panel:
    series = []
    for name, same in group_runs(runs, lambda run: run.algorithm).items():
        if marks := list(_marks(same, recall)):
            label = next(run.label for run in same if not run.failed)
            series.append(Series(label, styles[name], marks))
    marks = [mark for one in series for mark in one.marks] or [Mark(1, 1, 1, 1)]
    low, high = min(mark.low for mark in marks) / 1.3, max(mark.high for mark in marks) * 1.3
    label = style.qps.label.replace("{k}", str(runs[0].k))
    x = Axis("Share admitted (%)", 100 * _share(runs[0]) / 1.3, 130, "log")
    return Panel(title, x, Axis(label, low, high, "log"), series)


def filtered_charts(
    study: Study, styles: Mapping[str, Style], style: ReportStyle
) -> Iterator[Chart]:
    """Speed against the share at the highest target recall, and then the curves behind it."""
    recall = max(style.target_recalls)
    for k, runs in group_runs(study.runs, lambda run: run.k).items():
        panels = [
            _panel(f"{data}, {kind}", same, recall, styles, style)
            for (data, kind), same in _series_of_shares(runs).items()
        ]
        missing = [f"{r.name} on {r.data_label}" for r in runs if not _reading(r, recall)]
        notes = ["100% is the search without a filter.", _ABOVE, *_caveats(study, runs)]
        if missing:
            notes.append(f"Without a speed at this recall: {'; '.join(missing)}.")
        if panels:
            title = f"Filtered search at recall {recall:g}, k = {k}"
            yield Chart(file_stem("shares", study.name, f"k{k}"), title, panels, notes)
    for runs in group_runs(study.runs, lambda run: (run.section, run.k)).values():
        for chart in recall_charts(replace(study, runs=runs), styles, style):
            yield replace(chart, notes=[*_notes(study, runs), *chart.notes])


def _cells(run: Run | None, plain: Run | None, recall: float) -> list[Cell]:
    """Its speed, and that over the speed without a filter."""
    reading = _reading(run, recall) if run else None
    if not reading:
        return [Cell("" if not run else "failed" if run.failed else formatting.MISSING), Cell("")]
    unfiltered = _reading(plain, recall) if plain else None
    mark = "*" if reading.recall > recall else ""
    return [
        Cell(mark + formatting.number(reading.speed), reading.speed),
        number_cell(reading.speed / unfiltered.speed if unfiltered else None),
    ]


def _table(study: Study, runs: list[Run], recall: float) -> Table:
    shares = list(dict.fromkeys(_share_name(r) for r in sorted(runs, key=_share) if r.filter))
    rows = []
    for (data, kind), cases in _series_of_shares(runs).items():
        for same in group_runs(cases, lambda run: run.algorithm).values():
            at = {_share_name(run): run for run in same}
            plain = next((run for run in same if not run.filter), None)
            label = next((run for run in same if not run.failed), same[0]).label
            pairs = [_cells(at.get(share), plain, recall) for share in shares]
            row = [Cell(data), Cell(kind), Cell(label), _cells(plain, None, recall)[0]]
            rows.append(row + [pair[part] for part in (0, 1) for pair in pairs])
    columns = [Column(head, numeric=False) for head in ("Dataset", "Filters", "Algorithm")]
    columns += [Column(head, group="QPS") for head in ("no filter", *shares)]
    columns += [Column(head, group="Filtered / unfiltered") for head in shares]
    above = any(cell.text.startswith("*") for row in rows for cell in row[3:])
    notes = [*([f"* {_ABOVE}"] if above else []), *_caveats(study, runs)]
    title = f"Speed at recall {recall:g} by the share admitted: {study.title}, k = {runs[0].k}"
    return Table(title, columns, rows, notes)


def share_tables(study: Study, recalls: Sequence[float]) -> Iterator[tuple[str, Table]]:
    """One for each k, at the highest of the recalls, with its file stem."""
    for k, runs in group_runs(study.runs, lambda run: run.k).items():
        yield file_stem("shares", study.name, f"k{k}"), _table(study, runs, max(recalls))
