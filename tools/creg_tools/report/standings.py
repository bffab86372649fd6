"""Where crEG stands against its strongest rival in each case, for results that hold deglib."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum

from creg_tools.estimation import intervals
from creg_tools.estimation.intervals import Estimate
from creg_tools.report import formatting
from creg_tools.report.comparison import Comparison, compare
from creg_tools.report.results import Results, Run, group_runs
from creg_tools.report.table import Cell, Column, Table

_KINDS = ("anns", "exploration")

_Test = Callable[[Run], bool]


class Measure(Enum):
    FLOAT_SEARCH = "Search in float32, against deglib"
    CODES_AGAINST_HNSWLIB = "Search on codes, against hnswlib"
    CODES_AGAINST_ALL = "Search on codes, against all others"
    EXPLORATION = "Exploration in float32, against deglib"
    BUILD = "Building an EG, against deglib"
    SEARCH_AFTER_BUILD = "Searching that EG"
    REFINEMENT = "Refining to deglib's average neighbour distance"
    THREADED_BUILD = "Building on two threads"
    SEARCH_AFTER_THREADED_BUILD = "Searching what they built"


@dataclass(frozen=True)
class Standing:
    measure: Measure
    ours: Run
    rival: Run
    comparison: Comparison


def _speed(
    measure: Measure, race: list[Run], is_ours: _Test, is_rival: _Test
) -> Iterator[Standing]:
    """Our fastest against the rival that leaves it the lowest ratio."""
    recall = 0.99 if race[0].task == "search" else 0.95

    def ratio(standing: Standing) -> float:
        if standing.comparison.ratio:
            return standing.comparison.ratio.value
        return 0 if standing.comparison.subject_falls_short else float("inf")

    rivals = list(filter(is_rival, race))
    worst_cases = [
        min(
            (Standing(measure, ours, r, compare(ours, r, "qps", recall)) for r in rivals), key=ratio
        )
        for ours in race
        if is_ours(ours) and rivals
    ]
    if worst_cases:
        yield max(worst_cases, key=ratio)


def _with(run: Run, race: list[Run], **changed: object) -> Run | None:
    """The run that differs from `run` in just these build parameters."""
    wanted = run.build_parameters | changed
    same = (r for r in race if r.type == run.type and r.build_parameters == wanted)
    return next((other for other in same if other is not run), None)


def _is_float(kind: str) -> _Test:
    return lambda run: run.type == kind and not run.quantised


def _is_plain_eg(kind: str) -> _Test:
    def test(run: Run) -> bool:
        given = run.build_parameters
        plain = given.get("threads", 1) == 1 and not given.get("prune")
        return _is_float(kind)(run) and plain and not given.get("refine_iterations")

    return test


def _is_timed_well(run: Run) -> bool:
    """Whether its build time may enter a ratio. Schema 1 has single timings only."""
    return bool(run.build.repeats) or run.timing is None


def _refinement(race: list[Run]) -> Iterator[Standing]:
    def seconds(run: Run) -> Estimate | None:
        """Of the refinement alone. Each timing of a later stage includes one of the first."""
        start = _with(run, race, refine_iterations=0)
        if not start or not start.build.seconds or not run.build.seconds:
            return None
        stages = list(zip(run.build.repeats, start.build.repeats, strict=False))
        own = [
            whole - first for whole, first in stages or [(run.build.seconds, start.build.seconds)]
        ]
        return intervals.mean_time(own) if min(own) > 0 and _is_timed_well(run) else None

    for rival in filter(_is_float("deglib"), race):
        goal, theirs = rival.graph["average_neighbor_distance"], seconds(rival)
        if goal is None or not theirs:
            continue
        reaching = [
            (ours, run)
            for run in filter(_is_float("creg"), race)
            if (ours := seconds(run))
            and (reached := run.graph["average_neighbor_distance"]) is not None
            and reached <= goal
        ]
        measure = Measure.REFINEMENT
        if reaching:
            ours, run = min(reaching, key=lambda pair: pair[0].value)
            ratio = intervals.independent_ratio(theirs, ours)
            yield Standing(measure, run, rival, Comparison(ratio, is_floor=True))
        elif run_short := next(filter(_is_float("creg"), race), None):
            yield Standing(measure, run_short, rival, Comparison(None, ("not reached",)))


def _build_speed(measure: Measure, ours: Run, rival: Run) -> Iterator[Standing]:
    if _is_timed_well(ours) and _is_timed_well(rival):
        yield Standing(measure, ours, rival, compare(ours, rival, "build_speed", None))


def _building(race: list[Run]) -> Iterator[Standing]:
    for eg in _speed(
        Measure.SEARCH_AFTER_BUILD, race, _is_plain_eg("creg"), _is_plain_eg("deglib")
    ):
        # Its quickest build, though another of its graphs may be the one that searches best.
        rivals = filter(_is_plain_eg("deglib"), race)
        quickest = min(rivals, key=lambda run: run.build.seconds or float("inf"))
        yield from _build_speed(Measure.BUILD, eg.ours, quickest)
        yield eg
        yield from _refinement(race)


def _threads(race: list[Run]) -> Iterator[Standing]:
    for one in filter(_is_plain_eg("creg"), race):
        if two := _with(one, race, threads=2):
            yield from _build_speed(Measure.THREADED_BUILD, two, one)
            yield Standing(
                Measure.SEARCH_AFTER_THREADED_BUILD, two, one, compare(two, one, "qps", 0.99)
            )


def _standings(race: list[Run]) -> Iterator[Standing]:
    def is_coded(run: Run) -> bool:
        return run.type == "creg" and run.quantised

    floats = _is_float("creg"), _is_float("deglib")
    if race[0].task != "search":
        yield from _speed(Measure.EXPLORATION, race, *floats)
        return
    if any(map(is_coded, race)):
        yield from _speed(Measure.FLOAT_SEARCH, race, *floats)
        yield from _speed(
            Measure.CODES_AGAINST_HNSWLIB, race, is_coded, lambda r: "hnswlib" in r.type
        )
        yield from _speed(Measure.CODES_AGAINST_ALL, race, is_coded, lambda r: r.type != "creg")
    yield from _building(race)
    yield from _threads(race)


def _rows(measure: Measure, standings: list[Standing]) -> Iterator[list[Cell]]:
    for one in standings:
        ratio = one.comparison.ratio
        floor = "at least " if one.comparison.is_floor else ""
        yield [
            *map(Cell, (measure.value, one.ours.data_label, str(one.ours.k))),
            *map(Cell, (one.ours.algorithm, one.rival.algorithm)),
            Cell(floor + formatting.with_interval(ratio), ratio.value) if ratio else Cell("none"),
            Cell("; ".join(one.comparison.remarks)),
            Cell(formatting.distances(one.comparison.distances)),
        ]
    values = [one.comparison.ratio.value for one in standings if one.comparison.ratio]
    # A mean that left out a case without a ratio would flatter.
    if len(values) == len(standings) > 1:
        mean = statistics.geometric_mean(values)
        empty = [Cell("")] * 3
        total = Cell(formatting.number(mean), mean, bold=True)
        yield [Cell(measure.value), Cell("geometric mean"), *empty, total, Cell(""), Cell("")]


def standings_by_measure(results: Results) -> dict[Measure, list[Standing]]:
    runs = [run for run in results.runs if not run.failed and run.study_kind in _KINDS]
    races = group_runs(runs, lambda run: (run.study, run.data_label, run.k, run.task)).values()
    by_measure: dict[Measure, list[Standing]] = {}
    if any(run.type == "deglib" for run in runs):
        for standing in (standing for race in races for standing in _standings(race)):
            by_measure.setdefault(standing.measure, []).append(standing)
    return by_measure


def standings_table(results: Results) -> Table:
    by_measure = standings_by_measure(results)
    heads = ("Measure", "Dataset", "k", "Ours", "Rival", "Ratio", "Remarks", "Distances a query")
    return Table(
        "crEG against its strongest rival, case by case",
        [Column(head, numeric=head in ("k", "Ratio")) for head in heads],
        [row for measure, standings in by_measure.items() for row in _rows(measure, standings)],
        ["Above 1, crEG is faster. Search is read at recall 0.99, and exploration at 0.95."],
    )
