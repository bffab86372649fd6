import pytest

from creg_tools.gate import races
from creg_tools.gate.checks import GateError
from creg_tools.report import testing

COMMAND = ["creg", "regress", "--config=my study.json", "--tolerance=0.03"]
BOTH = {"QPS near 0.95", "QPS near 0.99"}


def judged(tmp_path, new, old=None):
    results = testing.loaded(tmp_path, testing.study([old or testing.run("old"), new]))
    return races.judge(races.named_pairs(results, "old", "new"), "", 0.03, COMMAND)


def alarms(tmp_path, new, old=None):
    return {check.measure for check in judged(tmp_path, new, old).alarms}


@pytest.mark.parametrize(
    ("qps", "expected"), [(333, BOTH), (960, BOTH), (980, set()), (2000, set())]
)
def test_a_loss_of_speed_is_judged_by_the_tolerance(tmp_path, qps, expected):
    assert alarms(tmp_path, testing.run("new", qps)) == expected


def test_a_loss_that_may_be_noise_raises_no_alarm(tmp_path):
    assert alarms(tmp_path, testing.run("new", 950, drift=(1.2, 0.9, 1.0))) == set()


def test_speed_bought_with_recall_does_not_count(tmp_path):
    old, new = (testing.run(name, recalls=(0.96, 0.995)) for name in ("old", "new"))
    for point in new["points"]:
        point["recall"] -= 0.02  # As fast at each setting.
    assert alarms(tmp_path, new, old) == BOTH
    assert alarms(tmp_path, testing.run("new", 10**6, recalls=(0.5, 0.6)), old) == {"recall"}


def test_recall_lost_at_one_of_the_same_settings_is_an_alarm(tmp_path):
    new = testing.run("new")
    new["points"][0]["recall"] -= 0.04
    assert "recall" in alarms(tmp_path, new)


def test_two_single_settings_are_compared_though_their_recalls_differ(tmp_path):
    old, new = testing.run("old", recalls=[0.7]), testing.run("new", 333, recalls=[0.705])
    assert alarms(tmp_path, new, old) == {"QPS near 0.95"}


def test_a_slower_build_is_caught_where_builds_were_repeated(tmp_path):
    old, new = testing.run("old"), testing.run("new")
    old["build"]["seconds_repeats"] = [1, 1.01, 0.99]
    new["build"]["seconds_repeats"] = [1.2, 1.21, 1.19]
    assert alarms(tmp_path, new, old) == {"build time"}


def test_a_failure_is_never_a_pass(tmp_path):
    assert alarms(tmp_path, testing.failed_run("new")) == {"run"}
    with pytest.raises(GateError, match="old failed"):
        judged(tmp_path, testing.run("new"), testing.failed_run("old"))


def test_advice_repeats_the_users_flags(tmp_path):
    advice = judged(tmp_path, testing.run("new", 1)).notes[-1]
    assert "`creg regress '--config=my study.json' --tolerance=0.03` repeats" in advice
