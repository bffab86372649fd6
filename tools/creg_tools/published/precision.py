"""The passage that says how sharp the published ratios are."""

from collections.abc import Callable, Iterator

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.published.passages import results_in, table
from creg_tools.report.comparison import compare
from creg_tools.report.results import Study, group_runs

_SHARP = 0.03


def _ratios(study: Study) -> Iterator[Estimate]:
    """Each speed over that of the race's reference, or of its first run, at each target recall."""
    for race in group_runs(study.runs, lambda run: (run.data_label, run.k, run.task)).values():
        reference = study.reference_of(race[0]) or race[0]
        for run in race:
            for recall in run.targets if run is not reference else ():
                if ratio := compare(run, reference, "qps", recall).ratio:
                    yield ratio


def _row(name: str, ratios: list[Estimate]) -> list[str]:
    sharp = sum((ratio.high - ratio.low) / 2 <= _SHARP * ratio.value for ratio in ratios)
    return [name, str(len(ratios)), f"{sharp / len(ratios):.0%}"]


def _precision() -> str:
    root = ROOT / "results"
    by_name: dict[str, list[Estimate]] = {}
    for path in sorted(root.glob("**/results.json")):
        folder = path.parent.relative_to(root)
        for study in results_in(str(folder)).studies:
            by_name.setdefault(f"`{folder.parts[0]}`", []).extend(_ratios(study))
    by_name["All"] = [ratio for ratios in by_name.values() for ratio in ratios]
    rows = [_row(name, ratios) for name, ratios in by_name.items()]
    return table(["Results", "Ratios", f"Within ±{_SHARP:.0%}"], rows)


QUOTES: dict[str, Callable[[], str]] = {"precision": _precision}
