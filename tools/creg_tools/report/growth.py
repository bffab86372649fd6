"""Time against index size, and the fit of c n^a log(n^a) to it."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from creg_tools.estimation.intervals import Estimate, student_t
from creg_tools.report.results import Run

PAPER_EXPONENT = 1 / 9
MIN_SIZES = 3


@dataclass(frozen=True)
class Sample:
    run: Run
    size: int
    cost: Estimate  # Seconds, or distances.
    # The curve starts above the target recall, so the true cost is lower. Never fitted.
    above: bool = False


def insertion_samples(runs: Sequence[Run]) -> list[Sample]:
    return [
        Sample(
            run,
            size,
            Estimate(time.value / size, time.interval and (time.low / size, time.high / size)),
        )
        for run in runs
        if not run.failed and (time := run.build.time) and (size := run.base_count)
    ]


def distance_samples(runs: Sequence[Run], recall: float) -> list[Sample]:
    return [
        Sample(
            run,
            run.base_count,
            Estimate(reading.distance_computations or 0),
            reading.recall > recall,
        )
        for run in runs
        if run.base_count and (reading := run.readings.counts_at(recall))
    ]


def query_samples(runs: Sequence[Run], recall: float) -> list[Sample]:
    samples = []
    for run in runs:
        target = run.target(recall)
        if (qps := target.qps) and run.base_count:
            seconds = Estimate(1 / qps.value, qps.interval and (1 / qps.high, 1 / qps.low))
            samples.append(Sample(run, run.base_count, seconds, target.kind == "above"))
    return samples


@dataclass(frozen=True)
class Fit:
    """As c n^a log(n^a) = (c a) n^a log n, log(t / log n) is a line in log n with slope a."""

    exponent: Estimate
    mean_x: float
    mean_y: float
    level_margin: float
    sizes: int

    def seconds(self, size: float, exponent: float | None = None) -> float:
        """With an `exponent`, the best curve of that exponent through the same data."""
        slope = self.exponent.value if exponent is None else exponent
        x = math.log(size)
        return x * _bounded_exp(self.mean_y + slope * (x - self.mean_x))

    def predict(self, size: float) -> Estimate:
        slope_margin = self.exponent.high - self.exponent.value
        margin = math.hypot(self.level_margin, slope_margin * (math.log(size) - self.mean_x))
        value = self.seconds(size)
        return Estimate(value, (value / _bounded_exp(margin), value * _bounded_exp(margin)))


def _bounded_exp(power: float) -> float:
    """Sizes that nearly coincide can give any slope at all."""
    return math.exp(max(-100, min(100, power)))


def fit(samples: Sequence[Sample]) -> Fit | None:
    """Least squares with a 95% interval, or None with fewer than MIN_SIZES usable sizes."""
    usable = [sample for sample in samples if not sample.above and sample.size > 1]
    xs = [math.log(sample.size) for sample in usable]
    if len(set(xs)) < MIN_SIZES:
        return None
    ys = [math.log(sample.cost.value / x) for sample, x in zip(usable, xs, strict=True)]
    slope, intercept = statistics.linear_regression(xs, ys)
    freedom = len(xs) - 2
    residual = sum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    scatter = student_t(freedom) * math.sqrt(residual / freedom)
    margin = scatter / math.sqrt(statistics.pvariance(xs) * len(xs))
    return Fit(
        exponent=Estimate(slope, (slope - margin, slope + margin)),
        mean_x=statistics.fmean(xs),
        mean_y=statistics.fmean(ys),
        level_margin=scatter / math.sqrt(len(xs)),
        sizes=len(xs),
    )
