"""The passages that quote crEG against its last release, under filters, and on foreign queries."""

import statistics
from collections.abc import Callable

from creg_tools.gate.races import TWIN_SUFFIX
from creg_tools.published.passages import (
    distances_text,
    qps_text,
    races_of,
    ratio_text,
    results_in,
    table,
)
from creg_tools.report.comparison import compare
from creg_tools.report.results import Run


def _speed(run: Run) -> float:
    qps = run.target(0.99).qps
    return qps.value if qps else 0


def _last_release() -> str:
    rows = []
    ratios = []
    runs = results_in("last-release").runs
    races = races_of(runs)
    for ours in (run for run in runs if not run.algorithm.endswith(TWIN_SUFFIX)):
        twin = races[ours.data_label, ours.k][ours.algorithm + TWIN_SUFFIX]
        comparison = compare(ours, twin, "qps", 0.99)
        text = ratio_text(comparison.ratio) + distances_text(comparison)
        data = ours.data_label + ("" if ours.quantised else ", in float32")
        rows.append([data, str(ours.k), qps_text(ours), text])
        if ours.dataset.metric != "ip":
            assert comparison.ratio
            ratios.append(comparison.ratio.value)
    mean = f"{statistics.geometric_mean(ratios):.2f}"
    rows.append(["Geometric mean, without the inner product", "", "", mean])
    return table(["Dataset", "k", "Queries/s", "Over the last release"], rows)


def _filters() -> str:
    plain, *filtered = races_of(results_in("filtered").runs).values()
    ours = [name for name, run in plain.items() if run.type == "creg"]
    rows = []
    for race in filtered:
        rival = max((run for run in race.values() if run.type != "creg"), key=_speed)
        assert rival.filter
        lead = compare(race[ours[0]], rival, "qps", 0.99).ratio
        rows.append(
            [
                f"{rival.filter.kind} {rival.filter.percent}",
                *(f"{_speed(race[name]) / _speed(plain[name]):.2f}" for name in ours),
                f"{ratio_text(lead)}, {rival.algorithm}",
            ]
        )
    return table(["Filter", *ours, f"{ours[0]} over the best rival"], rows)


def _foreign_queries() -> str:
    races = races_of(results_in("out-of-distribution").runs)
    rows = [
        [
            name,
            *(
                qps_text(race[name]) if _speed(race[name]) else "unreached"
                for race in races.values()
            ),
        ]
        for name in next(iter(races.values()))
    ]
    return table(["Index", *(data for data, _ in races)], rows)


QUOTES: dict[str, Callable[[], str]] = {
    "last-release": _last_release,
    "filters": _filters,
    "foreign-queries": _foreign_queries,
}
