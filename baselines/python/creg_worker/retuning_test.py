import pytest

from creg_worker.retuning import retune_until_lucky


@pytest.mark.parametrize(
    ("tunings", "kept"),
    [
        ([1.0, 1.0, 1.0, 1.0, 1.0], 3),
        ([1.3, 1.3, 1.3, 1.0, 1.3], 3),
        ([1.0, 1.3, 1.3, 1.2, 1.05, 1.0], 4),
        ([1.0] + [2.0] * 20, 9),
    ],
)
def test_it_stops_at_a_tuning_near_the_fastest_or_gives_up(tunings, kept):
    retunings = []
    retune_until_lucky(lambda: retunings.append(None), lambda: tunings[len(retunings)])
    assert len(retunings) == kept
