"""Speed and distances against recall: the search, exploration and ablation figures."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from creg_tools.report import formatting
from creg_tools.report.chart import Axis, Chart, Mark, Panel, Series
from creg_tools.report.curve_styles import Style, refinement_stage
from creg_tools.report.output_files import file_stem
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Run, Study, group_runs


@dataclass(frozen=True)
class _View:
    name: tuple[str, ...]
    title: str
    runs: list[Run]
    recall_range: tuple[float, float] | None  # None: the whole range reached.
    label: Callable[[Run], str] = lambda run: run.label
    companion: bool = False
    counts: bool = False  # It shows distances in place of speed.


def _marks(run: Run) -> list[Mark]:
    """Its Pareto front: a setting that one of more recall is faster than is left out."""
    front = {id(reading.qps) for ladder in run.readings.speed_fronts for reading in ladder}
    marks: list[Mark] = []
    for recall, qps, point in sorted(run.curve, key=lambda one: (one[0], -one[1].value)):
        if id(qps) not in front:
            continue
        lines = [
            f"{run.label}: {formatting.settings(point.full_setting) or 'no setting'}",
            f"recall {formatting.recall(recall)}, {formatting.with_interval(qps)} QPS",
        ]
        if point.distance_computations is not None:
            lines.append(f"{formatting.count(point.distance_computations)} distances a query")
        while marks and marks[-1].y < qps.value:
            marks.pop()
        marks.append(Mark(recall, qps.value, qps.low, qps.high, "\n".join(lines)))
    return marks


def _count_marks(run: Run) -> list[Mark]:
    """At each recall, the ladder that needs the fewest distances."""
    marks = []
    for point in [] if run.failed else run.points + run.beaten_points:
        if point.recall is None or not (count := point.distance_computations):
            continue
        best = run.readings.counts_at(point.recall)
        if best and (best.distance_computations or 0) >= count:
            tooltip = (
                f"{run.label}: {formatting.settings(point.full_setting) or 'no setting'}\n"
                f"recall {formatting.recall(point.recall)}, "
                f"{formatting.count(count)} distances a query"
            )
            marks.append(Mark(point.recall, count, count, count, tooltip))
    return sorted(marks, key=lambda mark: mark.x)


def _visible(marks: list[Mark], x: Axis, log: bool) -> list[Mark]:
    """The marks within the axis, and the places where the drawn line crosses its ends."""

    def mix(a: float, b: float, share: float) -> float:
        return float(a * (b / a) ** share) if log else a + (b - a) * share

    visible = [mark for mark in marks if x.holds(mark.x)]
    for (a, b), edge in itertools.product(itertools.pairwise(marks), (x.low, x.high)):
        if min(a.x, b.x) < edge < max(a.x, b.x):
            share = (x.share(edge) - x.share(a.x)) / (x.share(b.x) - x.share(a.x))
            y, low, high = (
                mix(a.y, b.y, share),
                mix(a.low, b.low, share),
                mix(a.high, b.high, share),
            )
            visible.append(Mark(edge, y, low, high))
    return visible


def _range_reached(series: list[Series]) -> tuple[float, float]:
    recalls = [mark.x for curve in series for mark in curve.marks] or [0, 1]
    margin = max(0.02 * (max(recalls) - min(recalls)), 0.001)
    return max(0, min(recalls) - margin), min(1, max(recalls) + margin)


def _why_unseen(run: Run, x: Axis) -> str:
    recalls = [recall for recall, _, _ in run.curve]
    if not recalls:
        return "failed" if run.failed else "has no points"
    if max(recalls) < x.low:
        return f"ends at recall {formatting.recall(max(recalls))}"
    return f"starts at recall {formatting.recall(min(recalls))}"


def _panel(
    view: _View, runs: list[Run], styles: Mapping[str, Style], style: ReportStyle
) -> tuple[Panel, list[str]]:
    """One dataset's panel, and a note on the curves that it cannot show."""
    first = runs[0]
    marks_of, upright = (_count_marks, style.distances) if view.counts else (_marks, style.qps)
    series = {run: Series(view.label(run), styles[run.algorithm], marks_of(run)) for run in runs}
    low, high = style.recall.range or view.recall_range or _range_reached(list(series.values()))
    x = Axis(style.recall.label.replace("{k}", str(first.k)), low, high, style.recall.scale)
    log = upright.scale == "log"
    visible = {run: _visible(curve.marks, x, log) for run, curve in series.items()}
    marks = list(itertools.chain(*visible.values()))
    top = max((max(mark.y, mark.high) for mark in marks), default=1)
    bottom = min((min(mark.y, mark.low) for mark in marks), default=1)
    ends = upright.range or ((bottom / 1.2, top * 1.2) if log else (0, top * 1.05))
    y = Axis(upright.label.replace("{k}", str(first.k)), ends[0], ends[1], upright.scale)
    title = first.data_label
    if first.group == "schemes" and first.dataset.lid is not None:
        title += f" (LID {formatting.number(first.dataset.lid)})"
    unseen = [f"{run.name} {_why_unseen(run, x)}" for run in runs if not visible[run]]
    unseen += [
        f"{run.name} is off the vertical axis"
        for run, own in visible.items()
        if own and (min(m.y for m in own) > y.high or max(m.y for m in own) < y.low)
    ]
    return (
        Panel(title, x, y, [curve for curve in series.values() if curve.marks]),
        [f"Not visible on {first.data_label}: {'; '.join(unseen)}."] if unseen else [],
    )


def _chart(view: _View, styles: Mapping[str, Style], style: ReportStyle) -> Chart:
    datasets = group_runs(view.runs, lambda run: run.data_label).values()
    panels = [_panel(view, runs, styles, style) for runs in datasets]
    notes = []
    if gridded := dict.fromkeys(run.name for run in view.runs if run.grid_builds):
        notes.append(f"The best over a grid of builds is shown for {', '.join(gridded)}.")
    notes += dict.fromkeys(caveat for run in view.runs for caveat in run.caveats)
    notes += [note for _, unseen in panels for note in unseen]
    stem = file_stem(*view.name)
    return Chart(stem, view.title, [panel for panel, _ in panels], notes, view.companion)


def _stage_label(run: Run) -> str:
    name, facts = run.label, []
    if (iterations := refinement_stage(run)) is not None:
        if name.endswith(f" {iterations}"):
            name += " iterations"
        else:
            facts.append(f"{formatting.count(iterations)} iterations")
        if run.build.seconds is not None:
            facts.append(formatting.duration(run.build.seconds))
    if (distance := run.graph["average_neighbor_distance"]) is not None:
        facts.append(f"avg. neighbour distance {formatting.number(distance, 4)}")
    return f"{name}: {', '.join(facts)}" if facts else name


def _views(study: Study) -> Iterator[_View]:
    sections = group_runs(study.runs, lambda run: (run.section, run.task, run.k))
    for (group, task, k), runs in sections.items():
        name = (task.replace("_", "-"), study.name, f"k{k}", group.replace("_", "-"))
        parts = [group.replace("_", " "), study.task_title(task), f"k = {k}"]
        title = ", ".join(filter(None, parts))
        title = title[0].upper() + title[1:]
        if group == "edge_quality":
            # The legend holds figures of one dataset, so each gets a chart of its own.
            for data, same in group_runs(runs, lambda run: run.data_label).items():
                yield _View((*name, data), f"{title}, {data}", same, None, _stage_label)
        else:
            whole_range = study.kind == "exploration"
            yield _View(name, title, runs, None if whole_range else study.recall_range)


def _uncounted(runs: list[Run], counting: list[Run]) -> list[str]:
    names = dict.fromkeys(run.name for run in runs if run.curve and run not in counting)
    return [f"Not counted by their libraries: {', '.join(names)}."] if names else []


def recall_charts(study: Study, styles: Mapping[str, Style], style: ReportStyle) -> Iterator[Chart]:
    def variant(view: _View, suffix: str, title: str, runs: list[Run]) -> _View:
        name = (*view.name, suffix)
        return replace(view, name=name, title=f"{view.title}, {title}", runs=runs, companion=True)

    for view in _views(study):
        yield _chart(view, styles, style)
        kinds = group_runs((run for run in view.runs if run.curve), lambda run: run.quantised)
        if len(kinds) == 2:
            for quantised, kind in ((False, "float32"), (True, "quantised")):
                runs = [run for run in view.runs if run.quantised == quantised]
                yield _chart(variant(view, kind, f"{kind} only", runs), styles, style)
        if counting := [run for run in view.runs if _count_marks(run)]:
            counts = variant(view, "distances", "distances", counting)
            chart = _chart(replace(counts, counts=True, companion=False), styles, style)
            yield replace(chart, notes=[*chart.notes, *_uncounted(view.runs, counting)])
