"""A results file as plain JSON, so that whatever it holds survives, known to us or not."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from creg_tools.report import results_file
from creg_tools.report.json_input import read_object

Json = dict[str, Any]

_DEPTH_OF_RUNS = 4


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def cell_of(run: Json) -> tuple[Any, ...]:
    """The runs of a study that share this are meant to be compared."""
    case = [run["filter"]["kind"], run["filter"]["share"]] if run.get("filter") else []
    return run["dataset"], run["k"], run.get("task") or "search", *case


def curve_of(run: Json) -> tuple[Any, ...]:
    """A new run replaces those of its study that share this."""
    name = run["origin"].get("method", run["algorithm"])
    return *cell_of(run), name, run.get("group"), run.get("base_count")


def cpu_of(run: Json) -> tuple[Any, ...]:
    return run.get("cpu"), run.get("cpu_generation"), run["origin"].get("instruction_set")


def measurements(study: Json) -> Iterator[Json]:
    yield from study["runs"]
    yield from study["pacers"]


def _add_origin(run: Json, study: Json, document: Json) -> None:
    """A file without origins had one race for each cell, and one machine."""
    provenance = document.get("provenance") or {}
    dataset = document["datasets"].get(run["dataset"]) or {}
    run["base_count"] = run.get("base_count") or dataset.get("base_count")
    run["cpu"] = run.get("cpu") or provenance.get("cpu")
    build = [run.get(key) for key in ("type", "library", "build_parameters")]
    run["origin"] = {
        "race": digest(run.get("started"), provenance, study["name"], cell_of(run)),
        "queries": dataset.get("checksum"),
        "instruction_set": provenance.get("instruction_set"),
        "schema": document["schema_version"],
    }
    run["origin"]["index"] = digest(curve_of(run), build, provenance.get("commit"))


def read(path: Path) -> Json:
    """Checks the file, and brings it to the current schema."""
    root = read_object(path)
    results_file.parse(root)
    document: Json = root.value
    document["datasets"] = document.get("datasets") or {}
    for study in document["studies"]:
        study["runs"], study["pacers"] = study.get("runs") or [], study.get("pacers") or []
        for run in measurements(study):
            if not run.get("origin"):
                _add_origin(run, study, document)
    document["schema_version"] = results_file.SCHEMA_VERSION
    return document


def text_of(value: Any, depth: int = 0) -> str:
    """Indented down to the runs, so that the file stays short and a new run is a small diff."""
    if depth == _DEPTH_OF_RUNS or not value or not isinstance(value, dict | list):
        return json.dumps(value, separators=(",", ":"))
    if isinstance(value, dict):
        items = [f"{json.dumps(key)}: {text_of(one, depth + 1)}" for key, one in value.items()]
    else:
        items = [text_of(one, depth + 1) for one in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    lines = ",\n".join(" " * (depth + 1) + item for item in items)
    return f"{opening}\n{lines}\n{' ' * depth}{closing}{'' if depth else chr(10)}"


def unused_name(wanted: str, taken: Any) -> str:
    numbered = (f"{wanted}-{number}" for number in range(2, len(taken) + 3))
    return next(name for name in (wanted, *numbered) if name not in taken)


def study_named(document: Json, header: Json) -> Json:
    """The study of that name, which is added without runs if there is none."""
    for study in document["studies"]:
        if study["name"] == header["name"]:
            return study  # type: ignore[no-any-return]
    added: dict[str, Any] = header | {"runs": [], "pacers": []}
    document["studies"].append(added)
    return added


def study_apart(document: Json, header: Json, reason: str) -> Json:
    """A new study like `header`, for runs that must not be compared with that one's."""
    name = unused_name(header["name"], [study["name"] for study in document["studies"]])
    title = f"{header.get('title') or header['name']} ({reason})"
    return study_named(document, header | {"name": name, "title": title})
