"""Reads and checks a results file (docs/results-format.md) of any schema so far."""

from dataclasses import replace
from pathlib import Path

from creg_tools.estimation.intervals import Estimate
from creg_tools.report.json_input import InputError, Node, read_object
from creg_tools.report.results import (
    GRAPH_KEYS,
    STUDY_KINDS,
    TASKS,
    Build,
    Churn,
    Dataset,
    Filter,
    Late,
    Origin,
    Point,
    Results,
    Run,
    Study,
    Target,
    Timing,
)

SCHEMA_VERSION = 2


class NewerSchemaError(InputError):
    """The file may be sound, and must not be taken for damaged."""


def _estimate(middle: Node, low: Node, high: Node, rounds: Node, version: int) -> Estimate | None:
    """Speeds and their ratios are positive, so a zero counts as not measured."""
    value, lower, upper = (node.optional_number(0) for node in (middle, low, high))
    samples = [node.optional_number(0) or 0.0 for node in rounds.elements()]
    if not value:
        return None
    interval = (lower, upper) if lower and upper and len(samples) != 1 else None
    return Estimate(value, interval, tuple(samples) if all(samples) else (), version == 1)


def _qps(node: Node, version: int, scale: float) -> Estimate | None:
    qps = _estimate(node["qps"], node["qps_low"], node["qps_high"], node["qps_rounds"], version)
    return qps.scaled(scale) if qps and scale != 1 else qps


def _point(node: Node, version: int, scale: float) -> Point:
    return Point(
        setting=node["setting"].mapping(),
        recall=node["recall"].optional_number(0, 1),
        recall_by_distance=node["recall_by_distance"].optional_number(),
        queries=node["queries"].optional_count(),
        qps=_qps(node, version, scale),
        latency_us={p: node["latency_us"][p].optional_number() for p in ("p50", "p95", "p99")},
        distance_computations=node["distance_computations"].optional_number(0),
        hops=node["hops"].optional_number(0),
        ladder=node["ladder"].optional_count() or 0,
        retired=node["retired"].flag(),
        grid=node["grid"].mapping(),
    )


def _target(node: Node, version: int, scale: float) -> Target:
    kind = node["kind"].choice(("interpolated", "above", "unreached"))
    if kind == "unreached":
        return Target(kind)

    def ratio(record: Node) -> Estimate | None:
        value = record["median" if version == 1 else "value"]
        return _estimate(value, record["low"], record["high"], node["qps_rounds"], version)

    return Target(
        kind=kind,
        measured_recall=node["measured_recall"].optional_number(0, 1),
        qps=_qps(node, version, scale),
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


def _filter(node: Node) -> Filter:
    share = node["share"].number(1e-12, 1)
    return Filter(node["kind"].text(), share, node["admitted"].optional_count())


def _late(node: Node) -> Late | None:
    return (
        Late(node["against"].text(""), node["speed_scale"].number(1e-9, 1e9))
        if node.present
        else None
    )


def _searched_by_creg(node: Node) -> bool:
    if node["searched_by"].present:
        return (
            node["searched_by"].text() == "creg"
            and bool(node["library"].text(""))
            and node["type"].value != "creg"
        )
    # Schema 1 does not say, but had only one such type.
    on_our_engine = node["build_parameters"]["engine"].value == "creg"
    return node["type"].value == "hnswlib" and (
        on_our_engine or node["task"].text("search") != "search"
    )


def _run(node: Node, study: Node, datasets: dict[str, Dataset], version: int, scale: float) -> Run:
    origin = node["origin"]
    version = origin["schema"].optional_count() or version
    name = node["dataset"].text()
    dataset = datasets.get(name) or _dataset(name, Node(None, node.file))
    failed = node["status"].choice(("ok", "failed")) == "failed"
    targets = [] if failed else node["targets"].elements()
    return Run(
        study=study["name"].text(),
        study_kind=study["study"].text(),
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
        points=[_point(point, version, scale) for point in node["points"].elements()],
        beaten_points=[_point(point, version, scale) for point in node["beaten_points"].elements()],
        host=node["host"].text(""),
        timing=_timing(node["timing"]) if node["timing"].present else None,
        targets={
            target["recall"].number(0, 1): _target(target, version, scale) for target in targets
        },
        churn=_churn(node["churn"]) if node["churn"].present else None,
        cpu=_cpu(node),
        started=node["started"].text(""),
        origin=Origin(origin["race"].text(""), origin["index"].text(""), version),
        late=_late(node["late"]),
        grid=node["grid"].mapping(),
        grid_builds=len(node["builds"].elements()),
        method=origin["method"].text("") or node["algorithm"].text(),
        searched_by_creg=_searched_by_creg(node),
        filter=_filter(node["filter"]) if node["filter"].present else None,
    )


def _runs(study: Node, datasets: dict[str, Dataset], version: int) -> list[Run]:
    """Each knows the others of its race, which all get the same scale."""
    own, pacers = study["runs"].elements(), study["pacers"].elements()
    lates = {node["origin"]["race"].text(""): _late(node["late"]) for node in own}
    races: dict[str, dict[str, Run]] = {}
    runs = []
    for node in pacers + own:
        name = node["origin"]["race"].text("")
        scale = late.speed_scale if (late := lates.get(name)) else 1
        run = replace(_run(node, study, datasets, version, scale), race=races.setdefault(name, {}))
        if run.origin.index and run.curve:
            run.race[run.origin.index] = run
        runs.append(run)
    return runs[len(pacers) :]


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
        runs=_runs(node, datasets, version),
        slices=node["slices"].optional_count(),
        turnovers=node["turnovers"].optional_count(),
        drift=node["drift"].flag(),
        clusters=node["clusters"].optional_count(),
        threads=node["threads"].optional_count(),
    )


def load(path: Path) -> Results:
    return parse(read_object(path))


def parse(root: Node) -> Results:
    version = root["schema_version"].count(1)
    if version > SCHEMA_VERSION:
        raise NewerSchemaError(
            f"{root.file}: schema_version: version {version} was written by a newer creg; this one "
            f"reads {SCHEMA_VERSION}"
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
