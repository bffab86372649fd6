"""Asking for a recall, calibrating, and fitting to queries."""

import pickle

import numpy as np
import pytest

import creg

RANDOM = np.random.default_rng(0)
BASE = RANDOM.normal(size=(6000, 10)) @ RANDOM.normal(size=(10, 24))


def recall_of(found, truth):
    return (found[:, :, None] == truth[:, None]).any(axis=2).mean()


def nearest(queries, k):
    return np.argsort((BASE**2).sum(axis=1) - 2 * queries @ BASE.T)[:, :k]


@pytest.fixture
def built():
    index = creg.Index(24, degree=12, extend_eps=0)
    index.add(BASE)
    return index


def test_every_kind_of_query_takes_a_recall(built):
    ids = np.arange(300)
    truth = nearest(BASE[ids], 51)[:, 1:]
    low, high = (recall_of(built.explore(ids, 50, recall=r)[0], truth) for r in (0.7, 0.99))
    assert 0.695 <= low < 0.9 and high >= 0.985
    assert recall_of(built.knn_graph(50, recall=0.99)[0][ids], truth) == high
    assert np.array_equal(built.search(BASE[ids], 51, recall=1)[0][:, 1:], truth)
    assert np.array_equal(built.explore_in_pages(0, recall=1).next(50)[0], truth[0])
    radius = np.square(BASE[truth[0, 20]] - BASE[0]).sum() * 0.9999
    assert np.array_equal(built.search_radius(BASE[0], radius, recall=0.999)[0][1:], truth[0, :20])


@pytest.mark.parametrize("fit", [False, True])
def test_a_sample_of_other_queries_keeps_the_promise_for_them(built, fit):
    queries, sample = np.split(8 * np.random.default_rng(1).normal(size=(2400, 24)), [400])
    if fit:
        assert built.refine(len(sample), queries=sample, threads=2) > 0
    else:
        built.calibrate(sample, threads=2)
    found = built.search(queries, 10, recall=0.9)[0]
    assert 0.895 <= recall_of(found, nearest(queries, 10)) < 0.98
    assert np.array_equal(
        pickle.loads(pickle.dumps(built)).search(queries, 10, recall=0.9)[0], found
    )


def test_bad_efforts_and_samples_are_named(built):
    for arguments, message in [
        ({"recall": 0}, "recall must be above 0"),
        ({"recall": 99}, "at most 1, not 99"),
        ({"recall": float("nan")}, "not nan"),
        ({"recall": 0.9, "eps": 0.1}, "only one of them"),
    ]:
        with pytest.raises(ValueError, match=message):
            built.search(BASE[0], 1, **arguments)
    for sample, message in [
        (BASE[:0], "no queries"),
        (BASE[:5], "at least 64"),
        (BASE[:, :3], "24"),
    ]:
        with pytest.raises(ValueError, match=message):
            built.calibrate(sample)
