"""creg for ann-benchmarks. This folder goes to ann_benchmarks/algorithms/creg."""

from typing import Any

import numpy as np
from ann_benchmarks.algorithms.base.module import BaseANN
from numpy.typing import NDArray

import creg


class Creg(BaseANN):  # type: ignore[misc]
    def __init__(self, metric: str, build: dict[str, Any]) -> None:
        """`build` holds keywords of creg.Index, and `refine`, in iterations per vector."""
        self._metric = metric
        self._build = build
        self._eps = 0.1

    def fit(self, vectors: NDArray[Any]) -> None:
        options = dict(self._build)
        refine = options.pop("refine", 0)
        self._index = creg.Index(len(vectors[0]), self._metric, **options)
        self._index.add(vectors)
        self._index.refine(round(refine * len(vectors)))

    def set_query_arguments(self, eps: float) -> None:
        self._eps = eps

    def query(self, vector: NDArray[Any], k: int) -> NDArray[np.int64]:
        return self._index.search(vector, min(k, len(self._index)), self._eps)[0]

    def batch_query(self, vectors: NDArray[Any], k: int) -> None:
        self._results = self.query(vectors, k)

    def get_batch_results(self) -> NDArray[np.int64]:
        return self._results

    def __str__(self) -> str:
        return f"creg({self._build}, eps={self._eps})"
