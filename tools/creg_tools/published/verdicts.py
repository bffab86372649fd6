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
        "deglib beats hnswlib on two sets and ties on the third, but leads most on GloVe and not "
        "at the highest LID; under one search code, crEG is about level, or behind.",
    ),
    (
        (_NO, _NO),
        "The build is fast enough everywhere, but deglib's EG searches fashion-mnist more "
        "slowly than hnswlib, and as a graph EG needs more distances than all three.",
    ),
    (
        (_YES, _NO),
        "The graphs that start from NN-descent need far more, and HNSW about the same: a little "
        "more than deglib, but on GloVe a little less than creg.",
    ),
    (
        (_NO, _NO),
        "deglib is level with hnswlib or just behind, and on each set some graph explores faster "
        "than crEG; the ranking does differ from that of search.",
    ),
    (
        (_NO, _NO),
        "Exploration is as fast as search on fashion-mnist, and slower on GloVe, where it needs "
        "more distances.",
    ),
    (
        (_NO, _NO),
        "Insertion time grows about as claimed, but query time much faster, and faster than the "
        "distances do, as the index outgrows the CPU's cache.",
    ),
    (
        (_YES, _NO),
        "After four iterations a vertex the graph is level with HNSW, with slightly fewer "
        "distances in slightly more time; it beats hnswlib by creg's code.",
    ),
    (
        (_OPEN, _NO),
        "The check speeds up search on GloVe, but on fashion-mnist it gains no time and costs "
        "distances; the builds are too noisy to bound its cost at a tenth.",
    ),
    ((_NO, _NO), "Unrefined, D is the fastest on every set, whatever its LID."),
)


@functools.cache
def _outcomes() -> list[Outcome]:
    return evaluate_all(results_in("paper"))


def _count() -> str:
    def tally(view: str) -> str:
        counts = Counter(outcome.verdict_as(view) for outcome in _outcomes())
        undecided = f", with {counts[_OPEN]} undecided" if counts[_OPEN] else ""
        return f"{counts[_YES] or 'none'} in every case{undecided}"

    return paragraph(
        f"Of the paper's {len(_outcomes())} claims, on datasets that can be made locally, each "
        f"method's own program confirms {tally('programs')}. The graphs alone, under one search "
        f"code, confirm {tally('graphs')}. The paper's own four datasets were not run."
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
