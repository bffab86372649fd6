"""`creg regress --against`: this code and another commit's, in turns on one core.

A process keeps its luck with pages and caches for life, so rounds within one are not independent.
The interval is therefore over trials, each with new builds and new processes.
"""

import statistics
import sys
from collections.abc import Callable, Iterator

from creg_tools.gate import speed
from creg_tools.gate.checks import GateError, Outcome, case_of, failure
from creg_tools.report import estimate
from creg_tools.report.comparison import qps_at
from creg_tools.report.results import Results, Run

TWIN_SUFFIX = ", other worker"  # As `creg run --other-worker` names them.
MIN_TRIALS = 6
MAX_TRIALS = 15


def _pairs(results: Results) -> list[tuple[Run, Run]]:
    """New, then old."""
    by_case = {case_of(run): run for run in results.runs}
    twins = ((run, by_case.get(case_of(run) + TWIN_SUFFIX)) for run in results.runs)
    return [(new, old) for new, old in twins if old]


def _ratios(new: Run, old: Run) -> Iterator[tuple[str, float]]:
    for target, recall in speed.common_recalls(new, old).items():
        ours, theirs = qps_at(new, recall), qps_at(old, recall)
        if ours and theirs:
            yield speed.qps_measure(target), estimate.paired_ratio(ours, theirs).value
    if new.build.seconds and old.build.seconds:
        yield speed.BUILD_TIME, new.build.seconds / old.build.seconds


def _unfit(pairs: list[tuple[Run, Run]], outcome: Outcome) -> None:
    for new, old in pairs:
        if new.failed:
            outcome.checks.append(failure(new))
        elif old.failed:
            outcome.warnings.append(f"{case_of(new)} failed in the other commit: {old.error}")
        elif not speed.common_recalls(new, old):
            outcome.checks.append(speed.judge_apart(case_of(new), old, new))


def race(trial: Callable[[], Results], name: str) -> Outcome:
    outcome = Outcome(f"This code over {name}")
    samples: dict[tuple[str, str], list[float]] = {}
    for number in range(1, MAX_TRIALS + 1):
        print(f"Trial {number} of {MIN_TRIALS} to {MAX_TRIALS}", file=sys.stderr)
        pairs = _pairs(trial())
        builds = set()
        for new, old in pairs:
            for measure, ratio in [] if new.failed or old.failed else _ratios(new, old):
                build = (new.data_label, str(new.build_parameters), new.build.seconds)
                if measure == speed.BUILD_TIME:
                    if build in builds:  # Another race of the same index.
                        continue
                    builds.add(build)
                samples.setdefault((case_of(new), measure), []).append(ratio)
        # It may pass early, but raises an alarm on speed only after all trials.
        suspect = any(speed.is_worse(key[1], statistics.median(v)) for key, v in samples.items())
        broken = any(new.failed for new, _ in pairs)
        if broken or not samples or (number >= MIN_TRIALS and not suspect):
            break
    _unfit(pairs, outcome)
    if not samples and not outcome.checks:
        raise GateError("; ".join(["nothing could be compared", *outcome.warnings]))
    for (case, measure), ratios in samples.items():
        if len(ratios) >= MIN_TRIALS:
            detail = f"over {len(ratios)} trials"
            outcome.checks.append(
                speed.judge_ratio(case, measure, estimate.from_rounds(ratios), detail)
            )
    outcome.notes.append(f"Medians of {number} trials, with their 95% intervals.")
    return outcome
