"""Evaluated claims, for the page, the terminal and the table files."""

from collections import Counter
from collections.abc import Sequence
from html import escape

from creg_tools.report import formatting
from creg_tools.report.claim_definitions import Part
from creg_tools.report.claims import Outcome
from creg_tools.report.findings import Finding, Verdict
from creg_tools.report.table import Cell, Column, Table

_HEADS = (
    "Dataset",
    "Compared",
    "Paper",
    "Needed",
    "Ours",
    "Verdict",
    "Remarks",
    "Distances a query",
)
_VERDICT_PHRASES = {
    Verdict.HOLDS: "holds",
    Verdict.DOES_NOT_HOLD: "does not hold",
    Verdict.UNDECIDED: "is undecided",
    Verdict.NOT_MEASURED: "is not measured",
}
_RULES = (
    "A row holds if its whole interval is within what is needed, and does not hold if all of it is "
    "outside; otherwise it is undecided. A claim holds if every row does, and does not hold if one "
    "row does not. The paper's figures for its own datasets apply only to those; on other data "
    "their general direction is tested."
)


def _tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    tally = ", ".join(f"{kind.value}: {counts[kind]}" for kind in Verdict if counts[kind])
    general = any(finding.expectation.general for finding in findings)
    return tally + ("; by general direction on data that is not the paper's" if general else "")


def _summaries(outcome: Outcome) -> list[str]:
    """The tally of its rows, or one for each way in which it is judged."""
    return [
        f"as {view} it {_VERDICT_PHRASES[outcome.verdict_as(view)]} "
        f"({_tally(outcome.deciding_as(view))})"
        for view in outcome.claim.views
    ] or [f"({_tally(outcome.deciding)})"]


def _texts(finding: Finding) -> dict[str, str]:
    expectation = finding.expectation
    needed = str(expectation.bounds or "") + (" (general direction)" if expectation.general else "")
    texts = (
        *(finding.dataset, finding.compared, expectation.paper, needed, finding.ours),
        *(finding.verdict.value, "; ".join(finding.remarks)),
        formatting.distances(finding.distances) if finding.distances else "",
    )
    return dict(zip(_HEADS, texts, strict=True))


def _part_title(part: Part) -> str:
    title = f"As {part.view}: {part.title}" if part.view else part.title
    return title + (" (for information: no part of the verdict)" if part.informative else "")


def _badge(verdict: Verdict) -> str:
    return f'<span class="verdict {verdict.value.replace(" ", "-")}">{verdict.value}</span>'


def _part_html(part: Part, findings: list[Finding]) -> str:
    def cell(head: str, text: str, verdict: Verdict) -> str:
        content = _badge(verdict) if head == "Verdict" else escape(text)
        return f'<td data-head="{head}">{content}</td>' if text else "<td></td>"

    heads = "".join(f"<th>{head}</th>" for head in _HEADS)
    rows = "".join(
        f"<tr>{''.join(cell(*entry, finding.verdict) for entry in _texts(finding).items())}</tr>\n"
        for finding in findings
    )
    return (
        f'<h4>{escape(_part_title(part))}</h4><div class="scroll"><table>'
        f"<thead><tr>{heads}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def claims_html(outcomes: Sequence[Outcome]) -> str:
    claims = "".join(
        f'<details class="claim"><summary>{_badge(outcome.verdict)} '
        f"<b>{number}.</b> {escape(outcome.claim.statement)} "
        f'<span class="note">{escape("; ".join(_summaries(outcome)))}</span></summary>'
        f"{''.join(map(_part_html, outcome.claim.parts, outcome.findings))}</details>\n"
        for number, outcome in enumerate(outcomes, 1)
    )
    return claims and f'<p class="note">{escape(_RULES)} Open a claim for its rows.</p>{claims}'


def claims_text(outcomes: Sequence[Outcome]) -> str:
    lines = "".join(
        f"  {number}. {outcome.verdict.value:13}  {outcome.claim.statement}\n"
        + "".join(f"{'':20}{summary}\n" for summary in _summaries(outcome))
        for number, outcome in enumerate(outcomes, 1)
    )
    return lines and f"== Claims ==\n{lines}"


def claims_table(outcomes: Sequence[Outcome]) -> Table:
    """Every row of every claim. Two more columns appear where a claim is judged in views."""
    has_views = any(outcome.claim.views for outcome in outcomes)

    def row(number: int, outcome: Outcome, part: Part, finding: Finding) -> list[Cell]:
        texts = [str(number), outcome.verdict.value, _part_title(part), *_texts(finding).values()]
        if has_views:
            texts += [part.view, outcome.verdict_as(part.view).value if part.view else ""]
        return [Cell(text) for text in texts]

    rows = [
        row(number, outcome, part, finding)
        for number, outcome in enumerate(outcomes, 1)
        for part, findings in zip(outcome.claim.parts, outcome.findings, strict=True)
        for finding in findings
    ]
    heads = ["Claim", "Claim's verdict", "Part", *_HEADS]
    heads += ["View", "View's verdict"] if has_views else []
    return Table("Claims", [Column(head, numeric=False) for head in heads], rows)
