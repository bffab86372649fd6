"""What a wrapper implements."""

from __future__ import annotations

import importlib.metadata
import math
import os
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker.errors import WorkerError
from creg_worker.vectors import VectorFile, Vectors, normalise

# One row of at most k base rows for each query, nearest first. Any negative value is padding.
Ids = NDArray[Any]
Setting = dict[str, Any]

_BLOCK_VALUES = 1 << 18


@dataclass(frozen=True)
class Problem:
    base: VectorFile
    metric: str
    seed: int  # Below 2^31, which every library takes.
    parameters: dict[str, Any]
    threads: int = 1  # For searching. It is above 1 only for a wrapper that is `threaded`.


@dataclass
class BuildContext:
    folder: Path  # The one that save() will get, for libraries that build on disk.
    progress: Callable[[float], None]
    details: dict[str, float] = field(default_factory=dict)
    resumed: bool = False  # resume() has loaded the stage before; only the last one is left to do.
    # For one that `learns`: sample queries, and the nearest base rows of each.
    learn: tuple[Vectors, Ids] | None = None


@dataclass
class Batch:
    ids: Ids
    seconds: float
    latencies: list[float] = field(default_factory=list)  # In seconds, if known.


class Wrapper(ABC):
    """One index. One process builds and saves it, another loads and searches it."""

    quantised = False  # It searches on compressed vectors.
    explores = False  # explore() works.
    learns = False  # build() can use sample queries.
    threaded = False  # search() shares a batch among `threads` threads. All else uses one.
    native_cosine = False  # Otherwise it is given unit vectors, and the scaling is timed.
    cosine_as = "ip"  # What ranks those, unless it has a build parameter of this name.
    note = ""  # What a reader of its results should know.

    def __init__(self, problem: Problem) -> None:
        self.base = problem.base
        self.metric = problem.metric
        self.seed = problem.seed
        self.parameters = problem.parameters
        self.threads = problem.threads
        # Both metrics rank unit vectors alike, but a quantiser can err far less under one of them.
        self.uses_l2 = self.metric == "l2" or (
            self.metric == "cosine" and self.parameters.get("cosine_as", self.cosine_as) == "l2"
        )

    @abstractmethod
    def library(self) -> str:
        """The name and version of what it wraps."""

    @abstractmethod
    def build(self, context: BuildContext) -> None: ...

    def resume(self, folder: Path) -> None:
        """Loads an earlier one of Spec.stages for build() to go on from. Not timed."""
        raise WorkerError(f"{self.library()} cannot go on from another index")

    @abstractmethod
    def save(self, folder: Path) -> None: ...

    @abstractmethod
    def load(self, folder: Path) -> None: ...

    @abstractmethod
    def ladder(self, k: int) -> list[Setting]:
        """Finely spaced settings by rising effort."""

    def other_ladders(self, k: int) -> list[list[Setting]]:
        """The same for other ways to spend effort. At each recall the fastest one counts."""
        return []

    @abstractmethod
    def configure(self, setting: Setting, k: int) -> None:
        """Applies to the searches that follow. Not timed."""

    @abstractmethod
    def search(self, queries: Vectors, k: int) -> Ids:
        """Answers the queries, in one call of the library if it has one."""

    def work(self) -> dict[str, int]:
        """The distance_computations and hops of the last batch, as far as they are known.

        A Filterer may answer one batch in several calls of search().
        """
        return {}

    def forget_work(self) -> None:  # noqa: B027
        """Resets counters that add up over searches, before a pass that counts."""

    def neighbors(self) -> Iterable[Iterable[int]] | None:
        """The edges of each base row after build(), if the library tells."""
        return None

    def exploration_ladder(self, k: int) -> list[Setting]:
        return self.ladder(k)

    def explore(self, vertices: NDArray[np.uint32], queries: Vectors, k: int) -> Ids:
        """Each row of `vertices` is a query's own base row, to leave out, and its seed."""
        raise WorkerError(f"{self.library()} cannot start from a given vertex")

    def close(self) -> None:  # noqa: B027
        """Called once, when the driver has finished."""

    def timed_search(self, queries: Vectors, k: int) -> Batch:
        start = time.perf_counter()
        ids = self.search(self.prepare(queries), k)
        return Batch(ids, time.perf_counter() - start)

    def timed_explore(self, vertices: NDArray[np.uint32], queries: Vectors, k: int) -> Batch:
        queries = self.prepare(queries)
        start = time.perf_counter()
        ids = self.explore(vertices, queries, k)
        return Batch(ids, time.perf_counter() - start)

    def prepare(self, vectors: Vectors) -> Vectors:
        """Turns base rows and queries into what the library is given. May overwrite them."""
        if self.metric != "cosine" or self.native_cosine:
            return vectors
        return normalise(vectors, move_zeros_away=self.uses_l2)

    def cluster_count(self, parameter: str) -> int:
        """The value of a build parameter that counts clusters, where 0 asks for a usual one."""
        return min(
            self.base.count, int(self.parameters[parameter]) or 2 * math.isqrt(self.base.count)
        )

    def all_vectors(self) -> Vectors:
        return self.prepare(self.base.read(0, self.base.count))

    def blocks(
        self, progress: Callable[[float], None], rows: int = 0
    ) -> Iterator[tuple[NDArray[np.uint32], Vectors]]:
        """The base rows' numbers and vectors, a megabyte or `rows` at a time."""
        rows = max(rows, 1, _BLOCK_VALUES // self.base.dimension)
        for first in range(0, self.base.count, rows):
            end = min(first + rows, self.base.count)
            vectors = self.prepare(self.base.read(first, end - first))
            yield np.arange(first, end, dtype=np.uint32), vectors
            progress(end / self.base.count)


def installed(distribution: str) -> str:
    return f"{distribution} {importlib.metadata.version(distribution)}"


def pinned_instruction_set() -> str:
    """What the run is held to: scalar, avx2, avx512, neon, or empty."""
    return os.environ.get("CREG_INSTRUCTION_SET", "")


def padded(rows: Iterable[Ids], count: int, k: int) -> Ids:
    """Joins results of different lengths."""
    ids = np.full((count, k), -1, np.int64)
    for target, row in zip(ids, rows):  # noqa: B905 (a user's Python may be 3.9)
        target[: len(row)] = row
    return ids
