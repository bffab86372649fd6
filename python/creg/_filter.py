"""Which ids a search may return."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from creg import _native
from creg._arrays import IdsLike, as_ids


class Filter:
    """Made by only(), excluding(), mask() or where(). Make it once, and use it from any thread."""

    _rule: _native.Filter
    _predicate: Callable[[int], object] | None

    def __init__(self) -> None:
        raise TypeError("use Filter.only(), Filter.excluding(), Filter.mask() or Filter.where()")

    @staticmethod
    def only(ids: IdsLike) -> "Filter":
        """Admits these ids, which need not be in the index. Any shape will do; -1 is skipped."""
        return _made(_native.filter_of_ids(as_ids(ids, results=True), True))

    @staticmethod
    def excluding(ids: IdsLike) -> "Filter":
        """Admits all but these ids, such as the results that a user has seen."""
        return _made(_native.filter_of_ids(as_ids(ids, results=True), False))

    @staticmethod
    def mask(admitted: ArrayLike) -> "Filter":
        """Admits the ids i for which admitted[i] is True, and none beyond its end."""
        mask = np.asarray(admitted)
        if mask.dtype != np.bool_ or mask.ndim != 1:
            raise TypeError(
                f"a mask is a flat array of booleans, not {mask.dtype} of the shape {mask.shape}; "
                "for ids or a function, see creg.Filter"
            )
        return _made(_native.filter_of_mask(mask != 0))  # Any true byte becomes a 1.

    @staticmethod
    def where(predicate: Callable[[int], object]) -> "Filter":
        """Admits an id if predicate(id) is true. Each call takes the GIL, so only() is far faster.

        It may be asked about any id, and more than once. What it raises ends the search.
        """
        if not callable(predicate):
            raise TypeError(f"the predicate must be callable, not {predicate!r}")
        return _made(_native.filter_of_function(predicate), predicate)


def _made(rule: _native.Filter, predicate: Callable[[int], object] | None = None) -> Filter:
    made = object.__new__(Filter)
    made._rule, made._predicate = rule, predicate  # The rule only borrows the predicate.
    return made


FilterLike = Filter | ArrayLike


def as_filter(given: FilterLike | None) -> Filter | None:
    return given if given is None or isinstance(given, Filter) else Filter.mask(given)
