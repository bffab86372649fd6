"""An outcome as text, Markdown and JUnit XML."""

from xml.etree import ElementTree

from creg_tools.gate.checks import Outcome, Verdict
from creg_tools.report.json_input import printable
from creg_tools.report.table import Cell, Column, Table


def as_table(outcome: Outcome) -> Table:
    """A row for each case, and a column for each measure."""
    measures = list(dict.fromkeys(check.measure for check in outcome.checks))
    cells: dict[str, dict[str, Cell]] = {}
    for check in outcome.checks:
        alarm = check.verdict is Verdict.ALARM
        cell = Cell(f"! {check.change}" if alarm else check.change, bold=alarm)
        cells.setdefault(check.case, {})[check.measure] = cell
    judged = sum(check.verdict is not Verdict.UNJUDGED for check in outcome.checks)
    verdict = "FAILED" if outcome.alarms else "Passed"
    notes = [
        *(f"Warning: {warning}" for warning in outcome.warnings),
        *(f"! {check.case}: {check.measure}: {check.detail}" for check in outcome.alarms),
        *outcome.notes,
        f"{verdict}: {len(outcome.alarms)} of {judged} checks raise an alarm.",
    ]
    return Table(
        printable(outcome.title),
        [Column("Case", numeric=False), *map(Column, measures)],
        [[Cell(case), *(row.get(m, Cell("-")) for m in measures)] for case, row in cells.items()],
        list(map(printable, notes)),
    )


def as_junit(outcome: Outcome) -> bytes:
    unjudged = sum(check.verdict is Verdict.UNJUDGED for check in outcome.checks)
    totals = {"tests": len(outcome.checks), "failures": len(outcome.alarms), "skipped": unjudged}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        {"name": printable(outcome.title), **{key: str(n) for key, n in totals.items()}},
    )
    for check in outcome.checks:
        case = ElementTree.SubElement(suite, "testcase", classname=check.case, name=check.measure)
        if check.verdict is not Verdict.OK:
            tag = "failure" if check.verdict is Verdict.ALARM else "skipped"
            ElementTree.SubElement(case, tag, message=check.detail)
    if outcome.warnings:
        warnings = ElementTree.SubElement(suite, "system-err")
        warnings.text = "\n".join(map(printable, outcome.warnings))
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return content + b"\n"
