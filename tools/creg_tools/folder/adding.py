"""Adds a finished race to a folder's results."""

from collections.abc import Callable
from dataclasses import dataclass, field

from creg_tools.folder.document import Json, cell_of, cpu_of, curve_of, study_apart, study_named


@dataclass
class Changes:
    displaced: int = 0  # Sound runs that are no longer in the file.
    messages: list[str] = field(default_factory=list)


def _take(study: Json, part: str, test: Callable[[Json], bool]) -> list[Json]:
    taken = [run for run in study[part] if test(run)]
    study[part] = [run for run in study[part] if not test(run)]
    return taken


def _same_vectors(old: Json, new: Json) -> bool:
    key = "base_checksum" if old.get("base_checksum") else "checksum"
    return all(old.get(name) == new.get(name) for name in (key, "metric"))


def _drop_other_data(document: Json, study: Json, race: Json, changes: Changes) -> None:
    """Runs on vectors or queries that have changed since cannot stand beside the new ones."""
    ((name, dataset),) = race["datasets"].items()
    new = race["studies"][0]["runs"][0]
    known = document["datasets"].get(name)
    other_vectors = known is not None and not _same_vectors(known, dataset)

    def is_stale(run: Json) -> bool:
        other_queries = run["origin"]["queries"] != new["origin"]["queries"]
        return (
            run["dataset"] == name
            if other_vectors
            else cell_of(run) == cell_of(new) and other_queries
        )

    stale = []
    for one in document["studies"] if other_vectors else [study]:
        stale += _take(one, "runs", is_stale)
        _take(one, "pacers", is_stale)
    if stale:
        changes.messages.append(f"The data of {name} has changed, so its old runs are set aside.")
        changes.displaced += len(stale)
    if known is None or stale or known.get("lid") is None:
        document["datasets"][name] = dataset


def _set_other_cpus_apart(document: Json, study: Json, new: Json, changes: Changes) -> None:
    def is_foreign(run: Json) -> bool:
        return cell_of(run) == cell_of(new) and bool(run.get("cpu")) and cpu_of(run) != cpu_of(new)

    foreign = {part: _take(study, part, is_foreign) for part in ("runs", "pacers")}
    if foreign["runs"]:
        cpu = foreign["runs"][0]["cpu"]
        apart = study_apart(document, study, f"on {cpu}")
        apart |= foreign
        changes.messages.append(
            f'Runs that {cpu} timed are now the study "{apart["name"]}": no ratio crosses machines.'
        )


def _put_in_place(study: Json, runs: list[Json], changes: Changes) -> None:
    """Each takes the place of the run that it replaces, or else the last place of its cell."""
    by_curve: dict[tuple[object, ...], list[Json]] = {}
    for run in runs:
        by_curve.setdefault(curve_of(run), []).append(run)
    waiting, merged = dict(by_curve), []
    for old in study["runs"]:
        if curve_of(old) not in by_curve:
            merged.append(old)
            continue
        merged += waiting.pop(curve_of(old), [])
        if old["status"] == "ok" and old["origin"]["race"] != runs[0]["origin"]["race"]:
            changes.displaced += 1
            study["pacers"].append(old)  # Others of its race may still be tied to it.
    ends = [place + 1 for place, run in enumerate(merged) if cell_of(run) == cell_of(runs[0])]
    end = max(ends, default=len(merged))
    study["runs"] = [*merged[:end], *(r for rs in waiting.values() for r in rs), *merged[end:]]


def adopt_outline(document: Json, outline: Json) -> None:
    """The config has the last word on titles, claims and each study's reference."""
    document |= {key: outline[key] for key in ("title", "claims")}
    for header in outline["studies"]:
        for study in document["studies"]:
            if study["name"] != header["name"]:
                continue
            if study["study"] == header["study"]:
                study |= header | {"runs": study["runs"], "pacers": study["pacers"]}
            else:  # Another kind of study has taken its name.
                study_apart(document, study, "earlier").update(
                    runs=study["runs"], pacers=study["pacers"]
                )
                study |= header | {"runs": [], "pacers": []}
            break


def add_race(document: Json, race: Json, changes: Changes) -> None:
    """`race` is a results file of its own, with one study and one cell."""
    (incoming,) = race["studies"]
    study = study_named(document, incoming)
    runs = incoming["runs"]
    _drop_other_data(document, study, race, changes)
    _put_in_place(study, runs, changes)
    if race.get("provenance"):
        _set_other_cpus_apart(document, study, runs[0], changes)
    _take(study, "pacers", lambda run: run["origin"]["race"] == runs[0]["origin"]["race"])
    study["pacers"] += incoming["pacers"]
    # The provenance is that of the first race which is still in the file.
    started = (document.get("provenance") or {}).get("started")
    remaining = (run.get("started", started) for one in document["studies"] for run in one["runs"])
    if race.get("provenance") and (started is None or started not in remaining):
        document["provenance"] = race["provenance"]
