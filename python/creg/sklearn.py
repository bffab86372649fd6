"""A scikit-learn transformer that finds neighbours with creg. It needs scikit-learn installed."""

from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from creg import Index
from creg._arrays import Floats, Ids, as_count
from creg._typing import Self

_METRICS = {"euclidean": "l2", "l2": "l2", "sqeuclidean": "l2", "cosine": "cosine"}


class KNeighborsTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Takes the place of sklearn.neighbors.KNeighborsTransformer in a pipeline.

    It turns vectors into a sparse graph of their approximate nearest neighbours, for an estimator
    with metric="precomputed". As there, a fitted vector is its own neighbour, and
    mode="distance" gives one neighbour more to make up for that.

    `metric` is "euclidean", "sqeuclidean" or "cosine". `eps` and `degree` are those of creg.Index.
    """

    def __init__(
        self,
        *,
        n_neighbors: int = 5,
        mode: str = "distance",
        metric: str = "euclidean",
        eps: float = 0.3,
        degree: int = 30,
        n_jobs: int | None = None,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.mode = mode
        self.metric = metric
        self.eps = eps
        self.degree = degree
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Indexes the rows of X."""
        if self.mode not in ("distance", "connectivity"):
            raise ValueError(f'mode must be "distance" or "connectivity", not {self.mode!r}')
        if self.metric not in _METRICS:
            raise ValueError(f"metric must be one of {', '.join(_METRICS)}, not {self.metric!r}")
        rows = validate_data(self, X)
        self.index_ = Index(rows.shape[1], _METRICS[self.metric], self.degree, codes="auto")
        self.index_.add(rows, threads=effective_n_jobs(self.n_jobs))
        self.n_samples_fit_ = self._n_features_out = len(rows)
        return self

    def transform(self, X: ArrayLike) -> Any:
        """A CSR matrix with a row for each row of X, and a column for each fitted vector."""
        check_is_fitted(self)
        rows = validate_data(self, X, reset=False)
        threads = effective_n_jobs(self.n_jobs)
        return self._graph(*self.index_.search(rows, self._count(), self.eps, threads=threads))

    def fit_transform(self, X: ArrayLike, y: object = None) -> Any:
        """As fit(X).transform(X), but faster: each search starts at its own vector."""
        self.fit(X)
        threads = effective_n_jobs(self.n_jobs)
        ids, distances = self.index_.knn_graph(self._count() - 1, self.eps, threads=threads)
        with_own = np.column_stack([np.arange(len(ids)), ids])
        return self._graph(with_own, np.pad(distances, [(0, 0), (1, 0)]))

    def _count(self) -> int:
        count = as_count("n_neighbors", self.n_neighbors, 1) + (self.mode == "distance")
        if count > self.n_samples_fit_:
            raise ValueError(
                f"each row needs {count} neighbours, and n_samples = {self.n_samples_fit_}"
            )
        return count

    def _graph(self, ids: Ids, distances: Floats) -> Any:
        values = distances.astype(np.float64).ravel()
        if self.mode == "connectivity":
            values[:] = 1
        elif self.metric in ("euclidean", "l2"):
            np.sqrt(values, out=values)
        starts = np.arange(0, ids.size + 1, ids.shape[1])
        return csr_matrix((values, ids.ravel(), starts), shape=(len(ids), self.n_samples_fit_))
