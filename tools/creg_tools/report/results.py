"""What a results file holds, as typed values."""

import functools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import Curve, Reading
from creg_tools.estimation.intervals import Estimate
from creg_tools.report.json_input import Node

STUDY_KINDS = (
    "anns",
    "exploration",
    "ablation",
    "scalability",
    "streaming",
    "filtered",
    "throughput",
)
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
    grid: dict[str, Any] = field(default_factory=dict)  # Its build's place on a grid.

    @property
    def full_setting(self) -> dict[str, Any]:
        return self.grid | self.setting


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


@dataclass(frozen=True)
class Filter:
    kind: str
    share: float  # Of the base, which a query may be answered with.
    admitted: int | None = field(default=None, compare=False)

    @property
    def percent(self) -> str:
        return f"{100 * self.share:g}%"


@dataclass(frozen=True)
class Origin:
    """Digests, which are empty in a file that has one race for each dataset and k."""

    race: str = ""
    index: str = ""
    schema: int = 2  # Of the file that it was first written to.


@dataclass(frozen=True)
class Late:
    """Of a run that was not timed in the main race: see creg_tools/folder/linking.py."""

    against: str  # Its pacer's name. Empty if there is none.
    speed_scale: float  # Its speeds have been multiplied by this.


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
    started: str = ""
    origin: Origin = Origin()
    late: Late | None = None
    # All that its race timed, pacers included, by their indexes.
    race: dict[str, "Run"] = field(default_factory=dict, repr=False)
    grid: dict[str, Any] = field(default_factory=dict)  # Of its best build.
    grid_builds: int = 0
    method: str = ""  # The algorithm; for a failed build of a grid, without the grid's values.
    searched_by_creg: bool = False  # Another's graph, on our search loop.
    shown_as: str = ""  # A style's label.
    filter: Filter | None = None

    @property
    def name(self) -> str:
        return self.shown_as or self.algorithm

    @property
    def _marks(self) -> list[str]:
        marks = ["re-implementation"] if self.reimplementation else []
        if self.searched_by_creg and not marks and "engine" not in self.algorithm:
            marks.append("searched by creg")
        if self.quantised and "quantised" not in self.algorithm:
            marks.append("quantised")
        return marks

    @property
    def label(self) -> str:
        """The algorithm's name with what a reader must know about it."""
        if self.shown_as or not self._marks:
            return self.name
        return f"{self.algorithm} ({', '.join(self._marks)})"

    @property
    def caveats(self) -> list[str]:
        """For a caption. They include what a style's label leaves out."""
        found = [*(self._marks if self.shown_as else []), *filter(None, [self.note.rstrip(".")])]
        if self.late and self.late.against:
            found.append(
                f"timed late, in a race of its own against {self.late.against}, whose change "
                f"between the races scales its speeds by {self.late.speed_scale:.2f}"
            )
        elif self.late:
            found.append("timed late, with no pacer, so the machine's drift is in its speeds")
        return [f"{self.name}: {'; '.join(found)}."] if found else []

    @property
    def on_subset(self) -> bool:
        return self.dataset.base_count is not None and self.base_count != self.dataset.base_count

    @property
    def base_label(self) -> str:
        """The dataset's name; a subset never passes for the whole."""
        name = self.dataset.name
        return f"{name} ({self.base_count:,} vectors)" if self.on_subset else name

    @property
    def data_label(self) -> str:
        """What its queries were answered from: the base, or the part that a filter admits."""
        if not self.filter:
            return self.base_label
        return f"{self.base_label}, {self.filter.kind} {self.filter.percent}"

    @property
    def section(self) -> str:
        """The runs of a study, task and k that share this are shown together."""
        return f"{self.filter.kind}_filters" if self.filter else self.group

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

    def setting_at(self, recall: float) -> dict[str, Any]:
        """The first measured setting of the fastest ladder that reaches the recall."""
        if not (reading := self.readings.speed_at(recall)):
            return {}
        source = reading.sources[-1]
        return next(
            point.full_setting
            for point in self.points + self.beaten_points
            if point.qps is source.qps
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
    hidden: list[Run] = field(default_factory=list)  # By a style.
    drift: bool = False
    clusters: int | None = None
    threads: int | None = None  # That share a batch, in a throughput study.

    def task_title(self, task: str) -> str:
        if not self.threads:
            return TASKS[task]
        return f"{TASKS[task]} in batches on {self.threads} thread{'s' * (self.threads > 1)}"

    def reference_of(self, run: Run) -> Run | None:
        """The run that its ratios are taken against. One of its own group comes first."""
        wanted = run.data_label, run.k, run.task
        found = [
            r
            for r in self.runs + self.hidden
            if r.algorithm == self.reference and (r.data_label, r.k, r.task) == wanted
        ]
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
