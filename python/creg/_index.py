"""The index that can change."""

import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creg import _native
from creg._arrays import MAX_ID, Ids, IdsLike, as_count, as_ids, as_vectors
from creg._callbacks import call_inside, refuse_inside
from creg._files import AnyPath, native_path
from creg._options import Options, to_native
from creg._searching import Searchable

_SET_BY_LOAD = ("_handle", "_options", "_dim", "_next_id", "_adding")


class Stats(TypedDict):
    """What Index.stats() returns. A sound graph has all four properties."""

    size: int
    degree: int
    regular: bool
    symmetric: bool
    connected: bool
    weights_are_distances: bool
    average_neighbor_distance: float  # Refinement lowers it.
    refine_iterations: int


class Index(Searchable):
    """A continuously refining Exploration Graph over vectors of `dim` dimensions.

    `metric` is "l2", "cosine" or "ip". `degree` is the number of edges per vector: even, and at
    least 4. creg.Options lists the other keywords; codes="auto" is the one to try first.

    Any number of threads may search while others add, remove, refine or save. Bad input leaves
    the index unchanged. Ctrl-C stops a long call, and leaves a sound index with the work so far.
    """

    def __init__(
        self, dim: int, metric: str = "l2", degree: int = 30, **options: Unpack[Options]
    ) -> None:
        if not isinstance(metric, str):
            raise TypeError(f"metric must be a string, not {metric!r}")
        sizes = {"dim": as_count("dim", dim), "degree": as_count("degree", degree)}
        self._adopt(_native.create(metric, sizes | to_native(options)))
        self._next_id = 0
        self._adding = threading.Lock()

    @classmethod
    def load(cls, path: AnyPath) -> Self:
        """Reads a file written by save(), settings and all. A damaged one raises ValueError."""
        index = object.__new__(cls)
        index._load(path)
        return index

    def _load(self, path: AnyPath) -> None:
        self._next_id = self._read(path, read_only=False, mmap=False) + 1
        self._adding = threading.Lock()

    def add(
        self,
        vectors: ArrayLike,
        ids: IdsLike | None = None,
        *,
        threads: int = 1,
        progress: Callable[[int], object] | None = None,
    ) -> Ids:
        """Copies in one vector or rows of them, and returns their ids. Large batches are fastest.

        `ids` must not be in use. By default they count on from the largest so far, which on a
        fresh index gives row numbers. `progress` is called about ten times a second with the
        number added. If it raises, or on Ctrl-C, those stay: not the first rows, but ids() tells.
        """
        refuse_inside("add")
        rows = as_vectors(vectors, self._dim).reshape(-1, self._dim)
        threads = as_count("threads", threads)
        given = None if ids is None else as_ids(ids).reshape(-1)
        if given is not None and len(given) != len(rows):
            raise ValueError(f"got {len(given)} ids for {len(rows)} vectors")
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {progress!r}")
        with self._adding:
            new = self._unused_ids(len(rows)) if given is None else given
            before = self._next_id
            self._next_id = max(before, int(new.max(initial=-1)) + 1)
            try:
                call_inside(self._handle.add, new, rows, threads, progress)
            except BaseException:
                if not self._has(new[new >= min(before, MAX_ID)]).any():
                    self._next_id = before
                raise
        return new

    def _unused_ids(self, count: int) -> Ids:
        if self._next_id + max(count, 1) - 1 > MAX_ID:
            raise ValueError("there are no ids left above the largest; give them yourself")
        return np.arange(count, dtype=np.int64) + self._next_id

    def _has(self, ids: Ids) -> NDArray[np.bool_]:
        found = np.empty(len(ids), np.bool_)
        self._handle.find_members(ids, found)
        return found

    def remove(self, ids: IdsLike) -> None:
        """Takes vectors out, and reuses their memory. An unknown id raises KeyError first."""
        refuse_inside("remove")
        old = as_ids(ids).reshape(-1)
        if len(missing := old[~self._has(old)]):
            raise KeyError(f"the index has no id {missing[0]}")
        distinct, counts = np.unique(old, return_counts=True)
        if len(distinct) < len(old):
            raise ValueError(f"the id {distinct[counts.argmax()]} is given twice")
        self._handle.remove(old)

    def refine(self, iterations: int) -> int:
        """Shortens edges, which speeds up search, and returns how many it improved.

        One iteration treats one vector; len(index) of them is a good start.
        """
        refuse_inside("refine")
        return self._handle.refine(as_count("iterations", iterations))

    def save(self, path: AnyPath) -> None:
        """Writes atomically: `path` holds either its previous content or the whole index."""
        refuse_inside("save")
        with native_path(path) as encoded:
            self._handle.save(encoded)

    def stats(self) -> Stats:
        """Checks and measures the graph, visiting every edge."""
        refuse_inside("stats")
        graph = self._handle.stats()
        return cast(Stats, {"size": len(self), "degree": self._options["degree"], **graph})

    def __getstate__(self) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "index.creg")
            self.save(path)
            content = path.read_bytes()
        others = {name: value for name, value in vars(self).items() if name not in _SET_BY_LOAD}
        return {"file": content, "next_id": self._next_id, "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "index.creg")
            path.write_bytes(state["file"])
            self._load(path)
        self._next_id = max(self._next_id, state["next_id"])
        vars(self).update(state["attributes"])
