from xml.etree import ElementTree

import pytest

from creg_tools.gate.folders import compare
from creg_tools.gate.output import as_junit
from creg_tools.report import testing
from creg_tools.report.json_input import InputError

STEADY = (1, 0.99, 1.01)


def race(ours=1000, theirs=1000, **keys):
    return [
        testing.run("crEG", ours, **{"drift": STEADY, **keys}),
        testing.run("HNSW", theirs, drift=STEADY, type="hnswlib"),
    ]


def outcome(tmp_path, runs, **keys):
    a = testing.loaded(tmp_path, testing.study(race(), reference="HNSW"))
    return compare(a, testing.loaded(tmp_path, testing.study(runs, reference="HNSW"), **keys), "")


def alarms(tmp_path, runs):
    return {(check.case[-4:], check.measure.split()[0]) for check in outcome(tmp_path, runs).alarms}


def test_only_a_whole_interval_beyond_the_margin_counts(tmp_path):
    assert alarms(tmp_path, race(900)) == {("crEG", "QPS")}
    assert alarms(tmp_path, race(theirs=900)) == {("HNSW", "QPS")}
    assert alarms(tmp_path, race(940)) == set()
    assert alarms(tmp_path, race(900, drift=(1, 0.9, 1.1))) == set()
    assert alarms(tmp_path, race(2000, seconds=1)) == set()


def test_a_slower_machine_is_allowed_for_but_not_without_end(tmp_path):
    slower = outcome(tmp_path, race(800, 800))
    assert not slower.alarms and "may be the machine" in slower.warnings[0]
    assert alarms(tmp_path, race(800)[:1]) == set(), "with no rival, nothing tells the drift"
    assert alarms(tmp_path, race(650)[:1]) == {("crEG", "QPS")}
    assert alarms(tmp_path, race(700, 800)) == {("crEG", "QPS")}
    assert alarms(tmp_path, race(500, 500)) == {("crEG", "QPS"), ("HNSW", "QPS")}


def test_one_timing_must_be_far_off(tmp_path):
    assert alarms(tmp_path, race(seconds=15)) == alarms(tmp_path, race(700, drift=(1,))) == set()
    assert alarms(tmp_path, race(seconds=17)) == {("crEG", "build")}
    assert alarms(tmp_path, race(600, drift=(1,))) == {("crEG", "QPS")}


def test_recall_and_counts_are_judged_one_way(tmp_path):
    def changed(key, change):
        runs = race()
        for point in runs[0]["points"][:-1]:
            point[key] = change(point[key])
        return alarms(tmp_path, runs)

    assert ("crEG", "recall") in changed("recall", lambda recall: recall - 0.01)
    assert changed("recall", lambda recall: recall + 0.002) == set()
    assert changed("distance_computations", lambda count: count * 1.03) == {("crEG", "distances")}
    assert changed("distance_computations", lambda count: count / 2) == set()
    assert alarms(tmp_path, race(recalls=testing.RECALLS[:2])) == {("crEG", "recall")}


def test_failures_alarm_and_differences_warn(tmp_path):
    assert alarms(tmp_path, [testing.failed_run("crEG")]) == {("crEG", "run")}
    other = {"provenance": {"cpu": "Other", "flags": "-O1"}, "datasets": {}, "unfinished_races": 1}
    runs = [race()[0] | {"base_count": None}]
    warnings = "\n".join(outcome(tmp_path, runs, **other).warnings)
    for part in ("Toy CPU in A, Other in B", "flags differs", "only A has"):
        assert part in warnings
    assert outcome(tmp_path, race(), unfinished_races=1).alarms[0].change == "unfinished"
    datasets = {"toy": {"checksum": "other"}}
    assert "the dataset toy differs" in outcome(tmp_path, race(), datasets=datasets).warnings[0]
    with pytest.raises(InputError, match="in common"):
        outcome(tmp_path, [testing.run("stranger")])


def test_names_stay_text_in_xml(tmp_path):
    runs = [testing.run(name) for name in (*testing.AWKWARD_NAMES, "\x01\ud800")]
    results = testing.loaded(tmp_path, testing.study(runs))
    cases = ElementTree.fromstring(as_junit(compare(results, results, "\x02"))).iter("testcase")
    assert {case.get("classname").partition(": ")[2] for case in cases} > set(testing.AWKWARD_NAMES)
