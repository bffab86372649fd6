"""The passages that quote crEG against today's leaders, and against itself."""

import statistics
from collections.abc import Callable, Iterable, Sequence

from creg_tools.gate.races import TWIN_SUFFIX
from creg_tools.published.passages import (
    distances_text,
    paragraph,
    qps_text,
    races_of,
    ratio_text,
    results_in,
    table,
)
from creg_tools.report import formatting
from creg_tools.report.comparison import compare
from creg_tools.report.results import Run, group_runs
from creg_tools.report.standings import Measure, Standing, standings_by_measure

_LEADERS = ("leaders/gcide-words", "leaders/fashion-mnist")
_GRIDS = ("leaders-grids",)


def _standings(measure: Measure, folders: Sequence[str] = _LEADERS) -> list[Standing]:
    return [one for folder in folders for one in standings_by_measure(results_in(folder))[measure]]


def _value(standing: Standing) -> float:
    assert standing.comparison.ratio
    return standing.comparison.ratio.value


def _mean(measure: Measure, folders: Sequence[str] = _LEADERS) -> float:
    return statistics.geometric_mean(map(_value, _standings(measure, folders)))


def _headline() -> str:
    [best] = _standings(Measure.CODES_AGAINST_ALL, _GRIDS)
    return paragraph(
        f"On one core with AVX2, on {best.ours.data_label} at recall@{best.ours.k} = 0.99, with "
        "each rival at the best of its grid, crEG on codes answers "
        f"{_mean(Measure.CODES_AGAINST_HNSWLIB, _GRIDS):.1f} times as many queries as hnswlib, and "
        f"{_value(best):.1f} times as many as the best rival, {best.rival.algorithm}. In float32 "
        f"it searches {_mean(Measure.FLOAT_SEARCH, _GRIDS):.1f} times as fast as the authors' own "
        "deglib."
    )


def _grids() -> str:
    [best] = _standings(Measure.CODES_AGAINST_ALL, _GRIDS)
    rows = [
        [
            *(run.algorithm, str(max(run.grid_builds, 1)), qps_text(run)),
            "" if run is best.ours else ratio_text(compare(best.ours, run, "qps", 0.99).ratio),
            f"{(run.search_peak_bytes or 0) / 1e6:.0f}",
        ]
        for run in results_in(_GRIDS[0]).runs
    ]
    return table(["Index", "Builds", "Queries/s", "crEG codes over it", "Search MB"], rows)


def _search(folders: Sequence[str]) -> str:
    def cell(standing: Standing) -> str:
        text = ratio_text(standing.comparison.ratio)
        shown = f"**{text}**" if _value(standing) < 1 else text
        distances = distances_text(standing.comparison)
        starts_above = (
            max(run.readings.lowest_recall for run in (standing.ours, standing.rival)) > 0.99
        )
        return f"{shown}{'†' if starts_above else ''}{distances}, {standing.rival.algorithm}"

    measures = (Measure.FLOAT_SEARCH, Measure.CODES_AGAINST_HNSWLIB, Measure.CODES_AGAINST_ALL)
    rows = [
        [
            *(case[0].ours.data_label, str(case[0].ours.k)),
            f"{qps_text(case[0].ours)}, {qps_text(case[1].ours)}",
            *map(cell, case),
        ]
        for case in zip(*(_standings(measure, folders) for measure in measures), strict=True)
    ]
    rows.append(["Geometric mean", "", "", *(f"{_mean(m, folders):.2f}" for m in measures)])
    heads = ["Dataset", "k", "Queries/s: float32, codes", "Float32 against deglib"]
    return table([*heads, "Codes against hnswlib", "Codes against all others"], rows)


def _building() -> str:
    labels = {
        Measure.EXPLORATION: "Exploration at recall@1000 = 0.95",
        Measure.BUILD: "Building an EG",
        Measure.SEARCH_AFTER_BUILD: "Searching that EG, k = 10",
        Measure.REFINEMENT: ("Refining to deglib's average neighbour distance, at least"),
    }
    rows = [
        [label, *(ratio_text(one.comparison.ratio) for one in _standings(m)), f"{_mean(m):.2f}"]
        for m, label in labels.items()
    ]
    ours = [one.ours for one in _standings(Measure.BUILD)]
    rows.append(["Our EG's build", *(formatting.duration(run.build.seconds) for run in ours), ""])
    return table(["Against deglib, in float32", *(run.data_label for run in ours), "Mean"], rows)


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


def _other_workers() -> str:
    rows = []
    for name in ("no-huge-pages", "two-heaps", "no-early-stopping"):
        runs = results_in(f"workers/{name}").runs
        for whole in dict.fromkeys(r.algorithm.removesuffix(TWIN_SUFFIX) for r in runs):
            shares = _shares(runs, whole + TWIN_SUFFIX, whole)
            rows.append([name, whole, *shares.values()])
    return table(["Worker", "Index", "k = 10", "k = 100"], rows)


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
    "headline": _headline,
    "grids": _grids,
    "search": lambda: _search(_LEADERS),
    "avx512": lambda: _search(["leaders-avx512"]),
    "building": _building,
    "techniques": _techniques,
    "switched-off": _other_workers,
    "streaming": lambda: _streaming("streaming"),
    "drift": lambda: _streaming("streaming-drift"),
}
