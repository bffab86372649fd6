"""The index that can change."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, BinaryIO, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from creg import _native
from creg._arrays import MAX_ID, Ids, IdsLike, as_count, as_ids, as_threads
from creg._callbacks import call_inside, refuse_inside
from creg._files import AnyPath, is_file_object, native_path, write_whole
from creg._options import Options, check_names
from creg._searching import Searchable
from creg._stats import Stats
from creg._typing import Self, Unpack
from creg._vectors import VectorsLike

_SET_BY_LOAD = ("_handle", "_options", "_vector_type")


class Index(Searchable):
    """A continuously refining Exploration Graph over vectors of `dim` dimensions.

    `metric` is "l2", "cosine", "ip" or "hamming". Under the last, `dim` counts bits, and vectors
    come as np.packbits gives them. `dtype` is how the others are stored: "float32", "float16",
    "int8" or "uint8". `degree` is the number of edges per vector: even, and at least 4.
    creg.Options lists the other keywords; codes="auto" is the one to try first.

    Any number of threads may search while others add, remove, refine or save, and no search waits
    for them. Bad input leaves the index unchanged. Ctrl-C stops a long call, and leaves a sound
    index with the work so far.
    """

    def __init__(
        self,
        dim: int,
        metric: str = "l2",
        degree: int = 30,
        *,
        dtype: DTypeLike = "float32",
        **options: Unpack[Options],
    ) -> None:
        if not isinstance(metric, str):
            raise TypeError(f"metric must be a string, not {metric!r}")
        check_names(options)
        named = {
            "dimension": _as_integer("dim", dim),
            "degree": _as_integer("degree", degree),
            "dtype": dtype if isinstance(dtype, str) else np.dtype(dtype).name,
        }
        self._adopt(_native.create(metric, {**named, **options}))

    @classmethod
    def load(cls, path: AnyPath | BinaryIO) -> Self:
        """Reads what save() wrote, settings and all. A damaged file raises ValueError."""
        index = object.__new__(cls)
        index._read(path, read_only=False)
        return index

    def add(
        self,
        vectors: VectorsLike,
        ids: IdsLike | None = None,
        *,
        replace: bool = False,
        threads: int = 1,
        progress: Callable[[int], object] | None = None,
    ) -> Ids:
        """Copies in one vector or rows of them, and returns their ids. Large batches are fastest.

        `vectors` may also be an iterator of such arrays, which are added as one batch while only
        one of them is held. By default the ids count on from the largest that the index has ever
        had, which on a fresh one gives row numbers. An id must not be in use, unless `replace` is
        set: it then takes its new vector in one step, so that no other thread finds it missing.

        `progress` is called about ten times a second with the number added. If it raises, or on
        Ctrl-C, those stay. They are not the first rows, but ids() tells which they are.
        """
        refuse_inside("add")
        threads = as_threads(threads)
        given = None if ids is None else as_ids(ids).reshape(-1)
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {progress!r}")
        count = 0

        def blocks() -> Iterator[tuple[NDArray[Any], str, Ids]]:
            nonlocal count
            for rows, kind in self._vector_type.blocks(vectors):
                count += len(rows)
                if given is None:
                    if self._handle.next_id() + count - 1 > MAX_ID:
                        raise ValueError("there are no ids left above the largest; give your own")
                    yield rows, kind, np.empty(0, np.int64)
                elif count <= len(given):
                    yield rows, kind, given[count - len(rows) : count]
            if given is not None and len(given) != count:
                raise ValueError(f"got {len(given)} ids for {count} vectors")

        next_block = partial(next, blocks(), None)
        first = call_inside(self._handle.add, next_block, bool(replace), threads, progress)
        return np.arange(count, dtype=np.int64) + min(first, MAX_ID) if given is None else given

    def remove(self, ids: IdsLike) -> None:
        """Takes vectors out; see compact(). An unknown id raises KeyError first."""
        refuse_inside("remove")
        old = as_ids(ids).reshape(-1)
        if len(missing := old[~self._has(old)]):
            raise KeyError(f"the index has no id {missing[0]}")
        distinct, counts = np.unique(old, return_counts=True)
        if len(distinct) < len(old):
            raise ValueError(f"the id {distinct[counts.argmax()]} is given twice")
        self._handle.remove(old)

    def compact(self) -> None:
        """Frees the memory of removed vectors now, and not only once they are a third of all."""
        refuse_inside("compact")
        self._handle.compact()

    def refine(self, iterations: int, queries: ArrayLike | None = None, *, threads: int = 1) -> int:
        """Shortens edges, which speeds up search, and returns how many it improved.

        One iteration treats one vector; len(index) of them is a good start.

        With `queries`, a sample of real ones, an iteration treats the next of them instead, and
        gives the graph the edges that its search lacked; twice len(queries) is a good start.
        Ordinary refinement keeps those edges. One query in eight is held back, and the index ends
        calibrated on these.
        """
        refuse_inside("refine")
        iterations = as_count("iterations", iterations)
        return self._handle.refine(iterations, *self._sample(queries), as_threads(threads))

    def calibrate(self, queries: ArrayLike | None = None, *, threads: int = 1) -> None:
        """Measures which effort gives which recall, for search(recall=...). save() keeps that.

        The index does so by itself after enough change, but quickly, and with stored vectors as
        queries. Give a sample of yours if they are unlike those: a thousand or more are best. It
        keeps up to 4,096 for later calibrations, and scans the index once for each.
        """
        refuse_inside("calibrate")
        self._handle.calibrate(*self._sample(queries), as_threads(threads))

    def _sample(self, queries: ArrayLike | None) -> tuple[NDArray[Any], str]:
        if queries is None:
            return np.empty(0, np.float32), "f"
        vectors, kind = self._vector_type.native(queries)
        if vectors.size == 0:
            raise ValueError("the sample has no queries")
        return vectors, kind

    def save(self, path: AnyPath | BinaryIO) -> None:
        """Writes to a binary file object, or atomically to a path.

        A path then holds either its previous content or the whole index.
        """
        refuse_inside("save")
        if is_file_object(path, "write"):
            call_inside(self._handle.save_to, partial(write_whole, cast(BinaryIO, path)))
            return
        with native_path(cast(AnyPath, path)) as encoded:
            self._handle.save(encoded)

    def stats(self) -> Stats:
        """Tells the form chosen and the bytes in use, and checks the graph, visiting every edge."""
        refuse_inside("stats")
        return cast(Stats, {**super().stats(), **self._handle.check_graph()})

    def __getstate__(self) -> dict[str, Any]:
        file = io.BytesIO()
        self.save(file)
        others = {name: value for name, value in vars(self).items() if name not in _SET_BY_LOAD}
        return {"file": file.getvalue(), "attributes": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle that holds a file of format 2 keeps the next id beside it.
        self._read(io.BytesIO(state["file"]), read_only=False, next_id=state.get("next_id", 0))
        vars(self).update(state["attributes"])


def _as_integer(name: str, given: int) -> int:
    """The library knows the range of each, and names it for all that it can be given."""
    if isinstance(given, int | np.integer) and not 0 <= given <= MAX_ID:
        raise ValueError(f"{name} cannot be {given}")
    return as_count(name, given)
