"""Reads and checks a results file (docs/results-format.md) of any schema so far."""

from pathlib import Path

from creg_tools.estimation.intervals import Estimate
from creg_tools.report.json_input import Node, read_object
from creg_tools.report.results import (
    GRAPH_KEYS,
    STUDY_KINDS,
    TASKS,
    Build,
    Churn,
    Dataset,
    Point,
    Results,
    Run,
    Study,
    Target,
    Timing,
)

SCHEMA_VERSION = 2


def _estimate(middle: Node, low: Node, high: Node, rounds: Node, version: int) -> Estimate | None:
    """Speeds and their ratios are positive, so a zero counts as not measured."""
    value, lower, upper = (node.optional_number(0) for node in (middle, low, high))
    samples = [node.optional_number(0) or 0.0 for node in rounds.elements()]
    if not value:
        return None
    interval = (lower, upper) if lower and upper and len(samples) != 1 else None
    return Estimate(value, interval, tuple(samples) if all(samples) else (), version == 1)


def _qps(node: Node, version: int) -> Estimate | None:
    return _estimate(node["qps"], node["qps_low"], node["qps_high"], node["qps_rounds"], version)


def _point(node: Node, version: int) -> Point:
    return Point(
        setting=node["setting"].mapping(),
        recall=node["recall"].optional_number(0, 1),
        recall_by_distance=node["recall_by_distance"].optional_number(),
        queries=node["queries"].optional_count(),
        qps=_qps(node, version),
        latency_us={p: node["latency_us"][p].optional_number() for p in ("p50", "p95", "p99")},
        distance_computations=node["distance_computations"].optional_number(0),
        hops=node["hops"].optional_number(0),
        ladder=node["ladder"].optional_count() or 0,
        retired=node["retired"].flag(),
    )


def _target(node: Node, version: int) -> Target:
    kind = node["kind"].choice(("interpolated", "above", "unreached"))
    if kind == "unreached":
        return Target(kind)

    def ratio(record: Node) -> Estimate | None:
        value = record["median" if version == 1 else "value"]
        return _estimate(value, record["low"], record["high"], node["qps_rounds"], version)

    return Target(
        kind=kind,
        measured_recall=node["measured_recall"].optional_number(0, 1),
        qps=_qps(node, version),
        ratio=ratio(node["ratio"]),
        ratio_to_fresh=ratio(node["ratio_to_fresh"]),
        distance_computations=node["distance_computations"].optional_number(),
        hops=node["hops"].optional_number(),
    )


def _timing(node: Node) -> Timing:
    return Timing(
        rounds=node["rounds"].count(),
        stopped_by=node["stopped_by"].text(),
        precision=node["precision"].optional_number(0),
        half_width=node["half_width"].optional_number(0),
        turns=node["turns"].count(),
        preempted_turns=node["preempted_turns"].count(),
        too_busy=node["too_busy"].flag(),
        fresh_processes=node["fresh_processes"].flag(),
    )


def _dataset(name: str, node: Node) -> Dataset:
    return Dataset(
        name=name,
        dimension=node["dimension"].optional_count(),
        base_count=node["base_count"].optional_count(),
        query_count=node["query_count"].optional_count(),
        metric=node["metric"].text(""),
        checksum=str(node["checksum"].value or ""),
        lid=node["lid"].optional_number(),
    )


def _cpu(node: Node) -> str:
    name, generation = node["cpu"].text(""), node["cpu_generation"].text("")
    return f"{name} ({generation})" if generation else name


def _build(node: Node) -> Build:
    return Build(
        seconds=node["seconds"].optional_number(0),
        peak_bytes=node["peak_bytes"].optional_count(),
        idle_bytes=node["idle_bytes"].optional_count(),
        file_bytes=node["file_bytes"].optional_count(),
        cached=node["cached"].flag(),
        details=node["details"].mapping(),
        cpu=_cpu(node),
        repeats=tuple(one.number(1e-12) for one in node["seconds_repeats"].elements()),
        too_busy=node["too_busy"].flag(),
    )


def _churn(node: Node) -> Churn:
    return Churn(
        fresh=node["fresh"].text(),
        replaced=node["replaced"].optional_count(),
        seconds=node["seconds"].optional_number(0),
        peak_bytes=node["peak_bytes"].optional_count(),
    )


def _run(
    node: Node, study: str, study_kind: str, datasets: dict[str, Dataset], version: int
) -> Run:
    name = node["dataset"].text()
    dataset = datasets.get(name) or _dataset(name, Node(None, node.file))
    failed = node["status"].choice(("ok", "failed")) == "failed"
    targets = [] if failed else node["targets"].elements()
    return Run(
        study=study,
        study_kind=study_kind,
        dataset=dataset,
        algorithm=node["algorithm"].text(),
        type=node["type"].text(""),
        k=node["k"].count(1),
        task=node["task"].choice(TASKS, "search"),
        base_count=node["base_count"].optional_count() or dataset.base_count,
        group=node["group"].text(""),
        failed=failed,
        error=node["error"].text("") or ("no reason was recorded" if failed else ""),
        quantised=node["quantised"].flag(),
        reimplementation=node["reimplementation"].flag(),
        note=node["note"].text(""),
        library=node["library"].text(""),
        build_parameters=node["build_parameters"].mapping(),
        build=_build(node["build"]),
        search_peak_bytes=node["search_peak_bytes"].optional_count(),
        search_idle_bytes=node["search_idle_bytes"].optional_count(),
        graph={key: node["graph"][key].optional_number() for key in GRAPH_KEYS},
        points=[_point(point, version) for point in node["points"].elements()],
        beaten_points=[_point(point, version) for point in node["beaten_points"].elements()],
        host=node["host"].text(""),
        timing=_timing(node["timing"]) if node["timing"].present else None,
        targets={target["recall"].number(0, 1): _target(target, version) for target in targets},
        churn=_churn(node["churn"]) if node["churn"].present else None,
        cpu=_cpu(node),
    )


def _study(node: Node, datasets: dict[str, Dataset], version: int) -> Study:
    name, kind = node["name"].text(), node["study"].choice(STUDY_KINDS)
    ends = [end.number(0, 1) for end in node["recall_range"].elements()]
    if ends and (len(ends) != 2 or ends[0] > ends[1]):
        node["recall_range"].fail("expected two rising numbers")
    return Study(
        name=name,
        kind=kind,
        title=node["title"].text("") or name,
        seed=node["seed"].value,
        rounds=node["rounds"].optional_count(),
        recall_range=(ends[0], ends[1]) if ends and ends[0] < ends[1] else None,
        reference=node["reference"].text(""),
        runs=[_run(run, name, kind, datasets, version) for run in node["runs"].elements()],
        slices=node["slices"].optional_count(),
        turnovers=node["turnovers"].optional_count(),
    )


def load(path: Path) -> Results:
    root = read_object(path)
    version = root["schema_version"].count(1)
    if version > SCHEMA_VERSION:
        root["schema_version"].fail(
            f"version {version} was written by a newer creg; this one reads {SCHEMA_VERSION}"
        )
    if not root["studies"].present:
        root["studies"].fail("is missing; expected a list")
    datasets = {name: _dataset(name, node) for name, node in root["datasets"].members().items()}
    studies: dict[str, Study] = {}
    for node in root["studies"].elements():
        study = _study(node, datasets, version)
        if studies.setdefault(study.name, study) is not study:
            node["name"].fail(f'two studies are called "{study.name}"')
    return Results(
        title=root["title"].text("") or "creg results",
        provenance=root["provenance"].mapping(),
        datasets=datasets,
        claims=root["claims"],
        studies=list(studies.values()),
        complete=not root["unfinished_races"].optional_count(),
    )
