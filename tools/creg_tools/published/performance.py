"""The passages that quote crEG against all the wrapped libraries, and against itself."""

from collections.abc import Callable, Iterable

from creg_tools.published.passages import (
    distances_text,
    qps_text,
    races_of,
    ratio_text,
    results_in,
    table,
)
from creg_tools.report.comparison import compare
from creg_tools.report.results import Run, group_runs


def _grids() -> str:
    runs = results_in("leaders-grids").runs
    ours = next(run for run in runs if run.type == "creg" and run.quantised)
    rows = [
        [
            *(run.algorithm, str(max(run.grid_builds, 1)), qps_text(run)),
            "" if run is ours else ratio_text(compare(ours, run, "qps", 0.99).ratio),
            f"{(run.search_peak_bytes or 0) / 1e6:.0f}",
        ]
        for run in runs
    ]
    return table(["Index", "Builds", "Queries/s", "crEG codes over it", "Search MB"], rows)


def _shares(runs: Iterable[Run], name: str, whole: str) -> dict[tuple[str, int], str]:
    """By dataset and k: the speed of `name` over that of `whole`."""
    named = races_of(runs)
    ratios = {case: compare(race[name], race[whole], "qps", 0.99) for case, race in named.items()}
    return {case: ratio_text(one.ratio) + distances_text(one) for case, one in ratios.items()}


def _techniques() -> str:
    runs = results_in("techniques").runs
    whole, *names = dict.fromkeys(run.algorithm for run in runs)
    rows = [[name, *_shares(runs, name, whole).values()] for name in names]
    return table([whole, *dict.fromkeys(run.data_label for run in runs)], rows)


def _streaming(folder: str) -> str:
    churned = [run for run in results_in(folder).runs if run.churn]
    rows = [
        [
            data,
            runs[0].churn.fresh if runs[0].churn else "",
            *(ratio_text(run.target(0.99).ratio_to_fresh) for run in runs),
            qps_text(runs[0]),
        ]
        for (data, _), runs in group_runs(churned, lambda r: (r.dataset.name, r.algorithm)).items()
    ]
    return table(["Dataset", "Index", "k = 10", "k = 100", "Queries/s afterwards, k = 10"], rows)


QUOTES: dict[str, Callable[[], str]] = {
    "grids": _grids,
    "techniques": _techniques,
    "streaming": lambda: _streaming("streaming"),
    "drift": lambda: _streaming("streaming-drift"),
}
