import math
import random

import pytest

from creg_tools.estimation.intervals import (
    Estimate,
    between,
    independent_ratio,
    mean_speed,
    mean_time,
    median,
    paired_ratio,
    student_t,
    unpaired_ratio,
)


@pytest.mark.parametrize(
    ("freedom", "printed"),
    [(1, 12.706), (2, 4.303), (3, 3.182), (7, 2.365), (30, 2.042), (999, 1.962)],
)
def test_students_t_matches_the_printed_tables(freedom, printed):
    assert student_t(freedom) == pytest.approx(printed, abs=5e-4)


# The ranks are those of the sign test's tables.
@pytest.mark.parametrize(
    ("count", "interval"), [(1, None), (3, (1, 3)), (8, (1, 8)), (9, (2, 8)), (20, (6, 15))]
)
def test_interval_of_the_median(count, interval):
    estimate = median(range(count, 0, -1))
    assert (estimate.value, estimate.interval) == ((count + 1) / 2, interval)


def test_a_mean_worked_by_hand():
    # The standard error is 1/√3 of a second, which is 5.77% of the mean.
    time = mean_time([9, 10, 11])
    assert (time.value, time.high) == pytest.approx((10, 10 * math.exp(4.303 * 0.05774)), rel=1e-4)
    assert time.low * time.high == pytest.approx(100)


def test_a_stall_in_one_round_counts():
    assert mean_speed([1000, 1000, 1000, 200]).value == pytest.approx(500)


@pytest.mark.parametrize("summarise", [median, mean_speed])
def test_pairing_cancels_drift(summarise):
    top, bottom = summarise([200, 400, 300]), summarise([100, 200, 150])
    assert paired_ratio(top, bottom).interval == pytest.approx((2, 2))
    assert unpaired_ratio(top, bottom).half_width >= 1


def test_a_single_measurement_gives_a_ratio_without_interval():
    assert unpaired_ratio(Estimate(6), median([1, 2, 3])) == Estimate(3)
    assert independent_ratio(Estimate(6), mean_time([1, 2, 3])) == Estimate(3)


def test_interpolation_is_geometric_and_keeps_rounds():
    middle = between(mean_speed([100, 400]), mean_speed([1, 4]), 0.5)
    assert middle.rounds == pytest.approx((10, 40))


@pytest.mark.parametrize("scatter", [0.01, 0.02, 0.03])
def test_stopping_when_sharp_keeps_the_interval_honest(scatter):
    """As the driver stops: from the eighth round on, at a half-width of 2%."""
    noise, held = random.Random(1), 0
    for _ in range(600):
        top, bottom = [], []
        while len(top) < 8 or paired_ratio(mean_speed(top), mean_speed(bottom)).half_width > 0.02:
            machine = noise.uniform(0.7, 1.3)
            top.append(1.5 * machine * noise.lognormvariate(0, scatter))
            bottom.append(machine * noise.lognormvariate(0, scatter))
        ratio = paired_ratio(mean_speed(top), mean_speed(bottom))
        held += ratio.low <= 1.5 <= ratio.high
    assert 0.91 <= held / 600 <= 0.98


def test_three_builds_each_hold_their_ratio():
    noise, held = random.Random(1), 0
    for _ in range(1000):
        slow, fast = (mean_time([t * noise.lognormvariate(0, 0.1) for _ in "abc"]) for t in (2, 1))
        ratio = independent_ratio(slow, fast)
        held += ratio.low <= 2 <= ratio.high
    assert held >= 950
