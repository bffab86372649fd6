"""The passages that quote crEG against its strongest rivals, in batches, and as it grows."""

import json
import statistics
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.published.passages import (
    json_lines,
    paragraph,
    qps_text,
    races_of,
    ratio_text,
    results_in,
    table,
)
from creg_tools.report import formatting
from creg_tools.report.comparison import compare
from creg_tools.report.results import Results, Run
from creg_tools.report.standings import Measure, Standing, standings_by_measure

_FOLDER = ROOT / "results" / "targets"
_OURS = "crEG codes"
_UNREFINED = "EG codes"
_SEARCH_MEASURES = (Measure.CODES_AGAINST_HNSWLIB, Measure.CODES_AGAINST_ALL, Measure.FLOAT_SEARCH)

Race = dict[str, Run]


def _results() -> list[Results]:
    datasets = sorted(path.parent.name for path in _FOLDER.glob("*/results.json"))
    return [results_in(f"targets/{dataset}") for dataset in datasets]


def _races(task: str) -> dict[tuple[str, int], Race]:
    return races_of(run for results in _results() for run in results.runs if run.task == task)


def _lead(ours: Run, rival: Run) -> Estimate | None:
    """None where the rival does not reach the recall."""
    comparison = compare(ours, rival, "qps", 0.99 if ours.task == "search" else 0.95)
    assert not comparison.subject_falls_short
    return comparison.ratio


def _rivals(race: Race) -> list[Run]:
    return [run for run in race.values() if run.type != "creg"]


def _without_unrefined(results: Results) -> Results:
    """A standing takes the faster of our runs, but every case is to quote the same settings."""
    studies = [
        replace(study, runs=[run for run in study.runs if run.algorithm != _UNREFINED])
        for study in results.studies
    ]
    return replace(results, studies=studies)


def _search_standings() -> list[list[Standing]]:
    """A list for each of `_SEARCH_MEASURES`, with the cases in the same order."""
    by_dataset = [standings_by_measure(_without_unrefined(results)) for results in _results()]
    return [[one for each in by_dataset for one in each[measure]] for measure in _SEARCH_MEASURES]


def _value(standing: Standing) -> float:
    assert standing.comparison.ratio
    return standing.comparison.ratio.value


def _mean(standings: list[Standing]) -> float:
    return statistics.geometric_mean(map(_value, standings))


def _headline() -> str:
    columns = _search_standings()
    hnswlib, best, floats = map(_mean, columns)
    least = min(map(_value, columns[1]))
    (instruction_set,) = {results.provenance["instruction_set"] for results in _results()}
    kernels = {"avx2": "AVX2", "avx512": "AVX-512"}[instruction_set]
    return paragraph(
        f"On one core with {kernels}, at recall 0.99, crEG on codes answers {hnswlib:.1f} times as "
        f"many queries as hnswlib, and {best:.1f} times as many as the best rival of each case "
        f"({least:.1f} in the closest). In float32 it searches {floats:.1f} times as fast as the "
        "authors' own deglib. These are geometric means over k = 10 and 100 on "
        f"{len(_results())} datasets."
    )


def _search() -> str:
    rows = []
    columns = _search_standings()
    for hnswlib, best, floats in zip(*columns, strict=True):
        above = "†" if hnswlib.rival.target(0.99).kind == "above" else ""
        leads = [
            ratio_text(hnswlib.comparison.ratio) + above,
            f"{ratio_text(best.comparison.ratio)}, {best.rival.algorithm}",
            ratio_text(floats.comparison.ratio),
        ]
        rows.append([best.ours.data_label, str(best.ours.k), qps_text(best.ours), *leads])
    rows.append(["Geometric mean", "", "", *(f"{_mean(column):.2f}" for column in columns)])
    heads = ["Dataset", "k", "Queries/s", "Over hnswlib", "Over the best rival"]
    return table([*heads, "Float32 over deglib"], rows)


def _exploration() -> str:
    rows, leads = [], []
    for (data, _), race in _races("explore").items():
        # The report's standings compare explorations in float32 only.
        ours = race[_OURS]
        reached = [(ratio, r.algorithm) for r in _rivals(race) if (ratio := _lead(ours, r))]
        lead, name = min(reached, key=lambda pair: pair[0].value)
        rows.append([data, qps_text(ours, 0.95), f"{ratio_text(lead)}, {name}"])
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
    for step in json_lines(ROOT / "results" / "growth.jsonl"):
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
