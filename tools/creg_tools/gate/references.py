"""`creg regress`: a study's counts against a file of references."""

import json
import shlex
from collections.abc import Sequence
from pathlib import Path

from creg_tools.gate.checks import Check, GateError, Outcome, Verdict, case_of, failure
from creg_tools.gate.counts import MEASURES, Readings, counts_of
from creg_tools.gate.speed import show_ratio
from creg_tools.report.json_input import read_object
from creg_tools.report.output_files import write_atomically
from creg_tools.report.results import Results, Run

VERSION = 1
References = dict[str, dict[str, Readings]]  # By case, then by measure.


def read(path: Path) -> References:
    root = read_object(path)
    if root["version"].count(1) > VERSION:
        root["version"].fail("was written by a newer creg")
    references: References = {}
    for case, node in root["cases"].members().items():
        node.allow_only([measure.name for measure in MEASURES])
        references[case] = {
            measure: {place: value.number() for place, value in readings.members().items()}
            for measure, readings in node.members().items()
        }
    return references


def _guarded(results: Results) -> list[Run]:
    """The study's reference is only a yardstick, and changes with the system's library."""
    return [
        run
        for study in results.studies
        for run in study.runs
        if run.type == "creg" or run.algorithm != study.reference
    ]


def write(path: Path, results: Results) -> None:
    for run in _guarded(results):
        if run.failed:
            raise GateError(f"{case_of(run)} failed, so {path} is left as it was: {run.error}")
    content = {
        "version": VERSION,
        "instruction_set": results.provenance.get("instruction_set"),
        "cases": {case_of(run): counts_of(run) for run in _guarded(results)},
    }
    write_atomically(path, json.dumps(content, indent=1).encode() + b"\n")


def _unmatched(case: str, measure: str, detail: str) -> Check:
    return Check(case, measure, Verdict.ALARM, "unmatched", detail)


def _check_run(run: Run, expected: dict[str, Readings] | None) -> list[Check]:
    case, found = case_of(run), counts_of(run)
    if run.failed:
        return [failure(run)]
    if expected is None:
        return [_unmatched(case, "run", "it has no reference")]
    checks = []
    for measure in MEASURES:
        before, after = expected.get(measure.name, {}), found.get(measure.name, {})
        if before.keys() != after.keys():
            checks.append(_unmatched(case, measure.name, "the reference has other settings"))
        elif before:
            checks.append(measure.judge(case, before, after, both_ways=True))
    return checks


def check(results: Results, references: References, command: Sequence[str]) -> Outcome:
    """`command` is the user's own, for the advice."""
    outcome = Outcome("Changes from the references")
    yardsticks = {study.name: study.reference for study in results.studies}
    left = dict(references)
    for run in _guarded(results):
        outcome.checks += _check_run(run, left.pop(case_of(run), None))
        if ratio := run.target(0.99 if run.task == "search" else 0.95).ratio:
            shown = show_ratio(ratio)
            measure = f"QPS over {yardsticks[run.study]}"
            outcome.checks.append(Check(case_of(run), measure, Verdict.UNJUDGED, shown, shown))
    outcome.checks += [_unmatched(case, "run", "the study no longer has it") for case in left]
    if any(check.verdict is Verdict.UNJUDGED for check in outcome.checks):
        outcome.notes.append("QPS is at recall 0.99, or 0.95 for exploration.")
    racing = "--against GIT_REF"
    if configs := [word for word in command if word.startswith("--config=")]:
        racing = f"{shlex.join(configs)} --baseline OLD --candidate NEW"
    outcome.notes.append(f"Speed is not judged here; `creg regress {racing}` does that.")
    if outcome.alarms:
        update = shlex.join([*command, "--update"])
        outcome.notes.append(f"If the change is meant, `{update}` records it.")
    return outcome
