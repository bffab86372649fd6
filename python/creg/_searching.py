"""Searching, exploring and reading back, which both kinds of index do."""

import threading
from collections.abc import Callable
from typing import Any, BinaryIO, Literal, NoReturn, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creg import _native
from creg._arrays import MAX_ID, Floats, Ids, IdsLike, as_count, as_effort, as_ids, as_threads
from creg._callbacks import call_inside
from creg._files import AnyPath, readable_path
from creg._filter import Filter, FilterLike, as_filter
from creg._stats import StorageStats
from creg._typing import Self, TypeVarTuple, Unpack
from creg._vectors import VectorType

_MAX_K = 2**31 - 1
# `options` leaves these out, so that it stays equal to a dict that was written without them.
_IMPLIED = {
    ("dtype", "float32"),
    ("geometry", "auto"),
    ("paper_range", False),
    ("refinement", "auto"),
}

_Result = TypeVar("_Result")
_Arguments = TypeVarTuple("_Arguments")


class _Query:
    """The checked options of one call. It keeps the filter alive, which the library borrows."""

    def __init__(
        self,
        k: int,
        effort: tuple[float, float],
        only: FilterLike | None,
        exact: bool = False,
        threads: int = 1,
    ) -> None:
        self.k = as_count("k", k, 0, _MAX_K)
        self._filter = as_filter(only)
        rule = None if self._filter is None else self._filter._rule
        threads = as_threads(threads)
        if self._filter is not None and self._filter._predicate is not None:
            threads = 1  # A predicate holds the GIL, so more threads would only take turns.
        self.asked = _native.Asked(self.k, *effort, rule, bool(exact), threads)

    def run(
        self, call: Callable[[Unpack[_Arguments]], _Result], *arguments: Unpack[_Arguments]
    ) -> _Result:
        return call(*arguments) if self._filter is None else call_inside(call, *arguments)

    def empty_answers(self, shape: tuple[int, ...]) -> tuple[Ids, Floats]:
        return np.empty((*shape, self.k), np.int64), np.empty((*shape, self.k), np.float32)


def _arrays_of(buffers: tuple[bytearray, bytearray]) -> tuple[Ids, Floats]:
    return np.frombuffer(buffers[0], np.int64), np.frombuffer(buffers[1], np.float32)


class Searchable:
    """Every method is safe from many threads, and releases the GIL while it works."""

    def _adopt(self, handle: _native.Handle) -> None:
        self._handle = handle
        options = handle.options()
        dim = options.pop("dimension")
        self._vector_type = VectorType(dim, options["dtype"], bits=options["metric"] == "hamming")
        shown = {key: value for key, value in options.items() if (key, value) not in _IMPLIED}
        self._options = {"dim": dim, **shown}

    def _read(
        self,
        path: AnyPath | BinaryIO,
        *,
        read_only: bool,
        mmap: bool = False,
        disk: bool = False,
        next_id: int = 0,
    ) -> None:
        with readable_path(path) as encoded:
            self._adopt(_native.load(encoded, read_only, mmap, disk, next_id))
            if self.ids().min(initial=0) < 0:
                name = encoded.decode(errors="surrogateescape")
                raise ValueError(f"{name}: has an id above {MAX_ID}, Python's limit")

    @property
    def dim(self) -> int:
        """The number of dimensions, which under hamming are bits."""
        return self._vector_type.dim

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the vectors that get() returns."""
        return np.dtype("uint8" if self._vector_type.bits else self._vector_type.dtype)

    @property
    def options(self) -> dict[str, Any]:
        """The settings, some only if they are set. Index(**options) makes an index like this."""
        return dict(self._options)

    def __len__(self) -> int:
        return self._handle.size()

    def __contains__(self, id: object) -> bool:
        if not isinstance(id, int | float | np.integer | np.floating):
            return False
        if not 0 <= id < float("inf") or int(id) != id or int(id) > MAX_ID:
            return False
        return bool(self._has(np.array([id], np.int64))[0])

    def _has(self, ids: Ids) -> NDArray[np.bool_]:
        found = np.empty(len(ids), np.bool_)
        self._handle.find_members(ids, found)
        return found

    def __repr__(self) -> str:
        shown = ", ".join(f"{key}={self._options[key]!r}" for key in ("dim", "metric", "degree"))
        return f"<creg.{type(self).__name__} of {len(self)} vectors: {shown}>"

    def ids(self) -> Ids:
        """The ids in the index, in rising order."""
        return np.frombuffer(self._handle.ids(), np.int64)

    def get(self, ids: IdsLike) -> NDArray[Any]:
        """The vector of one id, or a row for each of several, as it was added and in self.dtype.

        Under cosine, float32 comes back only to within its rounding. An unknown id raises KeyError.
        """
        wanted = as_ids(ids)
        vectors = np.empty((*wanted.shape, self.dim), np.float32)
        self._handle.get(wanted, vectors)
        return self._vector_type.as_stored(vectors)

    def stats(self) -> StorageStats:
        """Tells the form that the index has taken, and the bytes in use."""
        sizes = {"size": len(self), "degree": self._options["degree"]}
        return cast(StorageStats, sizes | self._handle.storage())

    def search(
        self,
        queries: ArrayLike,
        k: int,
        eps: float | None = None,
        *,
        recall: float | None = None,
        filter: FilterLike | None = None,
        exact: bool = False,
        threads: int = 1,
    ) -> tuple[Ids, Floats]:
        """Returns the ids and distances of the k nearest vectors found, nearest first.

        Both have the shape (rows, k), or (k,) for a single 1-D query. Short rows are padded with
        -1 and infinity. A distance is squared L2, 1 - cos, the negated dot product, or a number of
        bits. `filter` is a Filter, or a boolean mask over the ids.

        `recall` is the share of the true k nearest to find, as a mean over queries like those that
        the index was calibrated on; by default it is 0.95 or more. In its place, `eps` sets the
        effort itself, and is useful from about -0.1 to 0.3. `exact` scores every vector.
        """
        vectors, kind = self._vector_type.native(queries)
        query = _Query(k, as_effort(eps, recall), filter, exact, threads)
        ids, distances = query.empty_answers(vectors.shape[:-1])
        query.run(self._handle.search, vectors, kind, query.asked, ids, distances)
        return ids, distances

    def search_radius(
        self,
        query: ArrayLike,
        radius: float,
        eps: float | None = None,
        *,
        recall: float | None = None,
        filter: FilterLike | None = None,
        exact: bool = False,
    ) -> tuple[Ids, Floats]:
        """The ids and distances of all vectors found within `radius` of one query, nearest first.

        The radius is a distance as search() gives them, so under l2 it is squared.
        """
        vector, kind = self._vector_type.native(query)
        if vector.ndim == 2 and len(vector) != 1:
            raise ValueError(f"search_radius takes one query, not {len(vector)}")
        asking = _Query(0, as_effort(eps, recall), filter, exact)
        call = self._handle.search_radius
        return _arrays_of(asking.run(call, vector, kind, float(radius), asking.asked))

    def explore(
        self,
        ids: IdsLike,
        k: int,
        eps: float | None = None,
        *,
        recall: float | None = None,
        filter: FilterLike | None = None,
        exact: bool = False,
        threads: int = 1,
    ) -> tuple[Ids, Floats]:
        """As search(), for stored vectors, which are not among their own results.

        An id that is not in the index raises KeyError.
        """
        origins = as_ids(ids)
        query = _Query(k, as_effort(eps, recall), filter, exact, threads)
        found, distances = query.empty_answers(origins.shape)
        query.run(self._handle.explore, origins, query.asked, found, distances)
        return found, distances

    def knn_graph(
        self,
        k: int,
        eps: float | None = None,
        *,
        recall: float | None = None,
        filter: FilterLike | None = None,
        exact: bool = False,
        threads: int = 1,
    ) -> tuple[Ids, Floats]:
        """As explore(self.ids(), k), but faster, and safe beside a thread that removes."""
        query = _Query(k, as_effort(eps, recall), filter, exact, threads)
        answers = query.empty_answers((len(self),))  # An absurd k fails here, before the work.
        if query.k == 0:
            return answers
        ids, distances = _arrays_of(query.run(self._handle.knn_graph, query.asked))
        return ids.reshape(-1, query.k), distances.reshape(-1, query.k)

    def explore_in_pages(
        self,
        id: int,
        eps: float | None = None,
        *,
        recall: float | None = None,
        filter: FilterLike | None = None,
    ) -> "Explorer":
        """Starts an exploration that is read with next(k). The index may change between pages."""
        only = as_filter(filter)
        pages = self._handle.explore_in_pages(
            as_count("id", id), _Query(0, as_effort(eps, recall), only).asked
        )
        return Explorer(pages, self._handle, only)


class ReadOnlyIndex(Searchable):
    """An index that can only be searched. It keeps no edge weights."""

    def __init__(self) -> None:
        raise TypeError("use ReadOnlyIndex.load()")

    @classmethod
    def load(
        cls,
        path: AnyPath | BinaryIO,
        *,
        mmap: bool = False,
        vectors: Literal["memory", "disk"] = "memory",
    ) -> Self:
        """Reads what Index.save() wrote.

        With `mmap` the file is searched where it lies, so that processes share one copy. With
        vectors="disk" only codes and edges are loaded, and a query reads the vectors that it
        reranks. In both cases Index.save() may replace the file; nothing may write into it.
        """
        if vectors not in ("memory", "disk"):
            raise ValueError(f'vectors must be "memory" or "disk", not {vectors!r}')
        index = object.__new__(cls)
        index._read(path, read_only=True, mmap=bool(mmap), disk=vectors == "disk")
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
        k = as_count("k", k)
        if not self._busy.acquire(blocking=False):
            raise RuntimeError("this Explorer is already working on a page")
        try:
            return _arrays_of(call_inside(self._pages.next, k))
        finally:
            self._busy.release()
