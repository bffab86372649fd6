"""Searching, changing and filtering, against brute force."""

import gc
import inspect
import weakref
from pathlib import Path

import numpy as np
import pytest

import creg

EXHAUSTIVE = 100  # An eps at which a search of these small sets misses nothing.


@pytest.mark.parametrize("codes", ["none", "auto"])
@pytest.mark.parametrize("metric", ["l2", "cosine", "ip"])
def test_search_agrees_with_float64(vectors, metric, codes):
    base, queries = vectors[:500].astype(np.float64), vectors[500:].astype(np.float64)
    dots = queries @ base.T
    lengths = np.linalg.norm(queries, axis=1)[:, None], np.linalg.norm(base, axis=1)
    truth = {
        "l2": lengths[0] ** 2 + lengths[1] ** 2 - 2 * dots,
        "cosine": 1 - dots / lengths[0] / lengths[1],
        "ip": -dots,
    }[metric]
    index = creg.Index(12, metric, 16, codes=codes)
    index.add(base)
    ids, distances = index.search(queries, 10, eps=0.3)
    assert (ids.dtype, distances.dtype, ids.shape) == (np.int64, np.float32, (100, 10))
    np.testing.assert_allclose(distances, np.take_along_axis(truth, ids, 1), rtol=1e-4, atol=1e-5)
    assert (np.diff(distances) >= 0).all()
    assert (ids[:, :, None] == truth.argsort()[:, None, :10]).sum() >= 0.97 * ids.size


def test_eps_buys_recall(index, vectors, distances):
    def hits(eps):
        return (index.search(vectors, 10, eps)[0] == distances.argsort()[:, :10]).sum()

    assert hits(-0.5) < hits(EXHAUSTIVE) == 6000


def test_explore_leaves_out_its_origin(index, distances):
    ids, found = index.explore([3, 17], 5, EXHAUSTIVE)
    assert ids.tolist() == distances[[3, 17]].argsort()[:, 1:6].tolist()
    np.testing.assert_allclose(found, np.sort(distances[[3, 17]])[:, 1:6], rtol=1e-5)
    assert index.explore(3, 5, EXHAUSTIVE)[0].tolist() == ids[0].tolist()
    with pytest.raises(KeyError, match="row 1.*600"):
        index.explore([3, 600], 5)


def test_short_rows_are_padded():
    index = creg.Index(2)
    assert index.search([0, 0], 2)[0].tolist() == [-1, -1]
    index.add([[0, 0], [3, 4]], ids=[2**63 - 1, 7])
    ids, distances = index.search([[0, 0]], 3)
    assert (ids.tolist(), distances.tolist()) == ([[2**63 - 1, 7, -1]], [[0, 25, np.inf]])
    assert index.explore([7], 2)[0].tolist() == [[2**63 - 1, -1]]
    assert index.search([[0, 0]], 0)[0].shape == (1, 0)
    assert index.search([], 3)[0].shape == index.explore([], 3)[0].shape == (0, 3)
    with pytest.raises(ValueError, match="no ids left"):
        index.add([1, 1])


def test_default_ids_never_collide(tmp_path):
    index = creg.Index(1)
    with pytest.raises(ValueError):
        index.add([[0], [np.nan]])
    assert index.add([[0], [1], [2]]).tolist() == [0, 1, 2]
    index.remove([0, 2])
    assert index.add([3]).tolist() == [3]
    index.add([4], ids=10)
    assert index.add([5]).tolist() == [11]
    index.save(tmp_path / "index")
    index = creg.Index.load(tmp_path / "index")
    assert index.add([6]).tolist() == [12]
    assert index.ids().tolist() == [1, 3, 10, 11, 12]


def test_membership(index):
    assert all(id in index for id in (0, 599, np.uint8(4), 5.0))
    assert not any(id in index for id in (600, -1, 2**64, 0.5, np.nan, np.inf, "3", None))


def test_remove_is_all_or_nothing(index, vectors, assert_sound):
    with pytest.raises(KeyError, match="600"):
        index.remove([1, 600])
    with pytest.raises(ValueError, match="2 is given twice"):
        index.remove([1, 2, 2])
    assert len(index) == 600
    index.remove(range(0, 600, 2))
    assert (index.search(vectors, 5)[0] % 2 == 1).all()
    assert_sound(index)
    index.remove(set(range(1, 600, 2)))
    assert len(index) == 0


def test_refine_shortens_edges(index, assert_sound):
    before = index.stats()["average_neighbor_distance"]
    assert index.refine(600) > 0
    assert index.stats()["average_neighbor_distance"] < before
    assert index.stats()["refine_iterations"] == 600
    assert_sound(index)


def test_add_on_threads(vectors, assert_sound):
    index = creg.Index(12, degree=10)
    index.add(vectors, threads=2)
    assert index.search(vectors, 1, EXHAUSTIVE)[0].ravel().tolist() == list(range(600))
    assert_sound(index)


def test_every_option_reaches_the_library():
    given = {
        **dict(dim=3, metric="ip", degree=6, codes="auto", seed=2**64 - 1, scheme="C"),
        **dict(check_mrng=False, extend_k=9, extend_eps=0.2, optimize_k=7, optimize_eps=0.01),
        **dict(optimize_rounds=2, refine_all_edges=True, entry_vertices=4, refinement="authors"),
        **dict(locality_order=False, look_ahead=False, local_refinement=False),
        **dict(geometry="lifted", paper_range=True),
    }
    assert creg.Index(**given).options == given
    assert set(given) == {"dim", "metric", "degree", *creg.Options.__annotations__}


@pytest.mark.parametrize("admitted", [[], [5, 8], range(0, 600, 100), range(0, 600, 2)])
@pytest.mark.parametrize("kind", ["only", "excluding", "where"])
def test_filters(index, vectors, distances, kind, admitted):
    admitted = set(admitted)
    given = {
        "only": admitted,
        "excluding": set(range(600)) - admitted,
        "where": admitted.__contains__,
    }[kind]
    only = getattr(creg.Filter, kind)(given)
    ranked = [id for id in distances[8].argsort() if id in admitted]
    others = [id for id in ranked if id != 8]
    assert (
        index.search(vectors[8], 4, EXHAUSTIVE, filter=only)[0].tolist() == (ranked + [-1] * 4)[:4]
    )
    assert index.explore(8, 4, EXHAUSTIVE, filter=only)[0].tolist() == (others + [-1] * 4)[:4]
    assert index.explore_in_pages(8, EXHAUSTIVE, filter=only).next(4)[0].tolist() == others[:4]


def test_earlier_results_make_a_filter(index):
    assert set(index.explore(0, 3, filter=creg.Filter.only([[4, 5], [6, -1]]))[0]) == {4, 5, 6}


def test_what_a_predicate_raises_ends_the_search(index, vectors, assert_sound):
    with pytest.raises(ZeroDivisionError):
        index.search(vectors, 5, filter=creg.Filter.where(lambda id: 1 / 0))
    index.remove(0)
    assert index.search(vectors[1], 1, EXHAUSTIVE)[0] == 1
    assert_sound(index)


def test_pages_cover_the_index_once(index):
    pages = index.explore_in_pages(0)
    read = [pages.next(250)[0] for _ in range(4)]
    assert [len(page) for page in read] == [250, 250, 99, 0]
    assert sorted(np.concatenate(read)) == list(range(1, 600))
    index.remove(0)
    with pytest.raises(KeyError):
        pages.next(1)


def test_pages_keep_their_index_and_predicate_alive(vectors):
    def even(id):
        return id % 2 == 0

    index = creg.Index(12)
    index.add(vectors[:50])
    pages, alive = index.explore_in_pages(1, filter=creg.Filter.where(even)), weakref.ref(even)
    del index, even
    gc.collect()
    assert sorted(pages.next(10**12)[0]) == list(range(0, 50, 2))
    del pages
    assert alive() is None


def test_everything_public_has_a_docstring():
    for name in creg.__all__:
        public = getattr(creg, name)
        assert public.__doc__, name
        if inspect.isclass(public) and not issubclass(public, dict):
            assert all(getattr(public, n).__doc__ for n in dir(public) if n[0] != "_"), name


def test_the_example(run_python):
    assert run_python(Path(__file__).parent / "examples" / "nearest.py").startswith("[0 1 2] [")
