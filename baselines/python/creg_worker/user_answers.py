"""Asks a user's class in whichever way it offers, and checks what it returns."""

from __future__ import annotations

import inspect
import itertools
import reprlib
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from creg_worker.errors import WorkerError
from creg_worker.vectors import Vectors
from creg_worker.wrapper import Batch, Ids, padded

PREPARED = ("prepare_query", "run_prepared_query", "get_prepared_query_results")
PREPARED_BATCH = ("prepare_batch_query", "run_batch_query", "get_batch_results")


def offers(instance: Any, *methods: str) -> bool:
    return all(callable(getattr(instance, name, None)) for name in methods)


def query_methods(instance: Any, batch: bool) -> tuple[str, ...]:
    """The methods that answer a query, in the order in which they are called."""
    if not batch:
        return PREPARED if offers(instance, PREPARED[0]) else ("query",)
    if offers(instance, PREPARED_BATCH[0]):
        return PREPARED_BATCH
    collected = offers(instance, "get_batch_results")
    return ("batch_query", "get_batch_results") if collected else ("batch_query",)


class Asker:
    """All the calls for one answer are timed, so that no work can hide in the first or the last."""

    def __init__(self, instance: Any, methods: tuple[str, ...], base_count: int) -> None:
        self._instance = instance
        self._last_name = methods[-1]
        self._first, *self._others = (getattr(instance, name) for name in methods)
        self._base_count = base_count

    def one_by_one(self, calls: Iterable[tuple[Any, ...]], k: int) -> Batch:
        """Each of `calls` has the arguments that come before k."""
        rows, latencies = [], []
        for arguments in calls:
            start = time.perf_counter()
            answer = self._first(*arguments, k)
            for method in self._others:
                answer = method()
            if isinstance(answer, Iterator):  # Its work is still to be done.
                answer = list(itertools.islice(answer, k + 1))
            latencies.append(time.perf_counter() - start)
            rows.append(self._checked(answer, k))
        return Batch(padded(rows, len(rows), k), sum(latencies), latencies)

    def all_at_once(self, queries: Vectors, k: int) -> Batch:
        start = time.perf_counter()
        answers = self._first(queries, k)
        for method in self._others:
            answers = method()
        if not isinstance(answers, np.ndarray) and isinstance(answers, Iterable):
            answers = [
                list(itertools.islice(answer, k + 1)) if isinstance(answer, Iterator) else answer
                for answer in itertools.islice(answers, len(queries) + 1)
            ]
        seconds = time.perf_counter() - start
        if not isinstance(answers, (list, np.ndarray)) or len(answers) != len(queries):
            raise self._nonsense(f"{reprlib.repr(answers)}, not a list of ids for each query")
        rows = [self._checked(answer, k) for answer in answers]
        return Batch(padded(rows, len(rows), k), seconds)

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
            if not 0 <= row < self._base_count:
                raise self._nonsense(f"the id {row}, but the base has {self._base_count} rows")
        return ids

    def _nonsense(self, what: str) -> WorkerError:
        method: Callable[..., Any] = getattr(self._instance, self._last_name)
        code = getattr(inspect.unwrap(method), "__code__", None)
        place = f"{code.co_filename}:{code.co_firstlineno}: " if code else ""
        name = type(self._instance).__name__
        return WorkerError(f"{place}{name}.{self._last_name} returned {what}")
