"""Runs one pass of queries. Only the library's calls are timed, never the files."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker.errors import WorkerError
from creg_worker.filterer import Filterer
from creg_worker.vectors import VectorFile
from creg_worker.wrapper import Batch, Wrapper

# For each thread, a batch holds about this many query values and result ids: enough to hide the
# cost of a call, and too few to show in the peak memory.
_BATCH_VALUES = 1 << 18


def run(index: Wrapper, request: dict[str, Any]) -> dict[str, Any]:
    first, count, k = request["first"], request["count"], request["k"]
    min_count = request.get("min_count", count)
    max_seconds = request.get("max_seconds") or 0.0
    reachable = min(k, index.base.count)  # Some libraries fail when asked for more.
    next_batch = (_Explorations if request.get("vertices") else _Searches)(index, request)
    if request.get("count_work"):
        index.forget_work()

    largest = index.threads * max(1, _BATCH_VALUES // (index.base.dimension + k))
    done, seconds = 0, 0.0
    latencies: list[float] = []
    work: Counter[str] = Counter()
    with open(request["out"], "wb") as out:
        while done < count and (done < max(1, min_count) or seconds < max_seconds):
            # As many as the time left should allow, but one lucky query must not set the pace.
            affordable = min(4 * done, (max_seconds - seconds) * done / seconds) if seconds else 0
            size = min(max(1, min_count - done, math.ceil(affordable)), largest, count - done)
            batch = next_batch(first + done, size, reachable)
            ids = np.full((size, k), -1, np.int64)
            ids[:, : batch.ids.shape[1]] = batch.ids
            out.write(np.maximum(ids, -1).tobytes())
            done += size
            seconds += batch.seconds
            latencies += batch.latencies
            if request.get("count_work"):
                work.update(index.work())
    reply: dict[str, Any] = {"count": done, "seconds": seconds, **work}
    if latencies:
        reply["latencies_us"] = [round(latency * 1e6, 3) for latency in latencies]
    return reply


class _Searches:
    def __init__(self, index: Wrapper, request: dict[str, Any]) -> None:
        self._index = index
        self._queries = VectorFile(request["queries"], request["first"] + request["count"])
        if self._queries.dimension != index.base.dimension:
            raise WorkerError(
                f"{request['queries']}: the queries have {self._queries.dimension} dimensions,"
                f" and the base has {index.base.dimension}"
            )

    def __call__(self, first: int, count: int, k: int) -> Batch:
        index, queries = self._index, self._queries.read(first, count)
        if isinstance(index, Filterer) and index.choices is not None:
            return index.timed_filtered_search(queries, index.choices[first : first + count], k)
        return index.timed_search(queries, k)


class _Explorations:
    def __init__(self, index: Wrapper, request: dict[str, Any]) -> None:
        self._index = index
        end = request["first"] + request["count"]
        values = np.fromfile(request["vertices"], np.uint32, 2 * end)
        if len(values) < 2 * end or values.max(initial=0) >= index.base.count:
            raise WorkerError(f"{request['vertices']}: does not hold {end} pairs of base rows")
        self._vertices: NDArray[np.uint32] = values.reshape(end, 2)

    def __call__(self, first: int, count: int, k: int) -> Batch:
        vertices = self._vertices[first : first + count]
        return self._index.timed_explore(vertices, self._index.base.gather(vertices[:, 0]), k)
