"""Tells a reader how sharp a race's ratios are, why it ended, and what disturbed it."""

from collections.abc import Sequence

from creg_tools.report import formatting
from creg_tools.report.results import Run, Timing


def _ending(timing: Timing) -> str:
    rounds = f"{timing.rounds} round{'' if timing.rounds == 1 else 's'}"
    if timing.half_width is None:
        return f"Timed in {rounds}."
    within = f"within ±{formatting.percent(timing.half_width)}"
    if timing.precision is None:
        return f"The config asked for {rounds}; they put the ratios {within}."
    goal = f"{100 * timing.precision:g}%"
    if timing.stopped_by == "time_limit":
        return (
            f"The time limit was spent after {rounds}, with the ratios {within}; the goal was "
            f"{goal}. Raise time_limit_seconds to go on."
        )
    if timing.stopped_by == "verdict":
        return f"The verdict was clear after {rounds}, with the ratios {within}."
    return f"The precision of {goal} was reached after {rounds}: the ratios are {within}."


def warnings(runs: Sequence[Run]) -> list[str]:
    """The runs are those of one race."""
    found = []
    if busy := next((run.timing for run in runs if run.timing and run.timing.too_busy), None):
        found.append(
            f"the machine was too busy. Other work pre-empted {busy.preempted_turns} of "
            f"{busy.turns} turns, so the speeds are too low and their ratios unsure. Measure again "
            "on an idle core."
        )
    if names := dict.fromkeys(run.algorithm for run in runs if run.build.too_busy):
        found.append(
            f"the machine was too busy while it built {', '.join(names)}, so that took too long. "
            "--rebuild times it again."
        )
    if names := dict.fromkeys(
        r.algorithm for r in runs if r.timing and not r.timing.fresh_processes
    ):
        found.append(
            f"{', '.join(names)} stayed in one process, being too slow to build or load for every "
            "round. The intervals miss that process's luck with memory, which can be a few percent."
        )
    return found


def timing_notes(runs: Sequence[Run]) -> list[str]:
    """The runs are those of one dataset and k."""
    endings = {
        run.origin.race: ("The late race: " if run.late else "") + _ending(run.timing)
        for run in runs
        if run.timing
    }
    return [*endings.values(), *(f"Warning: {warning}" for warning in warnings(runs))]
