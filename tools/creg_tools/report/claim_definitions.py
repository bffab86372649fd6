"""The declarative form of a claim (docs/claims.md), parsed and checked."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from creg_tools.report.comparison import DISTANCES
from creg_tools.report.json_input import Node
from creg_tools.report.results import STUDY_KINDS, TASKS, Run

_COMPARISONS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}
_QUERY_MEASURES = ("qps", DISTANCES)
_RATIO_MEASURES = (
    *_QUERY_MEASURES,
    "build_speed",
    "build_peak_bytes",
    "search_peak_bytes",
    "file_bytes",
)
_GROWTH_MEASURES = ("insert_time", "query_time", DISTANCES)
# A claim can be judged on each method's own program, and on the graphs under one search code.
VIEWS = ("programs", "graphs")
_PART_KEYS = ("title", "test", "where", "paper", "expect", "datasets", "informative", "as")
# Per test: the keys that it needs, then those that it may have.
_TEST_KEYS = {
    "ratio": (("measure", "subject", "rivals"), ("recall",)),
    "best_lead": (("subject", "rivals", "recall"), ("measure",)),
    "lead_by_lid": (("subject", "rivals", "recall"), ("measure",)),
    "closer": (("subject", "rivals", "recall"), ("measure",)),
    "ranking": (("algorithms", "versus", "recall"), ("measure",)),
    "growth": (("measure", "subject"), ("recall", "extrapolate_to")),
}


@dataclass(frozen=True)
class Bounds:
    limits: tuple[tuple[str, float], ...] = ()

    def accepts(self, value: float) -> bool:
        return all(_COMPARISONS[name](value, limit) for name, limit in self.limits)

    def excludes(self, low: float, high: float) -> bool:
        """Whether no value between `low` and `high` is accepted."""
        return any(
            not _COMPARISONS[name](low, limit) and not _COMPARISONS[name](high, limit)
            for name, limit in self.limits
        )

    def __str__(self) -> str:
        return " and ".join(f"{name.replace('_', ' ')} {limit:g}" for name, limit in self.limits)


@dataclass(frozen=True)
class Selector:
    """Which runs are meant. An empty field matches every run."""

    algorithm: str = ""
    algorithm_prefix: str = ""
    study: str = ""
    task: str = ""
    k: int | None = None
    group: str = ""
    lid: Bounds | None = None
    whatever_lid: tuple[str, ...] = ()  # Datasets that `lid` does not rule out.
    except_datasets: tuple[str, ...] = ()
    build: tuple[tuple[str, object], ...] = ()
    largest: str = ""
    optional: bool = False  # A rival whose absence leaves no gap.

    def _accepts_lid(self, run: Run) -> bool:
        if self.lid is None or run.dataset.name in self.whatever_lid:
            return True
        return run.dataset.lid is not None and self.lid.accepts(run.dataset.lid)

    def matches(self, run: Run) -> bool:
        return (
            self.algorithm in ("", run.algorithm)
            and run.algorithm.startswith(self.algorithm_prefix)
            and self.study in ("", run.study_kind)
            and self.task in ("", run.task)
            and self.k in (None, run.k)
            and self.group in ("", run.group)
            and self._accepts_lid(run)
            and run.dataset.name not in self.except_datasets
            and all(run.build_parameters.get(key, value) == value for key, value in self.build)
        )

    def pick(self, runs: Iterable[Run]) -> Run | None:
        def size(run: Run) -> float:
            value = run.build_parameters.get(self.largest)
            # A failed run may have lost its parameters, and may have been the largest.
            return value if isinstance(value, int | float) else float("inf") if run.failed else -1

        matching = [run for run in runs if self.matches(run)]
        return max(matching, key=size, default=None) if self.largest else next(iter(matching), None)

    @property
    def name(self) -> str:
        return self.algorithm or f"{self.algorithm_prefix}…"


@dataclass(frozen=True)
class Expectation:
    paper: str
    bounds: Bounds | None
    general: bool = False  # The paper gives figures for other datasets; this is their direction.


@dataclass(frozen=True)
class Part:
    title: str
    test: str
    measure: str
    recalls: tuple[float, ...]
    versus: Selector
    subject: Selector
    rivals: tuple[Selector, ...]  # A ranking's algorithms, too.
    extrapolate_to: float | None
    default: Expectation
    by_dataset: dict[str, Expectation]
    informative: bool
    view: str  # One of VIEWS, or empty if the part counts for both.

    def counts_for(self, view: str) -> bool:
        return self.view in ("", view)

    def rivals_in(self, arena: Sequence[Run]) -> list[Selector]:
        """An optional rival is left out where it was not run, unless no other would be left."""
        due = [rival for rival in self.rivals if not rival.optional or rival.pick(arena)]
        return due or list(self.rivals)

    def expectation(self, run: Run, subsets_count: bool = False) -> Expectation:
        whole = subsets_count or not run.on_subset
        return self.by_dataset.get(run.dataset.name, self.default) if whole else self.default


@dataclass(frozen=True)
class Claim:
    statement: str
    parts: tuple[Part, ...]

    @property
    def views(self) -> tuple[str, ...]:
        """The views that its parts count for, if any part names one."""
        if not any(part.view for part in self.parts):
            return ()
        return tuple(view for view in VIEWS if any(part.counts_for(view) for part in self.parts))


def _filled_list(node: Node) -> list[Node]:
    return node.elements() or node.fail("expected a list that is not empty")


def _bounds(node: Node) -> Bounds:
    node.allow_only(_COMPARISONS)
    limits = {name: limit.number() for name, limit in node.members().items()}
    if not limits:
        node.fail(f"expected at least one of {', '.join(_COMPARISONS)}")
    floors = [limits[name] for name in ("above", "at_least") if name in limits]
    ceilings = [limits[name] for name in ("below", "at_most") if name in limits]
    if floors and ceilings and max(floors) >= min(ceilings):
        node.fail("the lower bound must be less than the upper bound")
    return Bounds(tuple(limits.items()))


def _where(node: Node) -> Selector:
    node.allow_only(
        ("study", "task", "k", "group", "lid", "whatever_lid", "except_datasets", "build")
    )
    return Selector(
        study=node["study"].choice(STUDY_KINDS, ""),
        task=node["task"].choice(TASKS, ""),
        k=node["k"].optional_count(1),
        group=node["group"].text(""),
        lid=_bounds(node["lid"]) if node["lid"].present else None,
        whatever_lid=tuple(name.text() for name in node["whatever_lid"].elements()),
        except_datasets=tuple(name.text() for name in node["except_datasets"].elements()),
        build=tuple(node["build"].mapping().items()),
    )


def _contender(node: Node, where: Selector) -> Selector:
    if isinstance(node.value, str):
        return replace(where, algorithm=node.text() or node.fail("the name is empty"))
    node.allow_only(("algorithm", "algorithm_prefix", "largest", "task", "optional"))
    name, prefix = node["algorithm"].text(""), node["algorithm_prefix"].text("")
    if bool(name) == bool(prefix):
        node.fail("expected either algorithm or algorithm_prefix")
    return replace(
        where,
        algorithm=name,
        algorithm_prefix=prefix,
        largest=node["largest"].text(None if prefix else ""),
        task=node["task"].choice(TASKS, where.task),
        optional=node["optional"].flag(),
    )


def _recalls(node: Node, test: str, measure: str) -> tuple[float, ...]:
    if measure not in (*_QUERY_MEASURES, "query_time"):
        return node.fail(f"does not apply to {measure}") if node.present else ()
    listed = _filled_list(node) if isinstance(node.value, list) else [node]
    recalls = tuple(recall.number(0, 1) for recall in listed)
    if test == "growth" and recalls not in ((0.95,), (0.99,)):
        node.fail("expected 0.95 or 0.99")
    return recalls


def _expectation(node: Node) -> Expectation:
    node.allow_only(("paper", "expect"))
    return Expectation(node["paper"].text(), _bounds(node["expect"]))


def _part(node: Node) -> Part:
    test = node["test"].choice(_TEST_KEYS)
    required, optional = _TEST_KEYS[test]
    common = [key for key in _PART_KEYS if test != "ranking" or key not in ("expect", "datasets")]
    node.allow_only([*common, *required, *optional])
    for key in required:
        if not node[key].present:
            node[key].fail(f"is missing; a {test} test needs it")
    measures = {"ratio": _RATIO_MEASURES, "growth": _GROWTH_MEASURES}.get(test, _QUERY_MEASURES)
    measure = node["measure"].choice(measures, "qps")
    where = _where(node["where"])
    listed = node["algorithms" if test == "ranking" else "rivals"]
    rivals = [] if test == "growth" else [_contender(n, where) for n in _filled_list(listed)]
    if test == "closer" and len(rivals) != 2:
        listed.fail("expected two: the one that should be nearer, then the other")
    if test == "ranking" and (len(rivals) < 2 or not all(rival.algorithm for rival in rivals)):
        listed.fail("expected at least two names")
    subject = where if test == "ranking" else _contender(node["subject"], where)
    if subject.optional:
        node["subject"].fail("only a rival can be optional")
    if test in ("closer", "ranking") and any(rival.optional for rival in rivals):
        listed.fail(f"a {test} test needs them all, so none can be optional")
    by_dataset = {name: _expectation(entry) for name, entry in node["datasets"].members().items()}
    needs_bounds = node["expect"].present or not (by_dataset or test == "ranking")
    bounds = _bounds(node["expect"]) if needs_bounds else None
    return Part(
        title=node["title"].text(),
        test=test,
        measure=measure,
        recalls=_recalls(node["recall"], test, measure),
        versus=_where(node["versus"]),
        subject=subject,
        rivals=tuple(rivals),
        extrapolate_to=node["extrapolate_to"].optional_number(2),
        default=Expectation(node["paper"].text(), bounds, general=bool(by_dataset and bounds)),
        by_dataset=by_dataset,
        informative=node["informative"].flag(),
        view=node["as"].choice(VIEWS, ""),
    )


def _claim(node: Node) -> Claim:
    node.allow_only(("statement", "parts"))
    parts = tuple(map(_part, _filled_list(node["parts"])))
    if all(part.informative for part in parts):
        node["parts"].fail("every part is informative, so nothing decides the claim")
    claim = Claim(node["statement"].text(), parts)
    for view in claim.views:
        if all(part.informative for part in parts if part.counts_for(view)):
            node["parts"].fail(f"every part is informative as {view}, so nothing decides that")
    return claim


def parse_claims(node: Node) -> list[Claim]:
    return [_claim(claim) for claim in node.elements()]
