"""The transformer, against scikit-learn's own and in real pipelines."""

import pickle

import numpy as np
import pytest
from sklearn import neighbors
from sklearn.cluster import DBSCAN
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from creg.sklearn import KNeighborsTransformer


@pytest.mark.parametrize("mode", ["distance", "connectivity"])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
def test_it_gives_the_graph_of_scikit_learn(vectors, metric, mode):
    ours = KNeighborsTransformer(metric=metric, mode=mode, eps=2)
    theirs = neighbors.KNeighborsTransformer(metric=metric, mode=mode)
    for method, rows in (("fit_transform", vectors[:300]), ("transform", vectors[300:])):
        graph, truth = (getattr(one, method)(rows.astype(float)) for one in (ours, theirs))
        assert graph.indices.tolist() == truth.indices.tolist()
        np.testing.assert_allclose(graph.toarray(), truth.toarray(), atol=1e-5)


def test_a_tuned_classifier_is_as_good_as_on_exact_neighbours():
    images, digits = load_digits(return_X_y=True)
    predictions = []
    for first in (KNeighborsTransformer, neighbors.KNeighborsTransformer):
        last = neighbors.KNeighborsClassifier(metric="precomputed")
        grid = {"kneighborsclassifier__n_neighbors": [1, 5]}
        search = GridSearchCV(make_pipeline(first(n_neighbors=5, n_jobs=2), last), grid, cv=2)
        fitted = pickle.loads(pickle.dumps(search.fit(images[:1200], digits[:1200])))
        predictions.append(fitted.predict(images[1200:]))
    assert np.mean(predictions[0] == predictions[1]) >= 0.99
    assert np.mean(predictions[0] == digits[1200:]) > 0.95


def test_it_feeds_a_clustering():
    labels = np.arange(300) % 3
    points = np.random.default_rng(0).normal(size=(300, 2)) + 50 * labels[:, None]
    pipeline = make_pipeline(KNeighborsTransformer(n_neighbors=20), DBSCAN(5, metric="precomputed"))
    assert adjusted_rand_score(pipeline.fit_predict(points), labels) == 1


def test_bad_settings_are_named(vectors):
    for settings, message in (({"metric": "l1"}, "metric"), ({"n_neighbors": 9}, "n_samples = 9")):
        with pytest.raises(ValueError, match=message):
            KNeighborsTransformer(**settings).fit_transform(vectors[:9])
