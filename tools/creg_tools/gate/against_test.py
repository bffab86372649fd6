import itertools
import random

import pytest

from creg_tools.gate import against
from creg_tools.gate.checks import GateError
from creg_tools.report import testing

OLD = "crEG" + against.TWIN_SUFFIX


def race(tmp_path, runs):
    """`runs` gives one trial's. Returns the measures that raise an alarm, and the trials taken."""
    trials = itertools.count()

    def trial():
        next(trials)
        return testing.loaded(tmp_path, testing.study(runs()))

    return {check.measure for check in against.race(trial, "old").alarms}, next(trials)


def noisy(seed, speed=1.0, build_time=1.0):
    noise = random.Random(seed)

    def runs():
        machine = noise.uniform(0.5, 1)
        qps, seconds = (noise.lognormvariate(0, 0.05) for _ in range(2))
        return [
            testing.run(
                "crEG", 1000 * machine * speed * qps, seconds=build_time * seconds / machine
            ),
            testing.run(OLD, 1000 * machine, seconds=1 / machine),
        ]

    return runs


def test_noise_passes_and_mostly_early(tmp_path):
    outcomes = [race(tmp_path, noisy(seed)) for seed in range(20)]
    assert not any(alarms for alarms, _ in outcomes)
    assert min(trials for _, trials in outcomes) == against.MIN_TRIALS


def test_each_kind_of_slowdown_is_caught_and_a_speedup_is_not(tmp_path):
    both = {"QPS near 0.95", "QPS near 0.99"}
    assert race(tmp_path, noisy(1, speed=0.85)) == (both, against.MAX_TRIALS)
    assert race(tmp_path, noisy(1, build_time=1.18))[0] == {"build time"}
    assert race(tmp_path, noisy(1, speed=2, build_time=0.5))[0] == set()


def test_speed_bought_with_recall_does_not_count(tmp_path):
    old = testing.run(OLD, recalls=(0.96, 0.995))
    new = testing.run("crEG", recalls=(0.96, 0.995), targets=[])
    for point in new["points"]:
        point["recall"] -= 0.02  # As fast at each setting.
    assert race(tmp_path, lambda: [new, old])[0] == {"QPS near 0.95", "QPS near 0.99"}
    hopeless = testing.run("crEG", 10**6, recalls=(0.5, 0.6))
    assert race(tmp_path, lambda: [hopeless, old])[0] == {"recall"}


def test_a_failure_is_never_a_pass(tmp_path):
    assert race(tmp_path, lambda: [testing.failed_run("crEG"), testing.run(OLD)]) == ({"run"}, 1)
    with pytest.raises(GateError, match="failed in the other commit"):
        race(tmp_path, lambda: [testing.run("crEG"), testing.failed_run(OLD)])
