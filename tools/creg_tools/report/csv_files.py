"""points.csv, with a row per search setting, and summary.csv, with a row per run."""

import json
from collections.abc import Callable

from creg_tools.estimation.intervals import Estimate
from creg_tools.report.comparison import distances_of
from creg_tools.report.results import Point, Results, Run, Study
from creg_tools.report.table import csv_text

_RUN_COLUMNS: dict[str, Callable[[Run], object]] = {
    "study": lambda run: run.study,
    "task": lambda run: run.task,
    "group": lambda run: run.group,
    "base_count": lambda run: run.base_count,
    "type": lambda run: run.type,
    "quantised": lambda run: run.quantised,
    "reimplementation": lambda run: run.reimplementation,
    "status": lambda run: "failed" if run.failed else "ok",
}


def _value(estimate: Estimate | None) -> float | None:
    return estimate.value if estimate else None


def _interval(estimate: Estimate | None) -> tuple[float | None, float | None]:
    return estimate.interval if estimate and estimate.interval else (None, None)


def _filter_values(run: Run) -> list[object]:
    return [run.filter.kind, run.filter.share] if run.filter else [None, None]


def _point_row(run: Run, point: Point) -> list[object]:
    return [
        *(run.dataset.name, run.algorithm, run.k),
        *(point.recall, _value(point.qps), point.distance_computations),
        *(column(run) for column in _RUN_COLUMNS.values()),
        json.dumps(point.setting),
        *(*_interval(point.qps), point.recall_by_distance, point.hops, point.queries),
        *point.latency_us.values(),
        json.dumps(point.grid) if point.grid else None,
        run.late.speed_scale if run.late else None,
        *_filter_values(run),
    ]


def points_csv(results: Results) -> str:
    heads: list[object] = [
        *("dataset", "algorithm", "k", "recall", "qps", "distance_computations"),
        *_RUN_COLUMNS,
        "setting",
        *("qps_low", "qps_high", "recall_by_distance", "hops", "queries"),
        *("latency_p50_us", "latency_p95_us", "latency_p99_us"),
        *("grid", "speed_scale", "filter", "share"),
    ]
    rows = (_point_row(run, point) for run in results.runs for point in run.points)
    return csv_text([heads, *rows])


def _target_heads(percent: int) -> list[str]:
    return [
        head.format(f"at_{percent}")
        for head in (
            *("kind_{}", "measured_recall_{}", "qps_{}_low", "qps_{}_high"),
            *("ratio_{}", "ratio_{}_low", "ratio_{}_high", "distance_computations_{}", "hops_{}"),
        )
    ]


def _target_values(run: Run, recall: float) -> list[object]:
    target = run.target(recall)
    return [
        *(target.kind, target.measured_recall, *_interval(target.qps)),
        *(_value(target.ratio), *_interval(target.ratio), target.distance_computations),
        target.hops,
    ]


_CHURN_HEADS = (
    *("fresh", "replaced", "churn_seconds", "churn_peak_bytes"),
    *(f"ratio_to_fresh_at_{percent}{end}" for percent in (95, 99) for end in ("", "_low", "_high")),
)


def _churn_values(run: Run) -> list[object]:
    if not run.churn:
        return [None] * len(_CHURN_HEADS)
    ratios = [run.target(recall).ratio_to_fresh for recall in (0.95, 0.99)]
    return [
        *(run.churn.fresh, run.churn.replaced, run.churn.seconds, run.churn.peak_bytes),
        *(value for ratio in ratios for value in (_value(ratio), *_interval(ratio))),
    ]


_SHARPNESS_HEADS = (
    *("distance_ratio_at_95", "distance_ratio_at_99", "build_seconds_low", "build_seconds_high"),
    *("rounds", "stopped_by", "too_busy"),
)


def _sharpness_values(run: Run, reference: Run | None) -> list[object]:
    pairs = [reference and distances_of(run, reference, recall) for recall in (0.95, 0.99)]
    timing = run.timing
    return [
        *(pair and pair[0] / pair[1] for pair in pairs),
        *_interval(run.build.time),
        *((timing.rounds, timing.stopped_by, timing.too_busy) if timing else [None] * 3),
    ]


def _summary_row(run: Run, study: Study) -> list[object]:
    return [
        *(run.dataset.name, run.algorithm, run.k),
        *(_value(run.target(0.95).qps), _value(run.target(0.99).qps)),
        *(run.build.seconds, run.build.peak_bytes, run.search_peak_bytes, run.build.file_bytes),
        *(column(run) for column in _RUN_COLUMNS.values()),
        *(study.reference, *_target_values(run, 0.95), *_target_values(run, 0.99)),
        *(run.build.idle_bytes, run.search_idle_bytes, run.build.cached),
        *(run.library, run.note, run.error),
        *_churn_values(run),
        *_sharpness_values(run, study.reference_of(run)),
        *(json.dumps(run.setting_at(recall)) if run.curve else None for recall in (0.95, 0.99)),
        *(bool(run.late), run.late and run.late.against, run.late and run.late.speed_scale),
        run.searched_by_creg,
        *_filter_values(run),
    ]


def summary_csv(results: Results) -> str:
    heads: list[object] = [
        *("dataset", "algorithm", "k"),
        *("qps_at_95", "qps_at_99"),
        *("build_seconds", "build_peak_bytes", "search_peak_bytes", "file_bytes"),
        *_RUN_COLUMNS,
        *("reference", *_target_heads(95), *_target_heads(99)),
        *("build_idle_bytes", "search_idle_bytes", "build_cached"),
        *("library", "note", "error"),
        *_CHURN_HEADS,
        *_SHARPNESS_HEADS,
        *("setting_at_95", "setting_at_99", "late", "timed_against", "speed_scale"),
        *("searched_by_creg", "filter", "share"),
    ]
    rows = (_summary_row(run, study) for study in results.studies for run in study.runs)
    return csv_text([heads, *rows])
