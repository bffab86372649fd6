"""A baseline in the style of ann-benchmarks: scan short sketches, then rerank the best of them."""

from typing import Any

import numpy as np
from ann_benchmarks.algorithms.base.module import BaseANN
from numpy.typing import NDArray


class RandomProjection(BaseANN):  # type: ignore[misc]
    def __init__(self, metric: str, build: dict[str, Any]) -> None:
        self.metric = metric  # "euclidean", "angular" or "ip"
        self.dimensions = build.get("dimensions", 32)
        self.candidates = 1000

    def fit(self, vectors: NDArray[np.float32]) -> None:
        if self.metric == "angular":
            vectors = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30)
        shape = (vectors.shape[1], self.dimensions)
        self.projection = np.random.default_rng(1).standard_normal(shape, np.float32)
        self.vectors = vectors
        self.sketches = vectors @ self.projection

    def set_query_arguments(self, candidates: int) -> None:
        self.candidates = candidates

    def query(self, vector: NDArray[np.float32], k: int) -> NDArray[np.intp]:
        rows = self.nearest(self.sketches, vector @ self.projection, max(k, self.candidates))
        return rows[self.nearest(self.vectors[rows], vector, k)]

    def nearest(self, rows: NDArray[Any], vector: NDArray[Any], count: int) -> NDArray[np.intp]:
        if self.metric == "euclidean":
            return np.argsort(np.square(rows - vector).sum(axis=1))[:count]
        return np.argsort(-(rows @ vector))[:count]
