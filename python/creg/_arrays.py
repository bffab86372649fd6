"""Turns the ids and numbers that callers bring into what the library takes."""

import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creg._native import DEFAULT_EPS, MAX_THREADS

Ids = NDArray[np.int64]
Floats = NDArray[np.float32]
IdsLike = ArrayLike | Iterable[int]

MAX_ID = 2**63 - 1
PADDING = -1


def as_ids(given: IdsLike, *, results: bool = False) -> Ids:
    """A copy as int64, of shape () or (count,). Earlier `results` have any shape, and padding."""
    array = np.asarray(given)
    if array.shape == () and array.dtype.kind == "O" and isinstance(array.item(), Iterable):
        array = np.array(list(array.item()))  # NumPy takes a set or a generator for one object.
    if array.dtype.kind == "O":
        array = np.vectorize(_whole, otypes=[object])(array)
    elif array.dtype.kind not in "fiu":
        raise TypeError(f"ids must be integers, not {array.dtype}")
    if results:
        array = array[array != PADDING]
    if array.ndim > 1:
        raise ValueError(f"expected one id or a flat list of them, not the shape {array.shape}")
    _refuse(array, array < 0, "is negative")
    if array.dtype.kind == "f":
        _refuse(array, array != np.floor(array), "is not a whole number")
        exact = 2 ** min(np.finfo(array.dtype).nmant + 1, 63)
        _refuse(array, array >= exact, f"may have been rounded, as {array.dtype}")
    elif array.dtype.itemsize == 8:
        _refuse(array, array > np.array(MAX_ID, array.dtype), f"is above {MAX_ID}")
    return array.astype(np.int64, order="C")


def as_count(name: str, given: SupportsIndex, low: int = 0, high: int = MAX_ID) -> int:
    try:
        count = operator.index(given)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {given!r}") from None
    if not low <= count <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {count}")
    return count


def as_threads(given: SupportsIndex) -> int:
    return as_count("threads", given, 1, MAX_THREADS)


def as_effort(eps: float | None, recall: float | None) -> tuple[float, float]:
    """The eps and the recall as the library takes them, with a recall of 0 for none."""
    if eps is not None and recall is not None:
        raise ValueError("recall takes the place of eps; give only one of them")
    if eps is not None and not eps > -1:
        raise ValueError(f"eps must be above -1, not {eps}")
    if recall is not None and not 0 < recall <= 1:
        raise ValueError(f"recall must be above 0 and at most 1, not {recall}")
    return DEFAULT_EPS if eps is None else float(eps), float(recall or 0)


def _whole(given: Any) -> int:
    padding = isinstance(given, int | np.integer) and given == PADDING
    return PADDING if padding else as_count("an id", given)


def _refuse(ids: NDArray[Any], bad: Any, cause: str) -> None:
    if np.any(bad):
        row = int(np.argmax(bad))
        raise ValueError(f"row {row}: the id {ids.flat[row]} {cause}")
