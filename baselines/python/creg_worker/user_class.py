"""The type `python`: a user's class with the interface of ann-benchmarks."""

from __future__ import annotations

import inspect
import itertools
import reprlib
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from creg_worker import user_module
from creg_worker.errors import WorkerError
from creg_worker.vectors import Vectors
from creg_worker.wrapper import Batch, BuildContext, Ids, Problem, Setting, Wrapper, padded

_METRIC_NAMES = {"l2": "euclidean", "cosine": "angular", "ip": "ip"}


class UserClass(Wrapper):
    native_cosine = True
    note = "One Python call for each query is part of its time."

    def __init__(self, problem: Problem, path: Path, name: str) -> None:
        super().__init__(problem)
        self._path = path
        self._name = name
        user_class = getattr(user_module.load(path), name, None)
        if not callable(user_class):
            raise WorkerError(f"{path}: has no class '{name}'")
        arguments = [_METRIC_NAMES[self.metric], self.parameters]
        if not self.parameters and not _accepts(user_class, arguments):
            arguments.pop()  # In ann-benchmarks, a class without parameters gets the metric alone.
        self._instance = user_class(*arguments)
        self._fit = self._method("fit")
        self._query = self._method("query")

    def library(self) -> str:
        return f"{self._name} in {self._path.name}"

    def build(self, context: BuildContext) -> None:
        self._fit(self.all_vectors())

    def save(self, folder: Path) -> None:
        """The index stays in this process."""

    def load(self, folder: Path) -> None:
        """The index is still here."""

    def ladder(self, k: int) -> list[Setting]:
        return [{}]

    def configure(self, setting: Setting, k: int) -> None:
        if setting:
            self._method("set_query_arguments")(*setting.values())

    def search(self, queries: Vectors, k: int) -> Ids:
        return self.timed_search(queries, k).ids

    def timed_search(self, queries: Vectors, k: int) -> Batch:
        rows, latencies = [], []
        for query in queries:
            start = time.perf_counter()
            answer = self._query(query, k)
            if isinstance(answer, Iterator):  # Its work is still to be done.
                answer = list(itertools.islice(answer, k + 1))
            latencies.append(time.perf_counter() - start)
            rows.append(self._checked(answer, k))
        return Batch(padded(rows, len(queries), k), sum(latencies), latencies)

    def close(self) -> None:
        if hasattr(self._instance, "done"):
            self._instance.done()

    def _method(self, name: str) -> Any:
        method = getattr(self._instance, name, None)
        if not callable(method):
            raise WorkerError(f"{self._path}: the class '{self._name}' has no method '{name}'")
        return method

    def _checked(self, answer: Any, k: int) -> Ids:
        try:
            ids = np.array(answer)  # A copy, since the class may reuse its buffer.
        except ValueError:
            raise self._nonsense(f"{reprlib.repr(answer)}, not a list of ids") from None
        if ids.ndim == 0:
            raise self._nonsense(f"{reprlib.repr(answer)}, not a list of ids")
        if ids.ndim > 1:
            raise self._nonsense(f"an array of shape {ids.shape}, not a flat list of ids")
        if ids.size and ids.dtype.kind not in "iu":
            raise self._nonsense(f"{reprlib.repr(ids.tolist())}, but ids are integers")
        if ids.size > k:
            raise self._nonsense(f"more than the {k} ids that were asked for")
        found = ids[ids != -1].tolist()
        for row in (min(found, default=0), max(found, default=0)):
            if not 0 <= row < self.base.count:
                raise self._nonsense(f"the id {row}, but the base has {self.base.count} rows")
        return ids

    def _nonsense(self, what: str) -> WorkerError:
        code = getattr(inspect.unwrap(self._query), "__code__", None)
        place = f"{code.co_filename}:{code.co_firstlineno}" if code else self._path
        return WorkerError(f"{place}: {self._name}.query returned {what}")


def _accepts(function: Any, arguments: list[Any]) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:
        pass  # A compiled class does not tell.
    return True
