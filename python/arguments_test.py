"""What callers bring: every array that makes sense works, and the rest is refused by name."""

import numpy as np
import pytest

import creg

ROWS = np.random.default_rng(2).permutation(120).reshape(30, 4)


def unaligned(rows):
    return np.frombuffer(b"\0" + rows.astype("f4").tobytes(), "f4", offset=1).reshape(rows.shape)


FORMS = {
    **{t: ROWS.astype(t) for t in "f2 f4 f8 g i1 u1 i2 u2 i4 u4 i8 u8 >f4 >f8 >i2".split()},  # noqa: SIM905
    "fortran": np.asfortranarray(ROWS, "f4"),
    "strided": ROWS.astype("f4").repeat(2, axis=1)[:, ::2],
    "reversed": ROWS[::-1].astype("f4")[::-1],
    "unaligned": unaligned(ROWS),
    "lists": ROWS.tolist(),
    "list of arrays": list(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_dtype_and_layout(form):
    index = creg.Index(4)
    index.add(FORMS[form])
    truth = np.square(ROWS[:, None] - ROWS[None]).sum(axis=2)
    ids, distances = index.search(FORMS[form], 30)
    assert (distances == np.sort(truth)).all() and (ids[:, 0] == np.arange(30)).all()
    assert index.search(FORMS[form][7], 1)[0].tolist() == [7]


@pytest.mark.parametrize(
    "ids",
    [
        *[np.array([9, 4], t) for t in ("u1", ">i4", "i8", ">u8", "f2", "f8", object)],
        np.array([9, 0, 4])[::2],
        (9, 4),
        range(9, 0, -5),
        {9: 0, 4: 0}.keys(),
    ],
)
def test_any_form_of_ids(ids):
    index = creg.Index(1)
    index.add([[0], [1]], ids)
    assert index.search([0], 2)[0].tolist() == [9, 4]
    index.remove(ids)
    assert len(index) == 0


@pytest.mark.parametrize(
    "vectors, ids, error, message",
    [
        ([[1, 1], [1, np.nan]], None, ValueError, "row 1.*nan"),
        ([[1, 1], [1e300, 1]], None, ValueError, "row 1.*finite"),
        ([[1, 2, 3]], None, ValueError, "3 dimensions, and the index has 2"),
        ([1, 2, 3, 4], None, ValueError, "4 dimensions"),
        ([[[1, 2]]], None, ValueError, r"\(1, 1, 2\)"),
        (1, None, ValueError, "shape"),
        ([[1, 2], [3]], None, ValueError, "shape"),
        ([["1", "2"]], None, TypeError, "real numbers"),
        ([[1j, 2]], None, TypeError, "real numbers"),
        ([[1, 1], [2, 2]], [1], ValueError, "1 ids for 2 vectors"),
        ([[1, 1], [2, 2]], [1, -1], ValueError, "row 1.*negative"),
        ([[1, 1], [2, 2]], [1, 2.5], ValueError, "row 1.*whole"),
        ([[1, 1], [2, 2]], [1, np.nan], ValueError, "row 1.*whole"),
        ([[1, 1], [2, 2]], [1, np.inf], ValueError, "row 1"),
        ([[1, 1], [2, 2]], [1, 1], ValueError, "row 1.*in use"),
        ([[1, 1], [2, 2]], [1, 0], ValueError, "row 1.*in use"),
        ([[1, 1], [2, 2]], [[1, 2]], ValueError, "flat"),
        ([[1, 1], [2, 2]], [True, False], TypeError, "integers"),
        ([1, 1], np.float32(2**24), ValueError, "rounded"),
        ([1, 1], 2**63, ValueError, "above"),
        ([1, 1], [2**70], ValueError, "must be from"),
        ([1, 1], ["a"], TypeError, "integers"),
        ([1, 1], [None], TypeError, "integer"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_bad_add_changes_nothing(vectors, ids, error, message):
    index = creg.Index(2)
    index.add([0, 0])
    with pytest.raises(error, match=message):
        index.add(vectors, ids)
    assert index.add([5, 5]).tolist() == [1] and len(index) == 2


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda index: index.search([[0, 0], [0, np.nan]], 1), ValueError, "row 1.*nan"),
        (lambda index: index.search([0, 0, 0], 1), ValueError, "3 dimensions"),
        (lambda index: index.search([0, 0], -1), ValueError, "k must"),
        (lambda index: index.search([0, 0], 1.5), TypeError, "k must"),
        (lambda index: index.search([0, 0], 1, np.nan), ValueError, "eps must"),
        (lambda index: index.search([0, 0], 1, filter=[1]), TypeError, "creg.Filter"),
        (lambda index: index.search(np.zeros((10**5, 2)), 2**31 - 1), MemoryError, ""),
        (lambda index: index.explore_in_pages(5), KeyError, "5"),
        (lambda index: index.refine(-1), ValueError, "iterations"),
        (lambda index: index.add([0, 0], threads=-1), ValueError, "threads must be from 1 to 256"),
        (lambda index: index.add([0, 0], 2**64), ValueError, "an id must be from 0 to"),
        (lambda _: creg.Index(-1), ValueError, "dim cannot be -1"),
        (lambda _: creg.Index(2, dtype=float), ValueError, "float16, int8, uint8, not float64"),
        (lambda _: creg.Index(0), ValueError, "dimension"),
        (lambda _: creg.Index(2, "manhattan"), ValueError, "manhattan"),
        (lambda _: creg.Index(2, degree=5), ValueError, "even"),
        (lambda _: creg.Index(2, degree=2**32 + 4), ValueError, "degree"),
        (lambda _: creg.Index(2, seed=-1), ValueError, "seed"),
        (lambda _: creg.Index(2, codes="pq"), ValueError, "auto"),
        (lambda _: creg.Index(2, sed=1), TypeError, "'sed'.*seed"),
        (lambda _: creg.Filter.where([1]), TypeError, "callable"),
        (lambda _: creg.Filter.only([-2]), ValueError, "negative"),
    ],
)
def test_other_bad_arguments(call, error, message):
    with pytest.raises(error, match=message or None):
        call(creg.Index(2))
