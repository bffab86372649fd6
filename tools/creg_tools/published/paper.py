"""The passages that quote the run of the paper's studies."""

from collections.abc import Callable, Iterable, Sequence

from creg_tools.published.passages import distances_text, ratio_text, results_in, table
from creg_tools.report.comparison import compare
from creg_tools.report.results import Run, group_runs

_FOLDER = "paper"
# Indexes that differ in these alone are one build, carried on or searched differently.
_LATER_STAGES = ("refine_iterations", "engine", "explore_by", "reverse_edges", "fewest_seeds")


def _runs_of(study_name: str) -> list[Run]:
    return [run for run in results_in(_FOLDER).runs if run.study == study_name]


def _lead(ours: Run, rival: Run, recall: float) -> str:
    comparison = compare(ours, rival, "qps", recall)
    text = ratio_text(comparison.ratio)
    if not comparison.ratio:
        return text
    if comparison.is_floor:
        return f"at least {text}"
    starts_above = max(run.curve[0][0] for run in (ours, rival)) > recall
    text = (f"**{text}**" if comparison.ratio.high < 1 else text) + ("†" if starts_above else "")
    return text + distances_text(comparison)


def _leads(study: str, subject: str, recall: float) -> str:
    runs = _runs_of(study)
    ours = {run.data_label: run for run in runs if run.algorithm == subject}

    def cells(rivals: Iterable[Run]) -> list[str]:
        leads = {run.data_label: _lead(ours[run.data_label], run, recall) for run in rivals}
        return [leads.get(data, "not run") for data in ours]

    rows = [
        [name, *cells(rivals)]
        for name, rivals in group_runs(runs, lambda run: run.algorithm).items()
        if name != subject
    ]
    return table([f"{subject} against", *ours], rows)


def _build_seconds(runs: Iterable[Run]) -> float:
    def build(run: Run) -> tuple[str, str, str]:
        first_stage = {k: v for k, v in run.build_parameters.items() if k not in _LATER_STAGES}
        return run.data_label, run.type, repr(first_stage)

    stages = group_runs(runs, build).values()
    return sum(max(run.build.seconds or 0 for run in same) for same in stages)


def _costs() -> str:
    def row(config: str, runs: Sequence[Run]) -> list[str]:
        races = group_runs(runs, lambda run: (run.dataset.name, run.k, run.task)).values()
        loaded = max(sum(run.search_peak_bytes or 0 for run in race) for race in races)
        building = max(run.build.peak_bytes or 0 for run in runs)
        minutes, gigabytes = _build_seconds(runs) / 60, max(loaded, building) / 1e9
        return [f"`{config}.json`", f"{minutes:.0f}", str(len(races)), f"{gigabytes:.1f}"]

    heads = ["Config", "Building, minutes", "Races", "Workers' peak memory, GB"]
    rows = [row(study.name, study.runs) for study in results_in(_FOLDER).studies]
    return table(heads, rows)


QUOTES: dict[str, Callable[[], str]] = {
    "paper-search": lambda: _leads("search", "crEG", 0.99),
    "paper-exploration": lambda: _leads("exploration", "crEG", 0.95),
    "paper-schemes": lambda: _leads("schemes", "Scheme D", 0.99),
    "paper-costs": _costs,
}
