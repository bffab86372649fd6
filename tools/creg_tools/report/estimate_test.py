import pytest

from creg_tools.report.estimate import Estimate, between, from_rounds, paired_ratio, unpaired_ratio


# The ranks are those of the sign test's tables.
@pytest.mark.parametrize(
    ("count", "interval"), [(1, None), (3, (1, 3)), (8, (1, 8)), (9, (2, 8)), (20, (6, 15))]
)
def test_interval_of_the_median(count, interval):
    estimate = from_rounds(range(count, 0, -1))
    assert (estimate.value, estimate.interval) == ((count + 1) / 2, interval)


def test_pairing_cancels_drift():
    top, bottom = from_rounds([200, 400, 300]), from_rounds([100, 200, 150])
    assert paired_ratio(top, bottom).interval == (2, 2)
    assert unpaired_ratio(top, bottom).interval == (1, 4)


def test_a_single_measurement_gives_a_ratio_without_interval():
    assert unpaired_ratio(Estimate(6), from_rounds([1, 2, 3])) == Estimate(3)


def test_interpolation_is_geometric_and_keeps_rounds():
    middle = between(from_rounds([100, 400]), from_rounds([1, 4]), 0.5)
    assert middle.rounds == pytest.approx((10, 40))
