"""Searching and exploring, which both kinds of index do."""

import os
import threading
from collections.abc import Callable
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from creg import _native, _options
from creg._arrays import MAX_ID, Floats, Ids, IdsLike, as_count, as_eps, as_ids, as_vectors
from creg._callbacks import call_inside
from creg._files import AnyPath, native_path
from creg._filter import Filter, rule_of

_MAX_K = 2**31 - 1


class Searchable:
    """Every method is safe from many threads, and releases the GIL while it works."""

    def _adopt(self, handle: _native.Handle) -> None:
        self._handle = handle
        self._options = _options.from_native(handle.options())
        self._dim: int = self._options["dim"]

    def _read(self, path: AnyPath, *, read_only: bool, mmap: bool) -> int:
        """Returns the largest id in the file, or -1."""
        with native_path(path) as encoded:
            self._adopt(_native.load(encoded, read_only, mmap))
        ids = np.frombuffer(self._handle.ids(), np.int64)
        if ids.min(initial=0) < 0:
            raise ValueError(f"{os.fsdecode(path)}: has an id above {MAX_ID}, Python's limit")
        return int(ids.max(initial=-1))

    @property
    def dim(self) -> int:
        """The number of dimensions."""
        return self._dim

    @property
    def options(self) -> dict[str, Any]:
        """Every setting. Index(**options) makes an empty index like this one."""
        return dict(self._options)

    def __len__(self) -> int:
        return self._handle.size()

    def __contains__(self, id: object) -> bool:
        if not isinstance(id, int | float | np.integer | np.floating):
            return False
        if not 0 <= id < float("inf") or int(id) != id or int(id) > MAX_ID:
            return False
        found = np.empty(1, np.bool_)
        self._handle.find_members(np.array([id], np.int64), found)
        return bool(found[0])

    def __repr__(self) -> str:
        shown = ", ".join(f"{key}={self._options[key]!r}" for key in ("dim", "metric", "degree"))
        return f"<creg.{type(self).__name__} of {len(self)} vectors: {shown}>"

    def ids(self) -> Ids:
        """The ids in the index, in rising order."""
        return np.sort(np.frombuffer(self._handle.ids(), np.int64))

    def search(
        self, queries: ArrayLike, k: int, eps: float = 0.1, *, filter: Filter | None = None
    ) -> tuple[Ids, Floats]:
        """Returns the ids and distances of the k nearest vectors found, nearest first.

        Both have the shape (rows, k), or (k,) for a single 1-D query. Short rows are padded with
        -1 and infinity. A distance is squared L2, 1 - cos, or the negated dot product.
        `eps` buys recall with time, and is useful from about -0.1 to 0.3.
        """
        vectors = as_vectors(queries, self._dim)
        return _answer(self._handle.search, vectors, vectors.shape[:-1], k, eps, filter)

    def explore(
        self, ids: IdsLike, k: int, eps: float = 0.1, *, filter: Filter | None = None
    ) -> tuple[Ids, Floats]:
        """As search(), for stored vectors, which are not among their own results.

        An id that is not in the index raises KeyError.
        """
        origins = as_ids(ids)
        return _answer(self._handle.explore, origins, origins.shape, k, eps, filter)

    def explore_in_pages(
        self, id: int, eps: float = 0.1, *, filter: Filter | None = None
    ) -> "Explorer":
        """Starts an exploration that is read with next(k). The index may change between pages."""
        pages = self._handle.explore_in_pages(as_count("id", id), as_eps(eps), rule_of(filter))
        return Explorer(pages, self._handle, filter)


class ReadOnlyIndex(Searchable):
    """An index that can only be searched. It keeps no edge weights, and takes no locks."""

    def __init__(self) -> None:
        raise TypeError("use ReadOnlyIndex.load()")

    @classmethod
    def load(cls, path: AnyPath, *, mmap: bool = False) -> Self:
        """Reads a file written by Index.save().

        With `mmap` the file is searched where it lies, so that processes share one copy.
        Index.save() may replace it meanwhile; nothing may write into it.
        """
        index = object.__new__(cls)
        index._read(path, read_only=True, mmap=bool(mmap))
        return index

    def __reduce__(self) -> NoReturn:
        raise TypeError("a ReadOnlyIndex cannot be pickled; pass on its path, and load that")


class Explorer:
    """An exploration in progress, from explore_in_pages(). It serves one thread at a time."""

    def __init__(self, pages: _native.Explorer, index: _native.Handle, only: Filter | None) -> None:
        self._pages = pages
        self._index = index  # `pages` borrows these two.
        self._filter = only
        self._busy = threading.Lock()

    def next(self, k: int) -> tuple[Ids, Floats]:
        """The k nearest that no earlier page had, or all that are left, without padding.

        Raises KeyError once the vector that it started from has been removed.
        """
        k = min(as_count("k", k), self._index.size())
        ids, distances = np.empty(k, np.int64), np.empty(k, np.float32)
        if not self._busy.acquire(blocking=False):
            raise RuntimeError("this Explorer is already working on a page")
        try:
            count = call_inside(self._pages.next, ids, distances)
        finally:
            self._busy.release()
        return ids[:count], distances[:count]


def _answer(
    call: Callable[..., None],
    questions: Floats | Ids,
    shape: tuple[int, ...],
    k: int,
    eps: float,
    only: Filter | None,
) -> tuple[Ids, Floats]:
    k = as_count("k", k, 0, _MAX_K)
    ids, distances = np.empty((*shape, k), np.int64), np.empty((*shape, k), np.float32)
    if only is None:
        call(questions, k, as_eps(eps), None, ids, distances)
    else:
        call_inside(call, questions, k, as_eps(eps), rule_of(only), ids, distances)
    return ids, distances
