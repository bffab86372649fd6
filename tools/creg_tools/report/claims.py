"""Evaluates claims against results: one function for each kind of test."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from creg_tools.estimation import intervals
from creg_tools.estimation.intervals import Estimate
from creg_tools.report import formatting, growth
from creg_tools.report.claim_definitions import Claim, Expectation, Part, Selector, parse_claims
from creg_tools.report.comparison import DISTANCES, Comparison, compare
from creg_tools.report.findings import Finding, Verdict, judge, not_measured, overall
from creg_tools.report.results import TASKS, Results, Run, group_runs

# LID is estimated from a sample, so datasets that differ by less than this factor count as level.
_LID_STEP = 1.05


@dataclass(frozen=True)
class Outcome:
    claim: Claim
    findings: list[list[Finding]]  # By part.

    def _deciding_where(self, wanted: Callable[[Part], bool]) -> list[Finding]:
        parts = zip(self.claim.parts, self.findings, strict=True)
        return [
            row for part, rows in parts if wanted(part) and not part.informative for row in rows
        ]

    @property
    def deciding(self) -> list[Finding]:
        return self._deciding_where(lambda _: True)

    def deciding_as(self, view: str) -> list[Finding]:
        return self._deciding_where(lambda part: part.counts_for(view))

    def verdict_as(self, view: str) -> Verdict:
        return overall(finding.verdict for finding in self.deciding_as(view))

    @property
    def verdict(self) -> Verdict:
        return overall(finding.verdict for finding in self.deciding)


def _all_arenas(runs: Sequence[Run], contenders: Sequence[Selector]) -> list[list[Run]]:
    """The groups within which runs may be compared: one study, the same vectors, the same k."""
    relevant = (run for run in runs if any(contender.matches(run) for contender in contenders))
    return list(group_runs(relevant, lambda run: (run.study, run.data_label, run.k)).values())


def _arenas(runs: Sequence[Run], contenders: Sequence[Selector]) -> list[list[Run]]:
    """The fullest arenas of each dataset: only in these does an absent contender leave a gap."""

    def present(arena: list[Run]) -> set[Selector]:
        return {contender for contender in contenders if contender.pick(arena)}

    arenas = _all_arenas(runs, contenders)
    return [
        arena
        for arena in arenas
        if not any(
            other[0].data_label == arena[0].data_label and present(arena) < present(other)
            for other in arenas
        )
    ]


def _contest(
    arena: list[Run], part: Part, rival: Selector, recall: float | None
) -> tuple[str, Comparison]:
    """The subject against one rival: what was compared, and how it came out."""
    ours, theirs = part.subject.pick(arena), rival.pick(arena)

    def name(selector: Selector, run: Run | None) -> str:
        differs = selector.task and part.subject.task != rival.task
        return (run.label if run else selector.name) + (
            f", {TASKS[selector.task]}" if differs else ""
        )

    names = name(part.subject, ours), name(rival, theirs)
    compared = " / ".join(names)
    if recall is not None:
        compared += f" at recall@{arena[0].k} = {recall:g}"
    if not ours or not theirs:
        return compared, Comparison(None, (f"{names[1] if ours else names[0]} was not run",))
    return compared, compare(ours, theirs, part.measure, recall)


def _advantage(comparison: Comparison) -> Comparison:
    """The factor by which the subject is better. With distances, fewer are better."""
    if not comparison.is_count or not comparison.ratio:
        return comparison
    return replace(comparison, ratio=Estimate(1 / comparison.ratio.value))


def _lead(arena: list[Run], part: Part, recall: float) -> tuple[str, Comparison]:
    """The subject against its strongest rival, which is unknown while one is missing."""
    contested = (_contest(arena, part, rival, recall) for rival in part.rivals_in(arena))
    contests = [(name, _advantage(comparison)) for name, comparison in contested]
    measured = [(ratio, name, c) for name, c in contests if (ratio := c.ratio)]
    if len(measured) < len(contests):
        reasons = [remark for _, c in contests if not c.ratio for remark in c.remarks]
        short = any(c.subject_falls_short for _, c in contests)
        gap = Comparison(None, subject_falls_short=short).remarking(*reasons)
        return f"{part.subject.name} / the strongest rival", gap
    ratio, name, closest = min(measured, key=lambda entry: entry[0].value)
    # A rival that is slower in the median may still be the faster one within its interval.
    interval = ratio.interval and (min(other.low for other, _, _ in measured), ratio.high)
    return name, replace(closest, ratio=Estimate(ratio.value, interval))


def _ratio(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    recalls: Sequence[float | None] = part.recalls or [None]
    contenders = [part.subject, *part.rivals]
    fullest = _arenas(runs, contenders)
    for arena, recall in itertools.product(_all_arenas(runs, contenders), recalls):
        for rival in part.rivals_in(arena):
            if arena in fullest or (part.subject.pick(arena) and rival.pick(arena)):
                compared, comparison = _contest(arena, part, rival, recall)
                yield judge(arena[0].data_label, compared, comparison, part.expectation(arena[0]))


def _best_lead(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    pools: dict[Expectation, list[list[Run]]] = {}
    for arena in _arenas(runs, [part.subject, *part.rivals]):
        pools.setdefault(part.expectation(arena[0]), []).append(arena)
    for expectation, arenas in pools.items():
        leads = [
            (arena[0].data_label, *_lead(arena, part, recall))
            for arena, recall in itertools.product(arenas, part.recalls)
        ]
        best = judge(*max(leads, key=lambda lead: lead[2].span[0]), expectation)
        # A lead that is smaller at its worst may yet be the one that is large enough.
        hopeful = judge(
            *max(leads, key=lambda lead: lead[2].span[1] if lead[2].ratio else 0), expectation
        )
        if best.verdict is Verdict.DOES_NOT_HOLD and hopeful.verdict is Verdict.UNDECIDED:
            best = hopeful
        wanted = {name for name, entry in part.by_dataset.items() if entry == expectation}
        gaps = wanted - {data for data, _, _ in leads}
        gaps |= {data for data, _, c in leads if not c.ratio and not c.subject_falls_short}
        if gaps and best.verdict is Verdict.DOES_NOT_HOLD:
            remark = f"the lead may be larger on {', '.join(sorted(gaps))}"
            best = replace(best, verdict=Verdict.NOT_MEASURED, remarks=(*best.remarks, remark))
        yield best


def _quotient(top: Comparison, bottom: Comparison) -> Comparison:
    known = top.ratio and bottom.ratio and not bottom.is_floor
    ratio = (
        intervals.unpaired_ratio(top.ratio, bottom.ratio) if top.ratio and bottom.ratio else None
    )
    quotient = Comparison(
        ratio if known else None, top.remarks, top.is_floor, is_count=top.is_count
    )
    return quotient.remarking(*bottom.remarks)


def _lid(arena: list[Run]) -> float:
    return arena[0].dataset.lid or 0


def _lead_by_lid(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    usable = [run for run in runs if run.dataset.lid is not None and not run.on_subset]
    arenas = _arenas(usable, [part.subject, *part.rivals])
    arenas.sort(key=_lid)
    levels: list[list[list[Run]]] = []
    for arena in arenas:
        if not levels or _lid(arena) > _LID_STEP * _lid(levels[-1][0]):
            levels.append([])
        levels[-1].append(arena)
    for lower, higher in itertools.pairwise(levels):
        for easy, hard, recall in itertools.product(lower, higher, part.recalls):
            data = [f"{a[0].data_label} (LID {a[0].dataset.lid:.1f})" for a in (hard, easy)]
            leads = [_lead(arena, part, recall)[1] for arena in (hard, easy)]
            sizes = [formatting.number(lead.ratio.value if lead.ratio else None) for lead in leads]
            compared = f"lead over the strongest rival: {' / '.join(sizes)}"
            yield judge(" / ".join(data), compared, _quotient(*leads), part.expectation(hard[0]))


def _gap(comparison: Comparison) -> Comparison:
    """The factor between two speeds, whichever is the higher."""
    ratio = comparison.ratio
    if not ratio or comparison.is_floor:
        return Comparison(None, comparison.remarks)
    value, *ends = (max(r, 1 / r) for r in (ratio.value, ratio.low, ratio.high))
    least = 1 if ratio.low <= 1 <= ratio.high else min(ends)
    return replace(comparison, ratio=Estimate(value, ratio.interval and (least, max(ends))))


def _closer(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    arenas = _arenas(runs, [part.subject, *part.rivals])
    for arena, recall in itertools.product(arenas, part.recalls):
        contests = [_contest(arena, part, rival, recall) for rival in part.rivals]
        near, far = (_gap(comparison) for _, comparison in contests)
        ratios = [f"{name}: {formatting.number(c.ratio.value)}" for name, c in contests if c.ratio]
        comparison = _quotient(near, far).remarking(*ratios)
        compared = "gap to the first rival / gap to the second"
        yield judge(arena[0].data_label, compared, comparison, part.expectation(arena[0]))


def _reversals(part: Part, arenas: tuple[list[Run], list[Run]], recall: float) -> Finding:
    data = arenas[0][0].data_label
    compared = " against ".join(f"{TASKS[a[0].task]}, k = {a[0].k}" for a in arenas)
    compared += f", at recall {recall:g}"
    casts = [{run.algorithm: run for run in arena if not run.failed} for arena in arenas]
    names = [rival.algorithm for rival in part.rivals]
    if absent := [name for name in names if not all(name in cast for cast in casts)]:
        return not_measured(data, compared, part.default, f"no result of {', '.join(absent)}")
    swaps, unreached, close = [], False, False
    for a, b in itertools.permutations(names, 2):
        here = _advantage(compare(casts[0][a], casts[0][b], part.measure, recall))
        there = _advantage(compare(casts[1][b], casts[1][a], part.measure, recall))
        if not here.ratio or not there.ratio:
            unreached = True
        elif here.ratio.low > 1 and there.ratio.low > 1:
            first, second = (formatting.with_interval(r) for r in (here.ratio, there.ratio))
            swaps.append(f"{a} / {b} is {first} in the first, {b} / {a} {second} in the second")
        else:
            close |= here.span[1] > 1 and there.span[1] > 1
    ours = f"{len(swaps)} of {math.comb(len(names), 2)} pairs clearly change places"
    if swaps:
        verdict, remarks = Verdict.HOLDS, swaps[:3]
    elif unreached:
        verdict, remarks = Verdict.NOT_MEASURED, ["not every curve reaches the recall"]
    elif close:
        verdict, remarks = Verdict.UNDECIDED, ["within their intervals, some may"]
    else:
        verdict, remarks = Verdict.DOES_NOT_HOLD, []
    return Finding(data, compared, part.default, ours, verdict, tuple(remarks))


def _ranking(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    others = _arenas(runs, [replace(part.versus, algorithm=r.algorithm) for r in part.rivals])
    for arena in _arenas(runs, part.rivals):
        data = arena[0].data_label
        partners = [other for other in others if other[0].data_label == data]
        if not partners:
            yield not_measured(data, "rankings", part.default, "the second ranking was not run")
        for partner, recall in itertools.product(partners, part.recalls):
            yield _reversals(part, (arena, partner), recall)


def _growth(runs: Sequence[Run], part: Part) -> Iterator[Finding]:
    matching = filter(part.subject.matches, runs)
    series = group_runs(matching, lambda r: (r.study, r.dataset.name, r.k, r.task, r.algorithm))
    for same in series.values():
        if part.measure == "insert_time":
            samples = growth.insertion_samples(same)
        elif part.measure == DISTANCES:
            samples = growth.distance_samples(same, part.recalls[0])
        else:
            samples = growth.query_samples(same, part.recalls[0])
        data, expectation = same[0].dataset.name, part.expectation(same[0], subsets_count=True)
        size = part.extrapolate_to
        unit, scale = ("distances", 1.0) if part.measure == DISTANCES else ("ms", 1e3)
        compared = f"{same[0].label}, " + (
            f"{unit}, extrapolated to n = {size:,.0f}" if size else "a"
        )
        fit = growth.fit(samples)
        if not fit:
            why = f"a fit needs {growth.MIN_SIZES} usable sizes"
            yield not_measured(data, compared, expectation, why)
            continue
        value = fit.exponent
        if size:
            cost = fit.predict(size)
            value = Estimate(cost.value * scale, (cost.low * scale, cost.high * scale))
        remark = f"fitted to {fit.sizes} of {len(same)} sizes; the interval is the fit's"
        yield judge(data, compared, Comparison(value, (remark,)), expectation)


_TESTS: dict[str, Callable[[Sequence[Run], Part], Iterator[Finding]]] = {
    "ratio": _ratio,
    "best_lead": _best_lead,
    "lead_by_lid": _lead_by_lid,
    "closer": _closer,
    "ranking": _ranking,
    "growth": _growth,
}


def _findings(runs: Sequence[Run], part: Part) -> list[Finding]:
    # The runs of one index at several k repeat its build figures.
    findings = list(dict.fromkeys(_TESTS[part.test](runs, part)))
    why = "needs two datasets" if part.test == "lead_by_lid" else "no such runs in these results"
    blank = formatting.MISSING
    return findings or [not_measured(blank, blank, replace(part.default, general=False), why)]


def evaluate(claim: Claim, runs: Sequence[Run]) -> Outcome:
    return Outcome(claim, [_findings(runs, part) for part in claim.parts])


def evaluate_all(results: Results) -> list[Outcome]:
    return [evaluate(claim, results.runs) for claim in parse_claims(results.claims)]
