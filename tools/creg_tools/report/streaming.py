"""The streaming study: each churned index beside its fresh self."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from creg_tools.estimation.intervals import Estimate
from creg_tools.report import formatting
from creg_tools.report.chart import Chart
from creg_tools.report.comparison import distances_of
from creg_tools.report.curve_styles import DASHED, SOLID, Style, free_style
from creg_tools.report.recall_charts import recall_charts
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Run, Study
from creg_tools.report.table import Cell, Column, Table, number_cell

_RECALL = 0.99


def _pairs(study: Study) -> list[tuple[Run, Run]]:
    """Each fresh run with its churned one."""
    runs = {(run.dataset.name, run.k, run.algorithm): run for run in study.runs}
    return [
        (fresh, run)
        for run in study.runs
        if run.churn and (fresh := runs.get((run.dataset.name, run.k, run.churn.fresh)))
    ]


def _method(study: Study) -> list[str]:
    if not study.turnovers or not study.slices:
        return []
    if study.drift:
        return [
            f"Churned: the vectors arrived cluster by cluster ({study.clusters} in all). An index "
            f"of the first third was replaced {study.turnovers} times, in {study.slices} slices "
            "each time, ending with the last third, which the fresh index holds too."
        ]
    return [
        f"Churned: every vector was replaced {study.turnovers} times, in {study.slices} slices "
        "each time, ending with the vectors of the fresh index."
    ]


def streaming_charts(
    study: Study, styles: Mapping[str, Style], style: ReportStyle
) -> Iterator[Chart]:
    """A pair shares its colour and marker; the churned curve is dashed and hollow."""
    paired = dict(styles)
    taken: list[Style] = []
    for fresh, churned in {a.algorithm: b.algorithm for a, b in _pairs(study)}.items():
        own = styles[fresh]
        if any(own.colour == other.colour or own.marker == other.marker for other in taken):
            own = free_style(fresh, taken)
        paired[fresh] = replace(own, filled=True, dashes=SOLID)
        paired[churned] = replace(own, filled=False, dashes=DASHED)
        taken += [paired[fresh], paired[churned]]
    for chart in recall_charts(study, paired, style):
        yield replace(chart, notes=[*_method(study), *chart.notes])


def _speed(run: Run) -> Cell:
    target = run.target(_RECALL)
    if target.qps:
        mark = "*" if target.kind == "above" else ""
        return Cell(mark + formatting.number(target.qps.value), target.qps.value)
    if not run.curve:
        return Cell("failed" if run.failed else formatting.MISSING)
    return Cell(f"ends at recall {formatting.recall(max(point[0] for point in run.curve))}")


def _ratio(fresh: Run, churned: Run) -> list[Cell]:
    ratio: Estimate | None = churned.target(_RECALL).ratio_to_fresh
    if not ratio:
        return [number_cell(None)] * 3
    above = any(run.target(_RECALL).kind == "above" for run in (fresh, churned))
    return [
        Cell(("*" if above else "") + formatting.number(ratio.value), ratio.value),
        *map(number_cell, ratio.interval or (None, None)),
    ]


def _per_vector(seconds: float | None, vectors: int | None) -> Cell:
    return number_cell(seconds / vectors * 1e6 if seconds is not None and vectors else None)


def _megabytes(size: int | None) -> Cell:
    return number_cell(None if size is None else size / 1e6)


def _row(fresh: Run, churned: Run) -> list[Cell]:
    assert churned.churn
    both = (fresh, churned)
    distances = distances_of(churned, fresh, _RECALL)
    return [
        *(Cell(fresh.data_label), number_cell(fresh.k, formatting.count), Cell(fresh.label)),
        *map(_speed, both),
        *_ratio(fresh, churned),
        *(number_cell(run.target(_RECALL).distance_computations, formatting.count) for run in both),
        _per_vector(fresh.build.seconds, fresh.base_count),
        _per_vector(churned.churn.seconds, churned.churn.replaced),
        *map(_megabytes, (fresh.build.peak_bytes, churned.churn.peak_bytes)),
        *(_megabytes(run.build.file_bytes) for run in both),
        number_cell(distances[0] / distances[1] if distances else None),
    ]


def streaming_table(study: Study) -> Table:
    groups = {
        f"QPS at {_RECALL}": ("fresh", "churned"),
        "Churned / fresh": ("median", "low", "high"),
        "Distances a query": ("fresh", "churned"),
        "Microseconds a vector": ("built", "replaced"),
        "Peak MB": ("build", "churn"),
        "File MB": ("fresh", "churned"),
        "Distances": ("ratio",),
    }
    columns = [Column("Dataset", numeric=False), Column("k"), Column("Algorithm", numeric=False)]
    columns += [Column(head, group=group) for group, heads in groups.items() for head in heads]
    rows = [_row(*pair) for pair in _pairs(study)]
    notes = [
        *_method(study),
        "Ratios are churned over fresh. A replacement is one removal and one insertion, with "
        "their share of any refinement. Peaks include the idle worker, and a churn's one slice of "
        "vectors.",
    ]
    if any(cell.text.startswith("*") for row in rows for cell in row[3:]):
        notes.append(
            f"* A curve starts above recall {_RECALL}: its QPS and distances are those of its "
            "first point, and the ratio reads both curves at the higher recall."
        )
    return Table(f"Fresh and churned indexes: {study.title}", columns, rows, notes)
