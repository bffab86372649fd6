"""`creg compare`: two results files that were measured apart."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import Curve, Matchup, at_common_recall, at_nearest_recalls
from creg_tools.estimation.intervals import Estimate
from creg_tools.gate import counts, speed
from creg_tools.gate.checks import Check, Outcome, Verdict, case_of, failure
from creg_tools.report import formatting
from creg_tools.report.json_input import InputError
from creg_tools.report.results import Results, Run

# How far one machine's speed has been seen to move between runs of the same code.
DRIFT = 1.35
# A single timing has no interval of its own, and gets this factor either way.
SINGLE_TIMING_ERROR = 1.5
MIN_BUILD_SECONDS = 1
_SETUP = ("hardware_config", "instruction_set", "compiler", "flags", "huge_pages")

Pair = tuple[Run, Run]  # Of A, then of B.


def _differences(a: Results, b: Results, pairs: list[Pair]) -> Iterator[str]:
    facts = [(key, a.provenance.get(key), b.provenance.get(key)) for key in ("cpu", *_SETUP)]
    seeds = [{study.name: study.seed for study in results.studies} for results in (a, b)]
    for old, new in pairs:
        facts += [
            ("cpu", old.cpu or a.provenance.get("cpu"), new.cpu or b.provenance.get("cpu")),
            (f"the dataset {old.dataset.name}", old.dataset.checksum, new.dataset.checksum),
            ("the seed", seeds[0][old.study], seeds[1][new.study]),
            (f"the library of {old.algorithm}", old.library, new.library),
        ]
        facts += [
            (f"{key} of {old.algorithm}", value, new.build_parameters.get(key, value))
            for key, value in old.build_parameters.items()
        ]
    for what, before, after in facts:
        if before != after:
            first, second = map(formatting.json_value, (before, after))
            yield f"{what} differs: {first} in A, {second} in B"


def _apart(new: Estimate, old: Estimate) -> Estimate:
    ratio = intervals.unpaired_ratio(new, old)
    allowed = (ratio.value / SINGLE_TIMING_ERROR, ratio.value * SINGLE_TIMING_ERROR)
    return replace(ratio, interval=ratio.interval or allowed)


def _matchups(old: Run, new: Run) -> dict[float, Matchup]:
    """By target, wherever the two have a recall in common, or nearly."""
    return {
        target: matchup
        for target, matchup in at_nearest_recalls(new.readings, old.readings, speed.TARGETS).items()
        if abs(matchup.ours.recall - matchup.theirs.recall) <= counts.RECALL.tolerance
    }


def _speeds(old: Run, new: Run) -> dict[float, tuple[str, Estimate]]:
    """By target: where it was read, and B over A."""
    return {
        target: (f"at recall {formatting.recall(matchup.ours.recall)}", _apart(after, before))
        for target, matchup in _matchups(old, new).items()
        if (after := matchup.ours.qps) and (before := matchup.theirs.qps)
    }


def _drift(pair: Pair, pairs: list[Pair], reference: str) -> float:
    """How much slower the machine may be in B, by the race's reference; for that, by the others."""
    run = pair[1]
    race = [other for other in pairs if case_of(other[1], "-") == case_of(run, "-")]
    yardsticks = [
        (old, new)
        for old, new in race
        if new.algorithm == reference and new.type != "creg" and old.library == new.library
    ]
    if pair in yardsticks:
        yardsticks = [other for other in race if other != pair]
    ratios = [ratio.value for other in yardsticks for _, ratio in _speeds(*other).values()]
    return min(1, max(1 / DRIFT, statistics.median(ratios))) if ratios else 1 / DRIFT


def _distances(old: Run, new: Run) -> tuple[counts.Readings, counts.Readings]:
    before, after = {}, {}
    for timed in _matchups(old, new).values():
        if counted := at_common_recall(
            old.readings, new.readings, timed.ours.recall, Curve.counts_at
        ):
            place = f"recall {formatting.recall(counted.ours.recall)}"
            before[place] = counted.ours.distance_computations or 0.0
            after[place] = counted.theirs.distance_computations or 0.0
    return before, after


def _counts(old: Run, new: Run) -> Iterator[Check]:
    case = case_of(new)
    before, after = counts.counts_of(old), counts.counts_of(new)
    # A slow setting is scored on the queries that it had time for, which may be others.
    scored = {formatting.settings(point.full_setting): point.queries for point in old.points}
    before[counts.RECALL.name] = {
        place: before[counts.RECALL.name][place]
        for point in new.points
        if (place := formatting.settings(point.full_setting)) in before.get(counts.RECALL.name, {})
        and scored[place] == point.queries
    }
    before[counts.DISTANCES.name], after[counts.DISTANCES.name] = _distances(old, new)
    for run, found in ((old, before), (new, after)):
        # What falls short of a target that A reached has no speed there to compare.
        best = max((point.recall or 0.0 for point in run.points), default=0.0)
        reach = {"the end of the curve": min(best, max(speed.TARGETS))}
        found[counts.RECALL.name] = {**found.get(counts.RECALL.name, {}), **reach}
    for measure in counts.MEASURES:
        first, second = before.get(measure.name, {}), after.get(measure.name, {})
        if first.keys() & second.keys():
            yield measure.judge(case, first, second, both_ways=False)


def _clocks(old: Run, new: Run, drift: float) -> Iterator[Check]:
    case = case_of(new)
    for target, (place, ratio) in _speeds(old, new).items():
        # The drift only ever gives B the benefit of the doubt.
        widened = replace(ratio, interval=(ratio.low, ratio.high / drift))
        yield speed.judge_beyond_margin(case, speed.qps_measure(target), widened, place)
    if (before := old.build.seconds) and (after := new.build.seconds):
        times = f"{formatting.duration(before)} became {formatting.duration(after)}"
        # Repeats within one run do not show the drift between two runs, so they are not used.
        ratio = _apart(Estimate(after), Estimate(before))
        check = speed.judge_beyond_margin(case, speed.BUILD_TIME, ratio, times)
        brief = max(before, after) < MIN_BUILD_SECONDS
        yield replace(check, verdict=Verdict.UNJUDGED, change="brief") if brief else check


def compare(a: Results, b: Results, title: str) -> Outcome:
    olds, news = ({case_of(run): run for run in results.runs} for results in (a, b))
    pairs = [(old, news[case]) for case, old in olds.items() if case in news]
    if not pairs:
        raise InputError(f"{title}: they have no study, dataset, k and algorithm in common")
    outcome = Outcome(title, warnings=list(dict.fromkeys(_differences(a, b, pairs))))
    outcome.warnings += [f"only A has {case}" for case in olds if case not in news]
    outcome.warnings += [f"only B has {case}" for case in news if case not in olds]
    if not a.complete:
        outcome.warnings.append("A is unfinished")
    if not b.complete:
        outcome.checks.append(Check("B", "run", Verdict.ALARM, "unfinished", "races are missing"))
    outcome.warnings += [f"{case_of(old)} failed in A" for old, _ in pairs if old.failed]
    outcome.checks += [failure(new) for old, new in pairs if new.failed and not old.failed]

    sound = [(old, new) for old, new in pairs if not old.failed and not new.failed]
    references = {study.name: study.reference for study in b.studies}
    for pair in sound:
        clocks = list(_clocks(*pair, _drift(pair, sound, references[pair[1].study])))
        outcome.checks += [*_counts(*pair), *clocks]
        outcome.warnings += [
            f"{check.case}: {check.measure} is {plain.change}, which may be the machine's doing; "
            "a race of the two, with `creg regress --against` or `--baseline`, can tell"
            for check, plain in zip(clocks, _clocks(*pair, drift=1), strict=True)
            if check.verdict is not plain.verdict
        ]
    outcome.notes.append(
        "Ratios are B over A. QPS intervals allow for the machine's drift; a build time "
        f"gets a factor of {SINGLE_TIMING_ERROR} either way."
    )
    if not outcome.checks:
        raise InputError(f"{title}: all that they have in common failed in A")
    return outcome
