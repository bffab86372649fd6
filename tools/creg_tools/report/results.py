"""What a results file holds, as typed values."""

import functools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import Curve, Reading
from creg_tools.estimation.intervals import Estimate
from creg_tools.report.json_input import Node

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
    ladder: int = 0
    retired: bool = False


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
    repeats: tuple[float, ...] = ()  # Each timing, if there were several.
    too_busy: bool = False

    @property
    def time(self) -> Estimate | None:
        if self.repeats:
            return intervals.mean_time(self.repeats)
        return Estimate(self.seconds) if self.seconds else None


@dataclass(frozen=True)
class Timing:
    """How a run's race went."""

    rounds: int
    stopped_by: str
    precision: float | None
    half_width: float | None
    turns: int
    preempted_turns: int
    too_busy: bool
    fresh_processes: bool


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
    host: str = ""
    timing: Timing | None = None  # Schema 1 has none.
    beaten_points: list[Point] = field(default_factory=list)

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

    @functools.cached_property
    def readings(self) -> Curve:
        """The same for reading at any recall, with the settings that another ladder beat."""
        return Curve(
            Reading(p.recall, p.qps, p.distance_computations, p.hops, p.ladder, p.retired)
            for p in ([] if self.failed else self.points + self.beaten_points)
            if p.recall is not None and p.qps
        )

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

    def reference_of(self, run: Run) -> Run | None:
        """The run that its ratios are taken against. One of its own group comes first."""
        wanted = self.reference, run.data_label, run.k, run.task
        found = [r for r in self.runs if (r.algorithm, r.data_label, r.k, r.task) == wanted]
        return max(found, key=lambda other: other.group == run.group, default=None)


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
