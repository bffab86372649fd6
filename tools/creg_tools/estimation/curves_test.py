import pytest

from creg_tools.estimation.curves import Curve, Reading, at_common_recall, at_nearest_recalls
from creg_tools.estimation.intervals import mean_speed


def at(recall, *qps, distances=None, **keys):
    return Reading(recall, mean_speed(qps), distances, **keys)


def test_each_round_is_interpolated_between_the_neighbours():
    points = [
        at(0.5, 9000, 9000),
        at(0.98, 400, 900, distances=100),
        at(1, 100, 100, distances=400),
    ]
    reading = Curve(points).speed_at(0.99)
    assert reading.recall == 0.99 and reading.qps.rounds == pytest.approx((200, 300))
    assert reading.distance_computations == pytest.approx(200) and reading.hops is None


def test_nothing_is_extrapolated():
    curve = Curve([at(0.96, 500), at(0.98, 300)])
    assert curve.speed_at(0.99) is None
    assert (curve.speed_at(0.95).recall, curve.speed_at(0.95).speed) == (0.96, 500)


def test_a_setting_is_passed_over_only_if_it_is_clearly_beaten():
    beaten = Curve([at(0.98, 400, 400), at(0.991, 5, 5.01), at(1, 100, 100)])
    assert beaten.speed_at(0.99).speed == pytest.approx(200)
    noisy = Curve([at(0.98, 400, 400), at(0.99, 90, 105), at(1, 100, 100)])
    assert noisy.speed_at(0.99).speed < 100


def test_speed_and_counts_each_get_their_better_ladder():
    by_range = [at(0.98, 400, distances=200), at(1, 100, distances=800)]
    by_beam = [at(0.985, 160, distances=300, ladder=1), at(0.995, 160, distances=300, ladder=1)]
    curve = Curve(by_range + by_beam)
    assert (curve.speed_at(0.99).ladder, curve.speed_at(0.99).speed) == (0, pytest.approx(200))
    assert (curve.counts_at(0.99).ladder, curve.counts_at(0.99).distance_computations) == (1, 300)
    assert curve.speed_at(0.995).ladder == 1


def test_a_retired_setting_keeps_its_counts_but_not_its_speed():
    curve = Curve([at(0.99, 100, 100, distances=9), at(0.99, 999, distances=5, retired=True)])
    assert (curve.speed_at(0.99).speed, curve.counts_at(0.99).distance_computations) == (100, 5)


def test_a_curve_that_starts_higher_does_not_lose_by_it():
    ours, theirs = Curve([at(0.99, 200)]), Curve([at(0.98, 400), at(1, 100)])
    assert at_common_recall(ours, theirs, 0.95).speed_ratio.value == pytest.approx(1)
    assert at_common_recall(ours, theirs, 0.995) is None


def test_any_two_curves_have_a_nearest_matchup():
    low, high = Curve([at(0.5, 800), at(0.6, 400)]), Curve([at(0.7, 100), at(0.97, 10)])
    ((target, ends),) = at_nearest_recalls(low, high, (0.95, 0.99)).items()
    assert (target, ends.ours.recall, ends.theirs.recall) == (0.95, 0.6, 0.7)
    high = Curve([at(0.7, 100), at(0.96, 10)])
    both = at_nearest_recalls(high, high, (0.95, 0.99))
    assert {target: one.ours.recall for target, one in both.items()} == {0.95: 0.95, 0.99: 0.96}
