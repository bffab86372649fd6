"""The passages that quote the run of the paper's studies."""

from collections.abc import Callable, Iterable

from creg_tools.published.passages import paragraph, ratio_text, results_in, table
from creg_tools.report.claims import Outcome, evaluate_all
from creg_tools.report.comparison import compare
from creg_tools.report.findings import Verdict
from creg_tools.report.results import Run, Study, group_runs

_FOLDER = "paper"
# Indexes that differ in these alone are one build, carried on or searched differently.
_LATER_STAGES = ("refine_iterations", "engine")


def _verdict_count() -> str:
    outcomes = evaluate_all(results_in(_FOLDER))
    held = sum(outcome.verdict is Verdict.HOLDS for outcome in outcomes)
    return paragraph(
        f"Of the paper's {len(outcomes)} claims, {held} held in every case on the datasets that "
        "can be made locally. Its own four datasets were not run."
    )


def _verdicts() -> str:
    def counts(outcome: Outcome) -> list[int]:
        verdicts = [finding.verdict for finding in outcome.deciding]
        close = sum(finding.too_close for finding in outcome.deciding)
        holds, fails, gaps = map(verdicts.count, Verdict)
        return [holds, close, fails - close, gaps]

    rows = [
        [str(number), one.claim.statement, f"**{one.verdict.value}**", *map(str, counts(one))]
        for number, one in enumerate(evaluate_all(results_in(_FOLDER)), 1)
    ]
    heads = ["", "Claim", "Verdict", "Cases that hold", "Too close to call", "Fail", "Not measured"]
    return table(heads, rows)


def _study(name: str) -> Study:
    return next(study for study in results_in(_FOLDER).studies if study.name == name)


def _lead(ours: Run, rival: Run, recall: float) -> str:
    comparison = compare(ours, rival, "qps", recall)
    text = ratio_text(comparison.ratio)
    if not comparison.ratio:
        return text
    if comparison.is_floor:
        return f"at least {text}"
    starts_above = max(run.curve[0][0] for run in (ours, rival)) > recall
    return (f"**{text}**" if comparison.ratio.high < 1 else text) + ("†" if starts_above else "")


def _leads(study: str, recall: float) -> str:
    runs = _study(study).runs
    ours = {run.data_label: run for run in runs if run.algorithm == "crEG"}
    rows = [
        [name, *(_lead(ours[rival.data_label], rival, recall) for rival in rivals)]
        for name, rivals in group_runs(runs, lambda run: run.algorithm).items()
        if name != "crEG"
    ]
    return table(["crEG against", *ours], rows)


def _build_seconds(runs: Iterable[Run]) -> float:
    def build(run: Run) -> tuple[str, str, str]:
        first_stage = {k: v for k, v in run.build_parameters.items() if k not in _LATER_STAGES}
        return run.data_label, run.type, repr(first_stage)

    stages = group_runs(runs, build).values()
    return sum(max(run.build.seconds or 0 for run in same) for same in stages)


def _costs() -> str:
    def row(study: Study) -> list[str]:
        races = group_runs(study.runs, lambda run: (run.dataset.name, run.k, run.task)).values()
        loaded = max(sum(run.search_peak_bytes or 0 for run in race) for race in races)
        building = max(run.build.peak_bytes or 0 for run in study.runs)
        minutes, gigabytes = _build_seconds(study.runs) / 60, max(loaded, building) / 1e9
        return [f"`{study.name}.json`", f"{minutes:.0f}", str(len(races)), f"{gigabytes:.1f}"]

    heads = ["Config", "Building, minutes", "Races", "Workers' peak memory, GB"]
    return table(heads, map(row, results_in(_FOLDER).studies))


QUOTES: dict[str, Callable[[], str]] = {
    "verdict-count": _verdict_count,
    "verdicts": _verdicts,
    "paper-search": lambda: _leads("search", 0.99),
    "paper-exploration": lambda: _leads("exploration", 0.95),
    "paper-costs": _costs,
}
