"""What a gate finds."""

from dataclasses import dataclass, field
from enum import Enum

from creg_tools.report.results import TASKS, Run


class GateError(Exception):
    """The gate could not do its work; the message is meant for the user."""


class Verdict(Enum):
    OK = "ok"
    ALARM = "alarm"
    UNJUDGED = "not judged"


@dataclass(frozen=True)
class Check:
    case: str
    measure: str
    verdict: Verdict
    change: str  # Short, for the table.
    detail: str = ""


@dataclass
class Outcome:
    title: str
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def alarms(self) -> list[Check]:
        return [check for check in self.checks if check.verdict is Verdict.ALARM]


def alarm_if(condition: bool) -> Verdict:
    return Verdict.ALARM if condition else Verdict.OK


def case_of(run: Run, algorithm: str = "") -> str:
    """Tells a run from every other of its results file."""
    study = run.study if run.study != run.study_kind else ""
    race = [study, run.group, run.data_label, f"{TASKS[run.task]} k={run.k}"]
    return f"{', '.join(filter(None, race))}: {algorithm or run.algorithm}"


def failure(run: Run) -> Check:
    return Check(case_of(run), "run", Verdict.ALARM, "failed", run.error)
