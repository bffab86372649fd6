"""`creg regress --baseline` and `--against`: judges pairs that were timed in one race."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from creg_tools.estimation import intervals
from creg_tools.estimation.curves import Matchup, at_nearest_recalls
from creg_tools.gate import counts, speed
from creg_tools.gate.checks import Check, GateError, Outcome, Verdict, alarm_if, case_of, failure
from creg_tools.report import formatting, timing_notes
from creg_tools.report.comparison import distances_of
from creg_tools.report.results import Results, Run

TWIN_SUFFIX = ", other worker"  # As `creg run --other-worker` names them.
_CHURNED_SUFFIX = ", churned"


@dataclass(frozen=True)
class Pair:
    baseline: Run
    candidate: Run


def _pairs(results: Results, baseline_of: dict[str, str]) -> list[Pair]:
    """`baseline_of` holds names. A streaming study has each a second time, churned."""
    churned = {new + _CHURNED_SUFFIX: old + _CHURNED_SUFFIX for new, old in baseline_of.items()}
    names = baseline_of | churned
    by_case = {case_of(run): run for run in results.runs}
    return [
        Pair(baseline, run)
        for run in results.runs
        if run.algorithm in names and (baseline := by_case.get(case_of(run, names[run.algorithm])))
    ]


def named_pairs(results: Results, baseline: str, candidate: str) -> list[Pair]:
    return _pairs(results, {candidate: baseline})


def twins(results: Results) -> list[Pair]:
    return _pairs(results, {run.algorithm: run.algorithm + TWIN_SUFFIX for run in results.runs})


def _recall(pair: Pair, tolerance: float) -> Check:
    """The candidate must reach as far towards the highest target. Where both ran the same list of
    settings, it must keep up at each; other settings say nothing by their names."""
    runs = pair.baseline, pair.candidate
    before, after = (
        {"the end of the curve": min(run.readings.highest_recall, max(speed.TARGETS))}
        for run in runs
    )
    if [p.full_setting for p in runs[0].points] == [p.full_setting for p in runs[1].points]:
        for old, new in zip(runs[0].points, runs[1].points, strict=True):
            if old.queries == new.queries:  # A slow setting may be scored on fewer.
                place = formatting.settings(new.full_setting) or "its one setting"
                before[place], after[place] = old.recall or 0, new.recall or 0
    measure = replace(counts.RECALL, tolerance=tolerance)
    return measure.judge(case_of(pair.candidate), before, after, both_ways=False)


def _speed(case: str, target: float, matchup: Matchup, tolerance: float) -> Check:
    ratio = matchup.speed_ratio
    assert ratio
    recalls = dict.fromkeys(
        formatting.recall(side.recall) for side in (matchup.ours, matchup.theirs)
    )
    shown = speed.show_ratio(ratio, 3)
    place = " against ".join(recalls)
    detail = f"{shown} times as much, at recall {place}; the tolerance is {tolerance:g}"
    # The estimate must be beyond the tolerance, and the loss itself beyond doubt.
    verdict = alarm_if(ratio.value < 1 - tolerance and ratio.high < 1)
    return Check(case, speed.qps_measure(target), verdict, shown, detail)


def _checks(pair: Pair, tolerance: float) -> Iterator[Check]:
    old, new, case = pair.baseline, pair.candidate, case_of(pair.candidate)
    yield _recall(pair, tolerance)
    matchups = at_nearest_recalls(new.readings, old.readings, speed.TARGETS)
    for target, matchup in matchups.items():
        yield _speed(case, target, matchup, tolerance)
    if distances := distances_of(new, old, max(m.ours.recall for m in matchups.values())):
        shown = formatting.distances(distances)
        yield Check(case, "distances", Verdict.UNJUDGED, shown, shown)
    if (before := old.build.time) and (after := new.build.time) and after.interval:
        ratio = intervals.independent_ratio(after, before)
        yield speed.judge_beyond_margin(
            case, speed.BUILD_TIME, ratio, f"of {len(after.rounds)} builds"
        )


def judge(pairs: Sequence[Pair], title: str, tolerance: float, command: Sequence[str]) -> Outcome:
    """`command` is the user's own, for the advice."""
    outcome = Outcome(title)
    for pair in pairs:
        old, new, case = pair.baseline, pair.candidate, case_of(pair.candidate)
        if new.failed:
            outcome.checks.append(failure(new))
        elif old.failed:
            outcome.warnings.append(
                f"{case_of(old)} failed, so nothing is judged there: {old.error}"
            )
        else:
            outcome.checks += _checks(pair, tolerance)
            outcome.warnings += [f"{case}: {text}" for text in timing_notes.warnings([old, new])]
            if new.timing and new.timing.stopped_by == "time_limit":
                outcome.warnings.append(
                    f"{case}: the time limit was spent before the ratio was sharp, so a small loss "
                    f"may have passed. Raise time_limit_seconds in the config, and run "
                    f"`{shlex.join(command)}` again."
                )
    if not outcome.checks:
        raise GateError("; ".join(["nothing could be compared", *outcome.warnings]))
    outcome.notes.append("Ratios are the candidate's over the baseline's, with 95% intervals.")
    if outcome.alarms:
        looser = [word for word in command if not word.startswith("--tolerance=")]
        outcome.notes.append(
            f"`{shlex.join(command)}` repeats this race. To accept a loss that is meant, run "
            f"`{shlex.join(looser)} --tolerance=SHARE`."
        )
    return outcome
