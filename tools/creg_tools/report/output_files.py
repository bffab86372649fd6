"""Names and writes the report's files, and removes those that an earlier report left."""

import hashlib
import os
import re
from collections.abc import Mapping
from pathlib import Path

MANIFEST = ".report-files"
_REMOVABLE = re.compile(r"figures/[a-z0-9_-]+\.(pdf|svg|png|tex)|tables/[a-z0-9_-]+\.(md|csv|tex)")


def file_stem(*parts: str) -> str:
    """Joins the non-empty parts into a name that other parts cannot give.

    A part that is not already a plain name gets a digest, so names stay distinct even where the
    file system ignores case. Plain parts hold no `_` and no `--`, which mark joins and digests.
    """

    def safe(part: str) -> str:
        plain = "-".join(re.findall("[a-z0-9]+", part.lower()[:40]))
        if plain == part:
            return part
        return f"{plain or 'x'}--{hashlib.sha256(part.encode()).hexdigest()[:10]}"

    return "_".join(safe(part) for part in parts if part)


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _seal(content: bytes) -> str:
    return f"results.json {hashlib.sha256(content).hexdigest()}"


def _listed(directory: Path) -> list[str]:
    manifest = directory / MANIFEST
    return manifest.read_text("utf-8", "replace").splitlines() if manifest.exists() else []


def wrote(results: Path) -> bool:
    """Whether a results file is only a report's copy, and has gained no measurement since."""
    return _seal(results.read_bytes()) in _listed(results.parent)


def write_all(directory: Path, files: Mapping[str, bytes]) -> None:
    """Writes `files`. Only what the manifest lists is ever removed: a user's own files stay."""
    listed = _listed(directory)
    seals = {line for line in listed if line.startswith("results.json ")}
    if "results.json" in files:
        seals.add(_seal(files["results.json"]))

    def record(names: set[str]) -> None:
        lines = "".join(f"{name}\n" for name in sorted(names | seals))
        write_atomically(directory / MANIFEST, lines.encode())

    earlier = set(filter(_REMOVABLE.fullmatch, listed))
    current = set(filter(_REMOVABLE.fullmatch, files))
    record(earlier | current)  # First, so that an interrupted report leaves no orphans.
    for name, content in files.items():
        write_atomically(directory / name, content)
    for name in earlier - current:
        (directory / name).unlink(missing_ok=True)
    record(current)
