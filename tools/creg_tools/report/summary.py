"""The summary that the terminal and the page both show."""

from creg_tools.report import formatting
from creg_tools.report.comparison import distances_of
from creg_tools.report.results import TASKS, Results, Run, Study, group_runs
from creg_tools.report.table import Cell, Column, Table, as_text
from creg_tools.report.timing_notes import timing_notes

_RECALLS = (0.95, 0.99)


def _qps(run: Run, recall: float) -> str:
    target = run.target(recall)
    if target.qps:
        return ("*" if target.kind == "above" else "") + formatting.with_spread(target.qps)
    return "failed" if run.failed else "unreached" if target.kind == "unreached" else "-"


def _ratio(run: Run, reference: Run | None) -> str:
    target = run.target(0.99)
    if not target.ratio:
        return formatting.MISSING
    if run is reference:
        return "reference"
    above = target.kind == "above" or (reference and reference.target(0.99).kind == "above")
    return ("*" if above else "") + formatting.with_spread(target.ratio)


def _distances(run: Run, reference: Run | None) -> list[str]:
    counts = run.readings.counts_at(0.99)
    if not counts:
        return [formatting.MISSING] * 2
    own = ("*" if counts.recall > 0.99 else "") + formatting.count(counts.distance_computations)
    if run is reference:
        return [own, "reference"]
    if not reference or not (pair := distances_of(run, reference, 0.99)):
        return [own, formatting.MISSING]
    moved = pair[0] != counts.distance_computations or counts.recall > 0.99
    return [own, ("*" if moved else "") + formatting.number(pair[0] / pair[1])]


def _build(run: Run) -> str:
    time = run.build.time
    spread = f" ±{time.half_width:.0%}" if time and time.interval else ""
    return formatting.duration(run.build.seconds) + spread


def _of_fresh(run: Run) -> str:
    ratio = run.target(0.99).ratio_to_fresh
    return formatting.with_spread(ratio) if ratio else formatting.MISSING


def _name(run: Run) -> str:
    sized = run.study_kind == "scalability"
    name = f"{run.label}, n = {formatting.count(run.base_count)}" if sized else run.label
    return f"{name}, late" if run.late else name


def _row(study: Study, run: Run) -> list[Cell]:
    texts = [
        _name(run),
        *(_qps(run, recall) for recall in _RECALLS),
        _ratio(run, study.reference_of(run)),
        *([_of_fresh(run)] if study.kind == "streaming" else []),
        *_distances(run, study.reference_of(run)),
        _build(run),
        formatting.megabytes(run.build.peak_bytes),
        formatting.megabytes(run.search_peak_bytes),
        formatting.megabytes(run.build.file_bytes),
    ]
    return [Cell(text) for text in texts]


def _notes(runs: list[Run], rows: list[list[Cell]]) -> list[str]:
    notes = list(dict.fromkeys(caveat for run in runs for caveat in run.caveats))
    for run in runs:
        best = [
            f"at {r}, {formatting.settings(run.setting_at(r))}"
            for r in _RECALLS
            if run.setting_at(r)
        ]
        if run.grid_builds and best:
            notes.append(f"{_name(run)}, the best of {run.grid_builds} builds: {'; '.join(best)}.")
    if any(cell.text.startswith("*") for row in rows for cell in row[1:]):
        starts = [
            f"{_name(run)} {formatting.recall(start)}"
            for run in runs
            if run.target(0.95).kind == "above" and (start := run.target(0.95).measured_recall)
        ]
        listed = f" ({'; '.join(starts)})" if starts else ""
        notes[:0] = [
            f"* uses the first point of a curve that starts above the target{listed}.",
            "  A ratio so marked is taken at that higher recall, for both curves.",
        ]
    return notes + timing_notes(runs)


def summary_tables(study: Study) -> list[Table]:
    def block(run: Run) -> tuple[str, int, str, str]:
        data = run.dataset.name if study.kind == "scalability" else run.data_label
        return data, run.k, run.task, run.group

    columns = [
        Column("Algorithm", numeric=False),
        *(Column(f"QPS at {recall}") for recall in _RECALLS),
        Column("Ratio at 0.99"),
        *([Column("Of fresh")] if study.kind == "streaming" else []),
        *map(Column, ("Distances", "Their ratio", "Build", "Build MB", "Search MB", "File MB")),
    ]
    tables = []
    for (data, k, task, group), runs in group_runs(study.runs, block).items():
        parts = [data, study.task_title(task), f"k = {k}", group.replace("_", " ")]
        title = ", ".join(filter(None, parts))
        if study.reference and any(run.target(0.99).ratio for run in runs):
            title += f"; ratios to {study.reference}"
        rows = [_row(study, run) for run in runs]
        tables.append(Table(title, columns, rows, _notes(runs, rows)))
    return tables


def failures(results: Results) -> list[tuple[str, str]]:
    """What failed, and why."""
    return [
        (
            f"{run.label} on {run.data_label} ({run.study}, {TASKS[run.task]}, k = {run.k})",
            run.error,
        )
        for run in results.runs
        if run.failed
    ]


def summary_text(results: Results) -> str:
    blocks = []
    for study in results.studies:
        blocks.append(f"== {study.title} ==\n")
        blocks += map(as_text, summary_tables(study))
    if failed := failures(results):
        blocks.append("== Failures ==\n" + "".join(f"  {what}: {why}\n" for what, why in failed))
    if not results.complete:
        blocks.append("This run is unfinished: some races are missing.\n")
    return "\n".join(blocks)
