"""The passages that give the verdicts on the paper's claims."""

import functools
from collections import Counter
from collections.abc import Callable

from creg_tools.published.passages import paragraph, results_in, table
from creg_tools.report.claim_definitions import VIEWS
from creg_tools.report.claims import Outcome, evaluate_all
from creg_tools.report.findings import Verdict

_YES, _NO, _OPEN = Verdict.HOLDS, Verdict.DOES_NOT_HOLD, Verdict.UNDECIDED

# For each claim: its verdicts as programs and as graphs, and the sentence that explains them.
_REASONS = (
    (
        (_NO, _NO),
        "deglib beats hnswlib on every set, but leads most on glove-6b-50 and not at the highest "
        "LID; under one search code, crEG is slower in all cases but one, and mostly needs more "
        "distances.",
    ),
    (
        (_YES, _NO),
        "The build is fast enough everywhere, and deglib's EG searches faster than hnswlib, but "
        "as a graph EG needs more distances than all three, and nearly always more time.",
    ),
    (
        (_YES, _NO),
        "The graphs that start from NN-descent need far more, and HNSW about the same: a little "
        "more than deglib, but on glove-6b-50 a little less than creg.",
    ),
    (
        (_YES, _NO),
        "deglib beats hnswlib and ONNG, which cannot start from the item; under one search code, "
        "crEG never clearly leads all the other graphs, whose ranking differs from that of search "
        "on two sets.",
    ),
    (
        (_NO, _NO),
        "Exploration is no faster than search on fashion-mnist, and slower on glove-6b-50, "
        "where it needs more distances.",
    ),
    (
        (_NO, _NO),
        "Query time grows far faster than claimed, and faster than the distances do, probably "
        "because the index outgrows the CPU's cache. Insertion time grows about as claimed.",
    ),
    (
        (_YES, _NO),
        "After four iterations a vertex the graph needs slightly fewer distances than HNSW, but "
        "more time; it beats hnswlib by creg's code.",
    ),
    (
        (_OPEN, _NO),
        "Both parts hold on glove-6b-50; on fashion-mnist the check gains no measurable time and "
        "costs distances, and the builds are too noisy to bound its cost at a tenth.",
    ),
    (
        (_NO, _NO),
        "Unrefined, D is the fastest at high LID too; on fashion-mnist, C is 1% faster as a graph.",
    ),
)


@functools.cache
def _outcomes() -> list[Outcome]:
    return evaluate_all(results_in("paper"))


def _count() -> str:
    def tally(view: str) -> str:
        counts = Counter(outcome.verdict_as(view) for outcome in _outcomes())
        held = {0: "none holds", 1: "1 holds"}.get(counts[_YES], f"{counts[_YES]} hold")
        undecided = f", with {counts[_OPEN]} undecided" if counts[_OPEN] else ""
        return f"{held} on every dataset{undecided}"

    return paragraph(
        f"We tested the {len(_outcomes())} claims of [the crEG paper](#citing), on other datasets "
        f"than its own. With each method in its own program, {tally('programs')}. With all graphs "
        f"searched by the same code, {tally('graphs')}."
    )


def _cell(outcome: Outcome, view: str) -> str:
    cases = [finding.verdict for finding in outcome.deciding_as(view)]
    return f"**{outcome.verdict_as(view).value}** ({cases.count(_YES)} of {len(cases)})"


def _verdicts() -> str:
    rows = []
    for number, (outcome, (explained, why)) in enumerate(
        zip(_outcomes(), _REASONS, strict=True), 1
    ):
        if tuple(map(outcome.verdict_as, VIEWS)) != explained:
            raise ValueError(f"claim {number} has other verdicts now, so rewrite its reason")
        cells = (_cell(outcome, view) for view in VIEWS)
        rows.append([str(number), outcome.claim.statement, *cells, why])
    return table(["", "Claim", "As programs", "As graphs", "Why"], rows)


QUOTES: dict[str, Callable[[], str]] = {"verdict-count": _count, "verdicts": _verdicts}
