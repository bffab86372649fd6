"""Imports a user's file as though it lay in ann-benchmarks' folder of algorithms."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from creg_worker import memory
from creg_worker.errors import WorkerError

_ALGORITHMS = "ann_benchmarks.algorithms"


class BaseANN:
    """Stands in for ann-benchmarks' base class, with the methods that subclasses lean on."""

    def fit(self, vectors: Any) -> None:
        pass

    def done(self) -> None:
        pass

    def get_additional(self) -> dict[str, Any]:
        return {}

    def get_memory_usage(self) -> float:
        """In kilobytes."""
        return memory.resident_bytes() / 1024

    def __str__(self) -> str:
        return str(getattr(self, "name", type(self).__name__))


def load(path: Path) -> ModuleType:
    if not path.is_file():
        raise WorkerError(f"{path}: no such file")
    sys.dont_write_bytecode = True  # Leave the user's folder as it is.
    # Siblings come first, as for a script, unless a file named after the library that it wraps
    # would then import itself.
    shadows = path.stem.isidentifier() and importlib.util.find_spec(path.stem) is not None
    sys.path.insert(len(sys.path) if shadows else 0, str(path.parent))

    # Where the real package is installed, its other modules stay within reach.
    real = importlib.util.find_spec("ann_benchmarks")
    _add_package("ann_benchmarks", list(real.submodule_search_locations or []) if real else [])
    _add_package(_ALGORITHMS, [])
    for name in ("base", "base.module"):
        vars(_add_package(f"{_ALGORITHMS}.{name}", []))["BaseANN"] = BaseANN
    _add_package(f"{_ALGORITHMS}.user", [str(path.parent)])

    name = f"{_ALGORITHMS}.user.{path.stem.replace('.', '_')}"
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def _add_package(name: str, folders: list[str]) -> ModuleType:
    spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = folders
    package = sys.modules[name] = importlib.util.module_from_spec(spec)
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(sys.modules[parent], child, package)
    return package
