"""What `creg run` asks for: to reopen a folder, or to add the races that wait in its jobs/."""

import fcntl
import itertools
import sys
from pathlib import Path

from creg_tools.folder import document as documents
from creg_tools.folder.adding import Changes, add_race, adopt_outline
from creg_tools.folder.document import Json
from creg_tools.folder.linking import link
from creg_tools.report.json_input import InputError
from creg_tools.report.output_files import write_atomically
from creg_tools.report.results_file import NewerSchemaError


def _keep_copy(path: Path) -> Path:
    names = (path.parent / "earlier" / f"results-{number}.json" for number in itertools.count(1))
    copy = next(name for name in names if not name.exists())
    write_atomically(copy, path.read_bytes())
    return copy


def _read_or_set_aside(path: Path) -> Json | None:
    if not path.exists():
        return None
    try:
        return documents.read(path)
    except NewerSchemaError:
        raise
    except InputError as error:
        print(f"{error}. It is kept as {_keep_copy(path)}.", file=sys.stderr)
        path.unlink()
        return None


def _waiting_races(folder: Path) -> dict[Path, Json | None]:
    """None for a file that is damaged, or from a release that kept finished races there."""
    races: dict[Path, Json | None] = {}
    for path in sorted((folder / "jobs").glob("race-*.json")):
        try:
            races[path] = documents.read(path)
        except InputError:
            races[path] = None
    return races


def _reopen(document: Json, request: Json) -> None:
    outdated = set(request["outdated"])
    document.pop("copy_kept", None)
    for study in document["studies"]:
        if request["drop_failures"]:
            study["runs"] = [run for run in study["runs"] if run["status"] == "ok"]
        for run in study["runs"]:
            run["cached"] = True
            if run.get("build"):
                run["build"]["cached"] = True
            if run["origin"].get("key") in outdated:
                run["origin"]["key"] = ""


def update(folder: Path, request: Json) -> None:
    path = folder / "results.json"
    with open(folder / "jobs" / "lock", "a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        found, races = _read_or_set_aside(path), _waiting_races(folder)
        if found is None and not any(races.values()):
            return
        document = found or request["outline"] | {"studies": []}
        adopt_outline(document, request["outline"])
        changes = Changes()
        for race in filter(None, races.values()):
            add_race(document, race, changes)
        # One copy a run is enough, since a run replaces only what earlier ones have left.
        if changes.displaced and found and not document.get("copy_kept"):
            document["copy_kept"] = True
            changes.messages.append(f"The results that are replaced stay in {_keep_copy(path)}.")
        if request.get("reopen"):
            _reopen(document, request)
        elif request["unfinished_races"]:
            document["unfinished_races"] = request["unfinished_races"]
        else:
            document.pop("unfinished_races", None)
            document.pop("copy_kept", None)
        link(document)
        write_atomically(path, documents.text_of(document).encode())
        for added in races:
            added.unlink()
        for message in changes.messages:
            print(message, file=sys.stderr)
