"""Ties together the races of one cell, which were run at different times.

A machine's speed drifts, so their figures cannot simply stand side by side. But a later race also
times a pacer, an index that an earlier one has timed. How much slower the pacer has become is put
down to the machine, and the report scales the late runs' speeds by it.
"""

import statistics

from creg_tools.estimation.curves import at_nearest_recalls
from creg_tools.estimation.race import bounds_of
from creg_tools.folder.document import Json, cell_of, measurements
from creg_tools.report import results_file
from creg_tools.report.comparison import compare, distances_of
from creg_tools.report.json_input import Node
from creg_tools.report.results import Run, Study, group_runs

_RECALLS = (0.95, 0.99)


def _parsed(document: Json) -> list[Study]:
    return results_file.parse(Node(document, "results.json")).studies


def _drop_idle_pacers(study: Json) -> None:
    """A pacer is needed only while its race has a run, and another race has its index."""
    races = {run["origin"]["race"] for run in study["runs"]}
    useful = [run for run in measurements(study) if run["origin"]["race"] in races]
    races_of: dict[str, set[str]] = {}
    for run in useful:
        races_of.setdefault(run["origin"]["index"], set()).add(run["origin"]["race"])
    study["pacers"] = [
        run
        for run in study["pacers"]
        if run["origin"]["race"] in races
        and len(races_of[run["origin"]["index"]]) > 1
        and run["status"] == "ok"
    ]


def _scale(first: Run, late: Run) -> float | None:
    matchups = at_nearest_recalls(first.readings, late.readings, _RECALLS).values()
    ratios = [matchup.ours.speed / matchup.theirs.speed for matchup in matchups]
    return statistics.geometric_mean(ratios) if ratios else None


def _lateness(run: Run, placed: dict[str, tuple[Run, float]]) -> Json:
    """`placed` has, by index, a measurement whose own scale is known."""
    for index, own in run.race.items():
        if index in placed and (scale := _scale(placed[index][0], own)):
            return {"against": own.algorithm, "speed_scale": scale * placed[index][1]}
    return {"against": None, "speed_scale": 1}


def _mark_late_runs(study: Study, stored: list[Json]) -> None:
    record_of = dict(zip(study.runs, stored, strict=True))
    sound = [run for run in study.runs if not run.failed]
    for cell in group_runs(sound, lambda run: cell_of(record_of[run])).values():
        races = group_runs(cell, lambda run: run.origin.race).values()

        def rank(race: list[Run]) -> tuple[bool, str]:
            """The main race is the reference's, unless that came late itself; else the first."""
            leads = any(run.algorithm == study.reference for run in race)
            return not (leads and len(race) >= len(race[0].race)), race[0].started

        placed: dict[str, tuple[Run, float]] = {}
        for position, race in enumerate(sorted(races, key=rank)):
            late = _lateness(race[0], placed) if position else {"against": True, "speed_scale": 1}
            for run in race if position else []:
                record_of[run]["late"] = late
            if late["against"]:
                own = {index: (one, late["speed_scale"]) for index, one in race[0].race.items()}
                placed = own | placed


def _renew_ratios(study: Study, stored: list[Json]) -> None:
    """A run's ratios were taken within its own race, perhaps against another reference."""
    for run, record in zip(study.runs, stored, strict=True):
        reference = study.reference_of(run)
        beside = reference and reference.origin.race == run.origin.race
        for target in record.get("targets") or []:
            if target["kind"] == "unreached" or (beside and run.origin.schema == 1):
                continue
            found = reference and compare(run, reference, "qps", target["recall"])
            ratio = bounds_of(found.ratio) if found and not found.is_floor else None
            if found and ratio:
                ratio = {"recall": found.recall, **ratio, "median": ratio["value"]}
            pair = reference and distances_of(run, reference, target["recall"])
            target |= {"ratio": ratio, "distance_ratio": pair and pair[0] / pair[1]}


def link(document: Json) -> None:
    """Brings all that a file derives from several runs up to date."""
    document["studies"] = [study for study in document["studies"] if study["runs"]]
    for study in document["studies"]:
        _drop_idle_pacers(study)
        for run in study["runs"]:
            run.pop("late", None)
        rounds = [run["timing"]["rounds"] for run in study["runs"] if run.get("timing")]
        study["rounds"] = max(rounds, default=study.get("rounds") or 0)
    used = {cell_of(run)[0] for study in document["studies"] for run in study["runs"]}
    document["datasets"] = {key: one for key, one in document["datasets"].items() if key in used}
    # Ratios come second, since they depend on what the first step finds.
    for step in (_mark_late_runs, _renew_ratios):
        for study, stored in zip(_parsed(document), document["studies"], strict=True):
            step(study, stored["runs"])
