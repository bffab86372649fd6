"""Turns a deadlock into an exception.

A predicate, a progress function or a signal handler may run while its thread holds an index's lock.
"""

import threading
from collections.abc import Callable
from typing import TypeVar

from creg._typing import TypeVarTuple, Unpack

_Result = TypeVar("_Result")
_Arguments = TypeVarTuple("_Arguments")


class _Thread(threading.local):
    inside_index = False


_thread = _Thread()


def call_inside(
    call: Callable[[Unpack[_Arguments]], _Result], *arguments: Unpack[_Arguments]
) -> _Result:
    """Makes a call that may come back to Python while it holds a lock."""
    before = _thread.inside_index
    try:
        _thread.inside_index = True
        return call(*arguments)
    finally:
        _thread.inside_index = before


def refuse_inside(method: str) -> None:
    if _thread.inside_index:
        raise RuntimeError(
            f"{method}() cannot be called from a predicate, a progress function or a signal "
            "handler while this thread is inside an index"
        )
