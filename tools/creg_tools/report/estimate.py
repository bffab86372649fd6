"""A measured value with its interval, and the arithmetic on such values."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: tuple[float, float] | None = None
    rounds: tuple[float, ...] = ()

    @property
    def low(self) -> float:
        return self.interval[0] if self.interval else self.value

    @property
    def high(self) -> float:
        return self.interval[1] if self.interval else self.value


def from_rounds(rounds: Sequence[float]) -> Estimate:
    """The median with its distribution-free 95% interval: the whole range up to 8 rounds."""
    ordered = sorted(rounds)
    count = len(ordered)
    dropped, tail = 0, 1 + count
    while 40 * tail <= 2**count:
        dropped += 1
        tail += math.comb(count, dropped + 1)
    interval = (ordered[dropped], ordered[-1 - dropped]) if count > 1 else None
    return Estimate(statistics.median(ordered), interval, tuple(rounds))


def can_pair(first: Estimate, second: Estimate) -> bool:
    return len(first.rounds) == len(second.rounds) > 0


def paired_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    return from_rounds([a / b for a, b in zip(top.rounds, bottom.rounds, strict=True)])


def unpaired_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """The widest ratio that the two intervals allow."""
    known = top.interval and bottom.interval
    interval = (top.low / bottom.high, top.high / bottom.low) if known else None
    return Estimate(top.value / bottom.value, interval)


def between(first: Estimate, second: Estimate, share: float) -> Estimate:
    """Interpolates on a logarithmic scale, round by round where it can."""

    def mix(a: float, b: float) -> float:
        return a * math.pow(b / a, share)

    if can_pair(first, second):
        return from_rounds([mix(a, b) for a, b in zip(first.rounds, second.rounds, strict=True)])
    known = first.interval and second.interval
    interval = (mix(first.low, second.low), mix(first.high, second.high)) if known else None
    return Estimate(mix(first.value, second.value), interval)
