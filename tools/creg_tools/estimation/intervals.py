"""A measured value with its 95% interval, and the arithmetic on such values.

The unit of evidence is a round, which has fresh worker processes. Intervals are symmetric on a
logarithmic scale, so a ratio and its inverse are equally sharp.
"""

import functools
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: tuple[float, float] | None = None
    rounds: tuple[float, ...] = ()
    # Results of schema 1 give the median of their rounds, and so does what is derived from them.
    by_median: bool = False

    @property
    def low(self) -> float:
        return self.interval[0] if self.interval else self.value

    @property
    def high(self) -> float:
        return self.interval[1] if self.interval else self.value

    @property
    def half_width(self) -> float:
        """The longer side of the interval, as a share of the value. Infinite without one."""
        if not self.interval:
            return math.inf
        return max(self.high / self.value - 1, 1 - self.low / self.value)

    def scaled(self, factor: float) -> "Estimate":
        interval = (self.low * factor, self.high * factor) if self.interval else None
        rounds = tuple(one * factor for one in self.rounds)
        return Estimate(self.value * factor, interval, rounds, self.by_median)


@functools.cache
def student_t(freedom: int) -> float:
    """How many standard errors a two-sided interval reaches, by Student's distribution."""

    def covered(angle: float) -> float:
        """P(|T| < √freedom · tan(angle)): Abramowitz and Stegun, 26.7.3 and 26.7.4."""
        odd = freedom % 2
        total, term = 0.0, math.cos(angle) ** odd
        for power in range(odd, freedom - 1, 2):
            total += term
            term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
        return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total

    low, high = 0.0, math.pi / 2
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if covered(middle) < CONFIDENCE else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


def _around(value: float, deviations: Sequence[float], rounds: Sequence[float]) -> Estimate:
    """`deviations` are the rounds' relative departures from the value, and their mean is 0."""
    count = len(deviations)
    if count < 2:
        return Estimate(value, None, tuple(rounds))
    error = math.sqrt(sum(d * d for d in deviations) / (count - 1) / count)
    factor = math.exp(student_t(count - 1) * error)
    return Estimate(value, (value / factor, value * factor), tuple(rounds))


def _deviations(times: Sequence[float]) -> list[float]:
    mean = statistics.fmean(times)
    return [time / mean - 1 for time in times]


def mean_time(seconds: Sequence[float]) -> Estimate:
    return _around(statistics.fmean(seconds), _deviations(seconds), seconds)


def mean_speed(qps: Sequence[float]) -> Estimate:
    """One over the mean time of a query. A median would forgive a program its stalls."""
    times = [1 / speed for speed in qps]
    return _around(1 / statistics.fmean(times), _deviations(times), qps)


def median(rounds: Sequence[float]) -> Estimate:
    """With the sign test's interval, which is the whole range up to 8 rounds."""
    ordered = sorted(rounds)
    count = len(ordered)
    dropped, tail = 0, 1 + count
    while 40 * tail <= 2**count:
        dropped += 1
        tail += math.comb(count, dropped + 1)
    interval = (ordered[dropped], ordered[-1 - dropped]) if count > 1 else None
    return Estimate(statistics.median(ordered), interval, tuple(rounds), by_median=True)


def can_pair(first: Estimate, second: Estimate) -> bool:
    return len(first.rounds) == len(second.rounds) > 0


def paired_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """Of two speeds from the same rounds. What slowed both in a round cancels out."""
    ratios = [a / b for a, b in zip(top.rounds, bottom.rounds, strict=True)]
    if top.by_median:
        return median(ratios)
    ours, theirs = (_deviations([1 / qps for qps in side.rounds]) for side in (top, bottom))
    differences = [a - b for a, b in zip(ours, theirs, strict=True)]
    return _around(top.value / bottom.value, differences, ratios)


def unpaired_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """The widest ratio that the two intervals allow, for values whose errors may be related."""
    known = top.interval and bottom.interval
    interval = (top.low / bottom.high, top.high / bottom.low) if known else None
    return Estimate(top.value / bottom.value, interval)


def independent_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """Of two means with independent errors, which add in quadrature."""
    value = top.value / bottom.value
    if not top.interval or not bottom.interval:
        return Estimate(value)
    factor = math.exp(math.hypot(*(math.log(side.high / side.value) for side in (top, bottom))))
    return Estimate(value, (value / factor, value * factor))


def speed_ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """Of two speeds from one race: paired wherever the rounds are known."""
    return (paired_ratio if can_pair(top, bottom) else unpaired_ratio)(top, bottom)


def log_between(first: float, second: float, share: float) -> float:
    return first * math.pow(second / first, share)


def between(first: Estimate, second: Estimate, share: float) -> Estimate:
    """Interpolates two speeds on a logarithmic scale, round by round where it can."""
    if can_pair(first, second):
        pairs = zip(first.rounds, second.rounds, strict=True)
        rounds = [log_between(a, b, share) for a, b in pairs]
        return median(rounds) if first.by_median else mean_speed(rounds)
    low, high = (
        log_between(first.low, second.low, share),
        log_between(first.high, second.high, share),
    )
    interval = (low, high) if first.interval and second.interval else None
    return Estimate(log_between(first.value, second.value, share), interval)
