"""Speed at given recalls: a compact table for a paper, and one with the settings behind it."""

from collections.abc import Iterator, Sequence

from creg_tools.estimation.curves import Reading
from creg_tools.report import formatting
from creg_tools.report.comparison import compare
from creg_tools.report.output_files import file_stem
from creg_tools.report.results import Run, Study, group_runs
from creg_tools.report.table import Cell, Column, Table, number_cell

_ABOVE = "* The curve starts above this recall, and this is its first point."
_UNREACHED = "A dash: the recall was not reached."


def _reading(run: Run, recall: float) -> Reading | None:
    reading = run.readings.speed_at(recall)
    return reading if reading and reading.qps else None


def _speed_cell(run: Run | None, recall: float, best: float) -> Cell:
    reading = _reading(run, recall) if run else None
    if not reading:
        return Cell("" if not run else "failed" if run.failed else formatting.MISSING)
    mark = "*" if reading.recall > recall else ""
    return Cell(mark + formatting.number(reading.speed), reading.speed, reading.speed == best)


def _notes(rows: Sequence[Sequence[Cell]], runs: Sequence[Run]) -> list[str]:
    texts = {cell.text[:1] for row in rows for cell in row[1:] if cell.value or cell.text == "-"}
    marks = [note for mark, note in (("*", _ABOVE), ("-", _UNREACHED)) if mark in texts]
    return marks + list(dict.fromkeys(caveat for run in runs for caveat in run.caveats))


def _speed_table(title: str, runs: list[Run], recalls: Sequence[float]) -> Table:
    datasets = group_runs(runs, lambda run: run.data_label)
    places = [(data, recall) for data in datasets for recall in recalls]
    readings = {
        (data, recall): [one for run in datasets[data] if (one := _reading(run, recall))]
        for data, recall in places
    }
    best = {
        place: max((one.speed for one in found), default=0) for place, found in readings.items()
    }
    rows = []
    for same in group_runs(runs, lambda run: run.algorithm).values():
        on = {run.data_label: run for run in same}
        label = next((run for run in same if not run.failed), same[0]).label
        rows.append([Cell(label), *(_speed_cell(on.get(d), r, best[d, r]) for d, r in places)])
    widths = [
        one.qps.half_width
        for found in readings.values()
        for one in found
        if one.qps and one.qps.interval
    ]
    notes = ["The highest of each column is in bold."]
    if widths:
        notes.append(f"The 95% intervals are within ±{formatting.percent(max(widths))}.")
    columns = [Column("Algorithm", numeric=False), *(Column(f"{r:g}", group=d) for d, r in places)]
    return Table(
        f"Queries per second at each recall: {title}", columns, rows, notes + _notes(rows, runs)
    )


def _setting_row(study: Study, run: Run, recall: float) -> list[Cell]:
    reading, counts = _reading(run, recall), run.readings.counts_at(recall)
    reference = study.reference_of(run)
    found = compare(run, reference, "qps", recall) if reference and reading else None
    ratio = found.ratio if found and not found.is_floor else None
    pair = found.distances if found else None
    mark = "*" if reading and reading.recall > recall else ""
    return [
        *(Cell(run.data_label), Cell(run.label), Cell(f"{recall:g}", recall)),
        Cell(mark + formatting.with_spread(reading.qps), reading.speed)
        if reading and reading.qps
        else Cell(formatting.MISSING),
        Cell(formatting.with_spread(ratio), ratio.value) if ratio else Cell(""),
        number_cell(counts.distance_computations, formatting.count) if counts else Cell(""),
        number_cell(pair[0] / pair[1]) if pair else Cell(""),
        Cell(formatting.settings(run.setting_at(recall))),
    ]


def _settings_table(title: str, study: Study, runs: list[Run], recalls: Sequence[float]) -> Table:
    rows = [_setting_row(study, run, recall) for run in runs if run.curve for recall in recalls]
    columns = [Column(head, numeric=False) for head in ("Dataset", "Algorithm")]
    columns += map(Column, ("Recall", "QPS", "QPS ratio", "Distances", "Their ratio"))
    columns.append(Column("Best setting", numeric=False))
    notes = ["The best setting is the fastest measured one that reaches the recall."]
    if study.reference:
        notes.append(f"Ratios are to {study.reference}.")
    return Table(f"Best settings: {title}", columns, rows, notes + _notes(rows, runs))


def recall_tables(study: Study, recalls: Sequence[float]) -> Iterator[tuple[str, Table]]:
    """With their file stems."""
    sections = group_runs(study.runs, lambda run: (run.section, run.task, run.k))
    for (group, task, k), runs in sections.items():
        name = (task.replace("_", "-"), study.name, f"k{k}", group.replace("_", "-"))
        parts = [group.replace("_", " "), study.task_title(task), f"k = {k}"]
        title = ", ".join(filter(None, parts))
        yield file_stem("qps", *name), _speed_table(title, runs, recalls)
        yield file_stem("settings", *name), _settings_table(title, study, runs, recalls)
