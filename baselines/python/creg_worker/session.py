"""The operations of docs/worker-protocol.md on one algorithm."""

from __future__ import annotations

import importlib
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from creg_worker import catalog, memory, passes
from creg_worker.errors import WorkerError
from creg_worker.filterer import Filterer
from creg_worker.replacer import Replacer
from creg_worker.spec import Parameter, Spec
from creg_worker.user_class import UserClass
from creg_worker.vectors import VectorFile, Vectors
from creg_worker.wrapper import BuildContext, Ids, Problem, Setting, Wrapper

Message = dict[str, Any]

_USER_SPEC = Spec(
    "python",
    "A class written for ann-benchmarks",
    "base",
    persistent=False,
    metrics=("l2", "cosine", "ip", "hamming"),
)


class Session:
    def __init__(self, request: Message, progress: Callable[[float], None]) -> None:
        self._send_progress = progress
        self._last_progress = 0.0
        self._searchable = False
        self._configured: tuple[Setting, int] | None = None
        self._spec, self._index = _create(request)

    def handle(self, request: Message) -> Message:
        operations = {
            "open": self._open,
            "build": self._build,
            "load": self._load,
            "filters": self._filters,
            "ladder": self._ladder,
            "pass": self._pass,
        }
        if request["op"] not in operations:
            raise WorkerError(f"unknown operation '{request['op']}'")
        return operations[request["op"]](request)

    def close(self) -> None:
        self._index.close()

    def _open(self, request: Message) -> Message:
        return {
            "library": self._index.library(),
            "quantised": self._index.quantised,
            "explores": self._index.explores,
            "learns": self._index.learns,
            "filters": isinstance(self._index, Filterer),
            "threads": self._index.threads if self._index.threaded else 1,
            "note": self._index.note,
            "idle_bytes": memory.resident_bytes(),
        }

    def _build(self, request: Message) -> Message:
        if request.get("churn") and not isinstance(self._index, Replacer):
            raise WorkerError(f"the type '{self._spec.name}' cannot remove vectors")
        if request.get("start_from"):
            self._index.resume(Path(request["start_from"]))
        if request.get("index"):
            self._require_persistence()
            folder = Path(request["index"]).absolute()
            folder.mkdir(parents=True, exist_ok=True)
            return self._build_in(folder, request)
        with tempfile.TemporaryDirectory(prefix="creg-") as scratch:
            reply = self._build_in(Path(scratch), request)
            self._make_searchable(Path(scratch))
            return reply

    def _build_in(self, folder: Path, request: Message) -> Message:
        graph = request.get("graph")
        context = BuildContext(folder, self._progress, resumed=bool(request.get("start_from")))
        if learn := request.get("learn"):
            context.learn = _read_learn_set(learn)
        churn = request.get("churn")
        seconds = 0.0
        # An index that cannot be saved has no earlier one to start its churn from.
        if not churn or not context.resumed:
            if churn and churn.get("start"):
                self._index.base = VectorFile(churn["start"], self._index.base.count)
            self._index.base.read_seconds = 0
            start = time.perf_counter()
            self._index.build(context)
            seconds = time.perf_counter() - start - self._index.base.read_seconds
        if churn and isinstance(self._index, Replacer):
            seconds = self._index.churn(churn, self._progress)
        reply = {"seconds": seconds, "peak_bytes": memory.peak_bytes(), "details": context.details}
        if graph and (neighbors := self._index.neighbors()) is not None:
            _write_graph(neighbors, Path(graph))
        self._index.save(folder)
        return reply

    def _load(self, request: Message) -> Message:
        self._require_persistence()
        folder = Path(request["index"]).absolute()
        if not folder.is_dir():
            raise WorkerError(f"{folder}: no such index")
        self._make_searchable(folder)
        return {}

    def _make_searchable(self, folder: Path) -> None:
        self._index.load(folder)
        # The search peak is not charged for the build, or for copies made while loading.
        memory.restart_peak()
        self._searchable = True
        self._configured = None

    def _filters(self, request: Message) -> Message:
        if not isinstance(self._index, Filterer):
            raise WorkerError(f"the type '{self._spec.name}' cannot filter")
        self._index.read_filters(request)
        return {}

    def _ladder(self, request: Message) -> Message:
        k = min(request["k"], self._index.base.count)
        if request.get("explore"):
            return {"settings": self._index.exploration_ladder(k)}
        return {"settings": self._index.ladder(k), "other_ladders": self._index.other_ladders(k)}

    def _pass(self, request: Message) -> Message:
        if not self._searchable:
            raise WorkerError("there is no index to search: 'load' comes before 'pass'")
        setting = {**_defaults(self._spec.search), **(request.get("setting") or {})}
        # A race asks for one setting many times in a row, and configuring may be slow.
        wanted = setting, min(request["k"], self._index.base.count)
        if wanted != self._configured:
            self._configured = None  # In case it fails half way.
            self._index.configure(*wanted)
            self._configured = wanted
        return {**passes.run(self._index, request), "peak_bytes": memory.peak_bytes()}

    def _require_persistence(self) -> None:
        if not self._spec.persistent:
            raise WorkerError(f"the type '{self._spec.name}' cannot save or load an index")

    def _progress(self, fraction: float) -> None:
        if fraction >= self._last_progress + 0.01:
            self._last_progress = fraction
            self._send_progress(fraction)


def _defaults(parameters: Iterable[Parameter]) -> dict[str, Any]:
    return {parameter.name: parameter.default for parameter in parameters}


def _create(request: Message) -> tuple[Spec, Wrapper]:
    def problem(spec: Spec) -> Problem:
        if request["metric"] not in spec.metrics:
            raise WorkerError(f"the type '{spec.name}' has no metric '{request['metric']}'")
        return Problem(
            base=VectorFile(request["base"], request["base_count"]),
            metric=request["metric"],
            seed=request["seed"] % 2**31,
            parameters={**_defaults(spec.build), **(request.get("parameters") or {})},
            threads=request.get("threads") or 1,
        )

    if request["type"] == _USER_SPEC.name:
        spec = replace(_USER_SPEC, persistent=request.get("options", {}).get("cache", False))
        return spec, UserClass(problem(spec), request)
    entry = catalog.entries().get(request["type"])
    if entry is None:
        raise WorkerError(f"unknown type '{request['type']}'")
    return entry.spec, importlib.import_module(entry.module).Index(problem(entry.spec))


def _read_learn_set(learn: Message) -> tuple[Vectors, Ids]:
    neighbors = np.fromfile(learn["neighbors"], np.int32, offset=8).reshape(learn["count"], -1)
    return VectorFile(learn["queries"], learn["count"]).read(0, learn["count"]), neighbors


def _write_graph(neighbors: Iterable[Iterable[int]], path: Path) -> None:
    partial = path.with_name(path.name + ".partial")
    with partial.open("wb") as file:
        for row in map(list, neighbors):
            file.write(np.array([len(row), *row], np.uint32).tobytes())
    partial.replace(path)
