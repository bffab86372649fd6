"""Imports a user's file as though it lay among the algorithms of ann-benchmarks or VIBE."""

from __future__ import annotations

import hashlib
import importlib.machinery
import importlib.util
import inspect
import os
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

from creg_worker import memory
from creg_worker.errors import WorkerError

_SUITES = ("ann_benchmarks", "vibe")
_ALGORITHMS = "ann_benchmarks.algorithms"


class BaseANN:
    """Stands in for the suites' base class, with the methods that subclasses lean on."""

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
    for suite in _SUITES:
        real = importlib.util.find_spec(suite)
        _add_package(suite, list(real.submodule_search_locations or []) if real else [])
        # A class may build on one in a neighbouring folder, as Faiss's do.
        _add_package(f"{suite}.algorithms", [str(path.absolute().parent.parent)])
        for name in ("base", "base.module"):
            vars(_add_package(f"{suite}.algorithms.{name}", []))["BaseANN"] = BaseANN
    _add_package(f"{_ALGORITHMS}.user", [str(path.parent)])

    name = f"{_ALGORITHMS}.user.{path.stem.replace('.', '_')}"
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def find_class(path: Path, name: str) -> Any:
    module = load(path)
    found = getattr(module, name, None)
    if callable(found):
        return found
    own = [
        key
        for key, value in vars(module).items()
        if inspect.isclass(value) and value.__module__ == module.__name__
    ]
    raise WorkerError(f"{path}: has no class '{name}'" + (f"; it has {', '.join(own)}" * bool(own)))


def digest_of_imports() -> str:
    """Of every file imported so far, but for Python's own and ours."""
    standard, ours = sysconfig.get_path("stdlib"), str(Path(__file__).parent)
    stamps = []
    for module in list(sys.modules.values()):
        file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        if not isinstance(file, str) or file.startswith(ours) or not os.path.isfile(file):
            continue
        if "-packages" in file:
            stamps.append(f"{file} {os.stat(file).st_size} {os.stat(file).st_mtime_ns}")
        elif not file.startswith(standard):  # A fresh checkout must not count as a change.
            stamps.append(f"{file} {hashlib.sha256(Path(file).read_bytes()).hexdigest()}")
    return hashlib.sha256(os.fsencode("\n".join(sorted(stamps)))).hexdigest()


def _add_package(name: str, folders: list[str]) -> ModuleType:
    spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = folders
    package = sys.modules[name] = importlib.util.module_from_spec(spec)
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(sys.modules[parent], child, package)
    return package
