"""Replaces the vectors of a finished index, slice by slice, for a streaming study."""

from __future__ import annotations

import time
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker.vectors import VectorFile, Vectors
from creg_worker.wrapper import Wrapper

Rows = NDArray[np.uint32]


class Replacer(Wrapper):
    """A wrapper that can remove. The catalog knows one by `class Index(Replacer)`."""

    @abstractmethod
    def replace(self, removed: Rows, added: Rows, vectors: Vectors) -> None:
        """Removes some rows, and then adds as many. Called after resume(), in place of build()."""

    def churn(self, order: dict[str, Any], progress: Callable[[float], None]) -> float:
        """Carries out the protocol's `churn`, and gives the time that the library took."""
        pool = VectorFile(order["pool"], order["pool_count"])
        seconds = 0.0
        for done, (first_removed, first_added, count) in enumerate(order["slices"], start=1):
            rows = np.arange(count, dtype=np.uint32)
            vectors = pool.read(first_added, count)
            start = time.perf_counter()
            self.replace(rows + first_removed, rows + first_added, self.prepare(vectors))
            seconds += time.perf_counter() - start
            del vectors  # Or the peak would count two slices.
            progress(done / len(order["slices"]))
        return seconds
