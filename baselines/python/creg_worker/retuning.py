"""Gives a library that tunes itself by the clock one of its lucky tunings."""

from __future__ import annotations

from collections.abc import Callable

_TUNINGS_TO_COMPARE = 4
_MOST_TUNINGS = 10
# More than the noise of a probe, and less than what an unlucky tuning costs.
_TOLERANCE = 1.07


def retune_until_lucky(retune: Callable[[], None], probe_seconds: Callable[[], float]) -> None:
    """Starts from a tuned index, and ends on a tuning about as fast as the fastest before it.

    An earlier tuning cannot be brought back, so the first few only show what is possible.
    """
    seconds = [probe_seconds()]
    while len(seconds) < _MOST_TUNINGS:
        retune()
        seconds.append(probe_seconds())
        if len(seconds) >= _TUNINGS_TO_COMPARE and seconds[-1] <= _TOLERANCE * min(seconds):
            return
