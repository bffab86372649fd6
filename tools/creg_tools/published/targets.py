"""The passages that quote crEG against its strongest rivals, in batches, and as it grows."""

import json
import statistics
from collections.abc import Callable, Iterable
from typing import Any

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.published.passages import (
    paragraph,
    qps_text,
    races_of,
    ratio_text,
    results_in,
    table,
)
from creg_tools.report import formatting
from creg_tools.report.comparison import compare
from creg_tools.report.results import Run

_FOLDER = ROOT / "results" / "targets"
_OURS = "crEG codes"
_UNREFINED = "EG codes"

Race = dict[str, Run]


def _races(task: str) -> dict[tuple[str, int], Race]:
    datasets = sorted(path.parent.name for path in _FOLDER.glob("*/results.json"))
    runs = (run for dataset in datasets for run in results_in(f"targets/{dataset}").runs)
    return races_of(run for run in runs if run.task == task)


def _lead(ours: Run, rival: Run) -> Estimate | None:
    """None where the rival does not reach the recall."""
    comparison = compare(ours, rival, "qps", 0.99 if ours.task == "search" else 0.95)
    assert not comparison.subject_falls_short
    return comparison.ratio


def _least_lead(ours: Run, rivals: Iterable[Run]) -> tuple[Estimate, str]:
    leads = [(lead, rival.algorithm) for rival in rivals if (lead := _lead(ours, rival))]
    return min(leads, key=lambda pair: pair[0].value)


def _rivals(race: Race) -> list[Run]:
    return [run for run in race.values() if run.type != "creg"]


def _search_leads(race: Race) -> list[tuple[Estimate, str]]:
    return [
        _least_lead(race[_OURS], [race["hnswlib"]]),
        _least_lead(race[_OURS], _rivals(race)),
        _least_lead(race["crEG"], [race["deglib"]]),
    ]


def _means() -> list[float]:
    columns = zip(*map(_search_leads, _races("search").values()), strict=True)
    return [statistics.geometric_mean(lead.value for lead, _ in column) for column in columns]


def _headline() -> str:
    races = _races("search")
    hnswlib, best, floats = _means()
    least = min(_search_leads(race)[1][0].value for race in races.values())
    return paragraph(
        f"On one core with AVX2, at recall 0.99, crEG on codes answers {hnswlib:.1f} times as "
        f"many queries as hnswlib, and {best:.1f} times as many as the best rival of each case "
        f"({least:.1f} in the closest). In float32 it searches {floats:.1f} times as fast as the "
        "authors' own deglib. These are geometric means over k = 10 and 100 on "
        f"{len({data for data, _ in races})} datasets."
    )


def _search() -> str:
    rows = []
    for (data, k), race in _races("search").items():
        (hnswlib, _), (best, name), (floats, _) = _search_leads(race)
        above = "†" if race["hnswlib"].target(0.99).kind == "above" else ""
        leads = [ratio_text(hnswlib) + above, f"{ratio_text(best)}, {name}", ratio_text(floats)]
        rows.append([data, str(k), qps_text(race[_OURS]), *leads])
    rows.append(["Geometric mean", "", "", *(f"{mean:.2f}" for mean in _means())])
    heads = ["Dataset", "k", "Queries/s", "Over hnswlib", "Over the best rival"]
    return table([*heads, "Float32 over deglib"], rows)


def _exploration() -> str:
    rows, leads = [], []
    for (data, _), race in _races("explore").items():
        lead, name = _least_lead(race[_OURS], _rivals(race))
        speed = race[_OURS].target(0.95).qps
        rows.append(
            [data, formatting.count(speed.value if speed else None), f"{ratio_text(lead)}, {name}"]
        )
        leads.append(lead.value)
    rows.append(["Geometric mean", "", f"{statistics.geometric_mean(leads):.2f}"])
    return table(["Dataset", "Explorations/s", "Over deglib's best"], rows)


def _hnswlib_m16(dataset: str) -> tuple[float, float]:
    """Its seconds to build and its bytes to search. A Run has those of its fastest build alone."""
    results: Any = json.loads((_FOLDER / dataset / "results.json").read_text("utf-8"))
    runs = (run for study in results["studies"] for run in study["runs"])
    run = next(one for one in runs if one["algorithm"] == "hnswlib")
    build = next(one for one in run["builds"] if one["grid"]["M"] == 16)
    return build["build"]["seconds"], build["search_peak_bytes"] - run["search_idle_bytes"]


def _costs() -> str:
    rows, columns = [], []
    for (data, k), race in _races("search").items():
        if k != 10:
            continue
        ours, unrefined = race[_OURS], race[_UNREFINED]
        seconds, memory = _hnswlib_m16(ours.dataset.name)
        share = _lead(unrefined, ours)
        assert share and ours.build.seconds and unrefined.build.seconds and ours.search_peak_bytes
        values = [
            seconds / ours.build.seconds,
            seconds / unrefined.build.seconds,
            share.value,
            (ours.search_peak_bytes - (ours.search_idle_bytes or 0)) / memory,
        ]
        rows.append([data, formatting.duration(ours.build.seconds), *map("{:.2f}".format, values)])
        columns.append(values)
    means = (statistics.geometric_mean(column) for column in zip(*columns, strict=True))
    rows.append(["Geometric mean", "", *map("{:.2f}".format, means)])
    heads = ["Dataset", "Building and refining", "Times as fast", "Building alone"]
    return table([*heads, "Search speed without refining", "Memory over hnswlib's"], rows)


def _batches() -> str:
    rows = []
    for study in results_in("throughput").studies:
        for (data, _), race in races_of(study.runs).items():
            leads = (ratio_text(_lead(race[_OURS], rival)) for rival in _rivals(race))
            rows.append([data, str(study.threads), qps_text(race[_OURS]), *leads])
    names = dict.fromkeys(r.algorithm for r in results_in("throughput").runs if r.type != "creg")
    return table(["Dataset", "Threads", "Queries/s", *(f"Over {name}" for name in names)], rows)


def _growth() -> str:
    rows = []
    seconds = 0.0
    for line in (ROOT / "results" / "growth.jsonl").read_text("utf-8").splitlines():
        step = json.loads(line)
        seconds += step["add_seconds"]
        rows.append(
            [
                f"{step['size']:,}",
                formatting.duration(seconds),
                *(f"{step[key] / 1e6:,.0f}" for key in ("peak_bytes", "file_bytes")),
                *(f"{step[key]:,}" for key in ("distances", "qps")),
                f"{step['qps'] / step['memory_limit_qps']:.2f}",
            ]
        )
    heads = ["Vectors", "Building, so far", "Peak MB", "File MB", "Distances a query", "Queries/s"]
    return table([*heads, "Of the memory limit"], rows)


QUOTES: dict[str, Callable[[], str]] = {
    "headline": _headline,
    "search": _search,
    "exploration": _exploration,
    "costs": _costs,
    "batches": _batches,
    "growth": _growth,
}
