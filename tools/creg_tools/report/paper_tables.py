"""The paper's Tables 1 and 2, and the graph statistics."""

from collections.abc import Callable

from creg_tools.report import formatting
from creg_tools.report.filtered import share_tables
from creg_tools.report.output_files import file_stem
from creg_tools.report.recall_tables import recall_tables
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Results, Run, Study, group_runs
from creg_tools.report.standings import standings_table
from creg_tools.report.streaming import streaming_table
from creg_tools.report.table import Cell, Column, Table, number_cell

# A scan builds nothing, so it would win every column of Table 2.
_SCAN_TYPES = ("scan", "faiss-flat")
# A worker that is larger than this before it sees data carries an interpreter or the like.
_NOTABLE_IDLE_BYTES = 20e6


def datasets_table(results: Results) -> Table:
    columns = [Column("Dataset", numeric=False), Column("Metric", numeric=False)]
    columns += map(Column, ("Dimension", "Base vectors", "Queries", "LID"))
    rows = [
        [
            Cell(data.name),
            Cell(data.metric),
            number_cell(data.dimension, formatting.count),
            number_cell(data.base_count, formatting.count),
            number_cell(data.query_count, formatting.count),
            number_cell(data.lid),
        ]
        for data in results.datasets.values()
    ]
    return Table("Datasets", columns, rows, ["LID: local intrinsic dimension, by TwoNN."])


def _costs(runs: list[Run], time_unit: float) -> list[float | None]:
    """One index's four figures. Its runs differ in k or filter alone; the largest figure counts."""

    def largest(values: list[float | None], unit: float) -> float | None:
        return max((value / unit for value in values if value is not None), default=None)

    return [
        largest([run.build.seconds for run in runs], time_unit),
        largest([run.build.peak_bytes for run in runs], 1e6),
        largest([run.search_peak_bytes for run in runs], 1e6),
        largest([run.build.file_bytes for run in runs], 1e6),
    ]


def _embolden_best(rows: list[list[Cell]]) -> None:
    for column in range(1, len(rows[0]) if rows else 0):
        values = [value for row in rows if (value := row[column].value) is not None]
        for row in rows:
            cell = row[column]
            if len(values) > 1 and cell.text == formatting.number(min(values)):
                row[column] = Cell(cell.text, cell.value, bold=True)


def _idle_note(runs: list[Run]) -> list[str]:
    sizes = {
        name: max(max(run.build.idle_bytes or 0, run.search_idle_bytes or 0) for run in same)
        for name, same in group_runs(runs, lambda run: run.algorithm).items()
    }
    notable = [
        f"{name} {formatting.megabytes(size)} MB"
        for name, size in sizes.items()
        if size > _NOTABLE_IDLE_BYTES
    ]
    return [f"Peaks include the idle worker: {', '.join(notable)}."] if notable else []


def costs_table(study: Study) -> Table:
    runs = [run for run in study.runs if run.type not in _SCAN_TYPES]
    in_minutes = any((run.build.seconds or 0) >= 600 for run in runs)
    heads = {"IT": "min" if in_minutes else "s", "PMc": "MB", "PMs": "MB", "FS": "MB"}
    datasets = list(group_runs(runs, lambda run: run.base_label))
    sections: dict[bool, list[list[Cell]]] = {False: [], True: []}
    for same in group_runs(runs, lambda run: run.algorithm).values():
        named = next((run for run in same if not run.failed), same[0])
        row = [Cell(named.label)]
        for data in datasets:
            here = [run for run in same if run.base_label == data]
            good = [run for run in here if not run.failed]
            cells = [number_cell(cost) for cost in _costs(good, 60 if in_minutes else 1)]
            row += [Cell("failed"), *cells[1:]] if here and not good else cells
        sections[named.quantised].append(row)
    for rows in sections.values():
        _embolden_best(rows)
    apart = ", among float32 and among quantised indexes" if all(sections.values()) else ""
    return Table(
        f"Indexing time, memory and file size: {study.title}",
        [Column("Algorithm", numeric=False)]
        + [
            Column(head, group=data, unit=unit) for data in datasets for head, unit in heads.items()
        ],
        sections[False] + sections[True],
        [
            "IT: indexing time. PMc and PMs: peak memory while building and while searching, "
            f"vectors included. FS: file size. The best is in bold{apart}.",
            *(
                ["An algorithm with a grid has the figures of its fastest build at recall 0.99."]
                if any(run.grid_builds for run in runs)
                else []
            ),
            *_idle_note(runs),
        ],
    )


def graphs_table(study: Study) -> Table:
    shown: dict[str, tuple[str, Callable[[float | None], str]]] = {
        "min_degree": ("Min. degree", formatting.count),
        "mean_degree": ("Mean degree", formatting.number),
        "max_degree": ("Max. degree", formatting.count),
        "no_incoming": ("No incoming", formatting.count),
        "reachability": ("Reachability", _share),
        "graph_quality": ("Graph quality", formatting.number),
        "average_neighbor_distance": ("Avg. neighbour distance", lambda v: formatting.number(v, 4)),
    }
    graphs = [run for run in study.runs if any(value is not None for value in run.graph.values())]
    rows = [
        [Cell(data), Cell(label)]
        + [number_cell(runs[0].graph[key], show) for key, (_, show) in shown.items()]
        for (data, label), runs in group_runs(graphs, lambda r: (r.base_label, r.label)).items()
    ]
    return Table(
        f"Graph statistics: {study.title}",
        [Column("Dataset", numeric=False), Column("Algorithm", numeric=False)]
        + [Column(head) for head, _ in shown.values()],
        rows,
        ["No incoming: the number of vertices that no edge leads to."],
    )


def _share(value: float | None) -> str:
    return formatting.MISSING if value is None else formatting.recall(value)


def paper_tables(results: Results, style: ReportStyle) -> dict[str, Table]:
    """The tables that have rows, by file stem. The standings count every rival, shown or not."""
    tables = {"standings": standings_table(results), "datasets": datasets_table(results)}
    for study in style.applied_to(results).studies:
        if study.kind != "scalability":
            tables.update(recall_tables(study, style.target_recalls))
        if study.kind in ("anns", "filtered", "throughput"):
            tables[file_stem("costs", study.name)] = costs_table(study)
        if study.kind == "filtered":
            tables.update(share_tables(study, style.target_recalls))
        if study.kind == "streaming":
            tables[file_stem("churn", study.name)] = streaming_table(study)
        tables[file_stem("graphs", study.name)] = graphs_table(study)
    return {stem: table for stem, table in tables.items() if table.rows}
