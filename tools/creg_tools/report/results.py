"""The results file (docs/results-format.md) as checked, typed values."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from creg_tools.report.estimate import Estimate
from creg_tools.report.json_input import Node, read_object

SCHEMA_VERSION = 1
STUDY_KINDS = ("anns", "exploration", "ablation", "scalability", "streaming")
TASKS = {
    "search": "search",
    "explore": "exploration",
    "explore_random_seed": "exploration from random seeds",
}
GRAPH_KEYS = (
    "min_degree",
    "mean_degree",
    "max_degree",
    "no_incoming",
    "reachability",
    "graph_quality",
    "average_neighbor_distance",
)


@dataclass(frozen=True)
class Dataset:
    name: str
    dimension: int | None
    base_count: int | None
    query_count: int | None
    metric: str
    checksum: str
    lid: float | None


@dataclass(frozen=True)
class Point:
    setting: dict[str, Any]
    recall: float | None
    recall_by_distance: float | None
    queries: int | None
    qps: Estimate | None
    latency_us: dict[str, float | None]
    distance_computations: float | None
    hops: float | None


@dataclass(frozen=True)
class Target:
    kind: str
    measured_recall: float | None = None
    qps: Estimate | None = None
    ratio: Estimate | None = None
    distance_computations: float | None = None
    hops: float | None = None
    ratio_to_fresh: Estimate | None = None


@dataclass(frozen=True)
class Build:
    seconds: float | None
    peak_bytes: int | None
    idle_bytes: int | None
    file_bytes: int | None
    cached: bool
    details: dict[str, Any]
    cpu: str = ""


@dataclass(frozen=True)
class Churn:
    fresh: str  # The algorithm's name before its churn.
    replaced: int | None
    seconds: float | None
    peak_bytes: int | None


@dataclass(frozen=True, eq=False)
class Run:
    study: str
    study_kind: str
    dataset: Dataset
    algorithm: str
    type: str
    k: int
    task: str
    base_count: int | None
    group: str
    failed: bool
    error: str
    quantised: bool
    reimplementation: bool
    note: str
    library: str
    build_parameters: dict[str, Any]
    build: Build
    search_peak_bytes: int | None
    search_idle_bytes: int | None
    graph: dict[str, float | None]
    points: list[Point]
    targets: dict[float, Target]
    churn: Churn | None = None
    cpu: str = ""

    @property
    def label(self) -> str:
        """The algorithm's name with what a reader must know about it."""
        marks = ["re-implementation"] if self.reimplementation else []
        if self.quantised and "quantised" not in self.algorithm:
            marks.append("quantised")
        return f"{self.algorithm} ({', '.join(marks)})" if marks else self.algorithm

    @property
    def on_subset(self) -> bool:
        return self.dataset.base_count is not None and self.base_count != self.dataset.base_count

    @property
    def data_label(self) -> str:
        """The dataset's name; a subset never passes for the whole."""
        name = self.dataset.name
        return f"{name} ({self.base_count:,} vectors)" if self.on_subset else name

    @property
    def curve(self) -> list[tuple[float, Estimate, Point]]:
        """Recall, QPS and point, wherever both were measured, by rising effort."""
        points = [] if self.failed else self.points
        return [(p.recall, p.qps, p) for p in points if p.recall is not None and p.qps]

    def target(self, recall: float) -> Target:
        return self.targets.get(recall, Target(kind=""))


@dataclass(frozen=True)
class Study:
    name: str
    kind: str
    title: str
    seed: Any
    rounds: int | None
    recall_range: tuple[float, float] | None
    reference: str
    runs: list[Run]
    slices: int | None = None
    turnovers: int | None = None


@dataclass(frozen=True)
class Results:
    title: str
    provenance: dict[str, Any]
    datasets: dict[str, Dataset]
    claims: Node
    studies: list[Study]
    complete: bool = True

    @property
    def runs(self) -> list[Run]:
        return [run for study in self.studies for run in study.runs]


Key = TypeVar("Key", bound=Hashable)


def group_runs(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    """Groups in order of first appearance."""
    groups: dict[Key, list[Run]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return groups


def _estimate(middle: Node, low: Node, high: Node, rounds: Node) -> Estimate | None:
    """Speeds and their ratios are positive, so a zero counts as not measured."""
    value, lower, upper = (node.optional_number(0) for node in (middle, low, high))
    samples = [node.optional_number(0) or 0.0 for node in rounds.elements()]
    if not value:
        return None
    interval = (lower, upper) if lower and upper and len(samples) != 1 else None
    return Estimate(value, interval, tuple(samples) if all(samples) else ())


def _qps(node: Node) -> Estimate | None:
    return _estimate(node["qps"], node["qps_low"], node["qps_high"], node["qps_rounds"])


def _point(node: Node) -> Point:
    return Point(
        setting=node["setting"].mapping(),
        recall=node["recall"].optional_number(0, 1),
        recall_by_distance=node["recall_by_distance"].optional_number(),
        queries=node["queries"].optional_count(),
        qps=_qps(node),
        latency_us={p: node["latency_us"][p].optional_number() for p in ("p50", "p95", "p99")},
        distance_computations=node["distance_computations"].optional_number(),
        hops=node["hops"].optional_number(),
    )


def _target(node: Node) -> Target:
    kind = node["kind"].choice(("interpolated", "above", "unreached"))
    if kind == "unreached":
        return Target(kind)

    def ratio(key: str) -> Estimate | None:
        return _estimate(
            node[key]["median"], node[key]["low"], node[key]["high"], node["qps_rounds"]
        )

    return Target(
        kind=kind,
        measured_recall=node["measured_recall"].optional_number(0, 1),
        qps=_qps(node),
        ratio=ratio("ratio"),
        ratio_to_fresh=ratio("ratio_to_fresh"),
        distance_computations=node["distance_computations"].optional_number(),
        hops=node["hops"].optional_number(),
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


def _build(node: Node) -> Build:
    return Build(
        seconds=node["seconds"].optional_number(0),
        peak_bytes=node["peak_bytes"].optional_count(),
        idle_bytes=node["idle_bytes"].optional_count(),
        file_bytes=node["file_bytes"].optional_count(),
        cached=node["cached"].flag(),
        details=node["details"].mapping(),
        cpu=node["cpu"].text(""),
    )


def _churn(node: Node) -> Churn:
    return Churn(
        fresh=node["fresh"].text(),
        replaced=node["replaced"].optional_count(),
        seconds=node["seconds"].optional_number(0),
        peak_bytes=node["peak_bytes"].optional_count(),
    )


def _run(node: Node, study: str, study_kind: str, datasets: dict[str, Dataset]) -> Run:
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
        points=[_point(point) for point in node["points"].elements()],
        targets={target["recall"].number(0, 1): _target(target) for target in targets},
        churn=_churn(node["churn"]) if node["churn"].present else None,
        cpu=node["cpu"].text(""),
    )


def _study(node: Node, datasets: dict[str, Dataset]) -> Study:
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
        runs=[_run(run, name, kind, datasets) for run in node["runs"].elements()],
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
        study = _study(node, datasets)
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
