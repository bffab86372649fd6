"""Searches among the rows that a filter admits, for a filtered study."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker.errors import WorkerError
from creg_worker.vectors import Vectors
from creg_worker.wrapper import Batch, Wrapper

Masks = NDArray[np.bool_]  # For each filter, whether it admits each base row.


class Filterer(Wrapper):
    """A wrapper that can filter. The catalog knows one by this name among the bases of `Index`."""

    choices: NDArray[np.uint32] | None = None  # The filter of each query, once there are any.

    @abstractmethod
    def prepare_filters(self, masks: Masks, as_ids: bool) -> None:
        """Called once, after load(), with every filter that the searches will use. Not timed."""

    @abstractmethod
    def use_filter(self, position: int) -> None:
        """The searches that follow return only what this filter admits. Not timed."""

    def read_filters(self, request: dict[str, Any]) -> None:
        """Carries out the protocol's `filters`."""
        if self.choices is not None:
            raise WorkerError("'filters' may come only once")
        masks = np.fromfile(request["masks"], np.uint8) != 0
        choices = np.fromfile(request["choices"], np.uint32)
        count, rest = divmod(len(masks), self.base.count)
        if rest or not count:
            raise WorkerError(f"{request['masks']}: does not hold masks of {self.base.count} rows")
        if choices.max(initial=0) >= count:
            raise WorkerError(
                f"{request['choices']}: names a mask beyond the {count} that there are"
            )
        self.prepare_filters(masks.reshape(count, -1), request["form"] == "ids")
        self.choices = choices

    def timed_filtered_search(self, queries: Vectors, choices: NDArray[np.uint32], k: int) -> Batch:
        """A batch call takes one filter, so the queries that share one go in together."""
        ids = np.full((len(queries), k), -1, np.int64)
        seconds = 0.0
        for position in np.unique(choices).tolist():
            self.use_filter(position)
            batch = self.timed_search(queries[choices == position], k)
            ids[choices == position, : batch.ids.shape[1]] = batch.ids
            seconds += batch.seconds
        return Batch(ids, seconds)
