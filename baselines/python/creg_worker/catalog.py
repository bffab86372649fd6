"""Finds the wrappers by reading their sources, since their libraries may not be installed yet."""

from __future__ import annotations

import ast
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from creg_worker.spec import Parameter, Spec

_PACKAGE = Path(__file__).resolve().parent
_REQUIREMENTS = _PACKAGE.parents[2] / "tools" / "requirements"


@dataclass(frozen=True)
class Entry:
    spec: Spec
    path: Path

    @property
    def module(self) -> str:
        return f"creg_worker.wrappers.{self.path.stem}"

    def describe(self) -> dict[str, Any]:
        sources = _with_imports(self.path, set()) | {_REQUIREMENTS / f"{self.spec.environment}.txt"}
        return {
            **asdict(self.spec),
            "replaces": _derives_from("Replacer", self.path),
            "filters": _derives_from("Filterer", self.path),
            "sources": sorted(map(str, sources)),
        }


def entries() -> dict[str, Entry]:
    """Every type, by name."""
    found = {}
    for path in (_PACKAGE / "wrappers").glob("*.py"):
        spec = _read_spec(path)
        if spec is None:
            continue
        if spec.name in found:
            raise ValueError(f"{path}: another wrapper is already named '{spec.name}'")
        found[spec.name] = Entry(spec, path)
    return dict(sorted(found.items()))


def _read_spec(path: Path) -> Spec | None:
    for node in ast.parse(path.read_bytes(), path).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "SPEC":
            code = compile(ast.Expression(node.value), path, "eval")
            spec: Spec = eval(code, {"Spec": Spec, "Parameter": Parameter})
            return spec
    return None


def _derives_from(base: str, path: Path) -> bool:
    return any(
        isinstance(node, ast.ClassDef) and base in map(ast.unparse, node.bases)
        for node in ast.parse(path.read_bytes(), path).body
    )


def _with_imports(path: Path, seen: set[Path]) -> set[Path]:
    """Adds `path` and the files of this package that it imports, however indirectly."""
    if path in seen or not path.is_file():
        return seen
    seen.add(path)
    for node in ast.parse(path.read_bytes(), path).body:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(_PACKAGE.name):
            source = _PACKAGE.parent.joinpath(*str(node.module).split("."))
            for imported in [source, *(source / alias.name for alias in node.names)]:
                _with_imports(imported.with_suffix(".py"), seen)
    return seen
