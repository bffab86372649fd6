"""Turns whatever went wrong into one line for the results. Standard library only."""

from __future__ import annotations

import traceback
from pathlib import Path

_MAX_CHARACTERS = 2000
_PACKAGE = Path(__file__).resolve().parent


class WorkerError(Exception):
    """A failure whose message says it all."""


def explain(error: BaseException, user_file: str | None) -> str:
    """The reason, after the place in the user's code if it came from there."""
    if isinstance(error, WorkerError):
        text = str(error)
    else:
        place = _place(error, user_file) if user_file else ""
        text = (f"{place}: " if place else "") + _reason(error)
        if user_file and isinstance(error, ImportError):
            text += (
                '; to use packages of your own, set the algorithm\'s "python" key'
                " to an interpreter that has them and numpy"
            )
    # A lone surrogate would make the reply invalid JSON.
    return text[:_MAX_CHARACTERS].encode(errors="replace").decode()


def _reason(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return f"called sys.exit({error.code!r})"
    if isinstance(error, MemoryError):
        return f"out of memory (MemoryError) {error}".strip()
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    return traceback.format_exception_only(type(error), error)[0].strip()


def _place(error: BaseException, user_file: str) -> str:
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}:{error.lineno}"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        folder = Path(frame.filename).parent
        if folder == Path(user_file).parent and folder != _PACKAGE:
            return f"{frame.filename}:{frame.lineno}"
    return user_file
