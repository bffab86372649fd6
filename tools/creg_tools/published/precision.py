"""The passage that says how sharp the published ratios are."""

import statistics
from collections.abc import Callable, Iterator

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.published.passages import results_in, table
from creg_tools.report.comparison import compare
from creg_tools.report.results import Study, group_runs

_BOUNDS = (0.03, 0.1)


def _ratios(study: Study) -> Iterator[Estimate]:
    """Each speed over that of the race's reference, or of its first run, at each target recall."""
    for race in group_runs(study.runs, lambda run: (run.data_label, run.k, run.task)).values():
        reference = study.reference_of(race[0]) or race[0]
        for run in race:
            recalls = run.targets if run is not reference else ()
            # Curves that start above both targets are read at one recall, which is one ratio.
            ratios = (compare(run, reference, "qps", recall).ratio for recall in recalls)
            yield from {ratio.value: ratio for ratio in ratios if ratio}.values()


def _row(name: str, ratios: list[Estimate]) -> list[str]:
    widths = [(ratio.high - ratio.low) / 2 / ratio.value for ratio in ratios]
    shares = (sum(width <= bound for width in widths) / len(widths) for bound in _BOUNDS)
    median = f"±{statistics.median(widths):.1%}"
    return [name, str(len(ratios)), median, *(f"{share:.0%}" for share in shares)]


def _precision() -> str:
    root = ROOT / "results"
    by_name: dict[str, list[Estimate]] = {}
    for path in sorted(root.glob("**/results.json")):
        folder = path.parent.relative_to(root)
        for study in results_in(str(folder)).studies:
            by_name.setdefault(f"`{folder.parts[0]}`", []).extend(_ratios(study))
    by_name["All"] = [ratio for ratios in by_name.values() for ratio in ratios]
    rows = [_row(name, ratios) for name, ratios in by_name.items()]
    return table(
        ["Results", "Ratios", "Median", *(f"Within ±{bound:.0%}" for bound in _BOUNDS)], rows
    )


QUOTES: dict[str, Callable[[], str]] = {"precision": _precision}
