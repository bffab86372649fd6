import pytest

from creg_tools.gate import references
from creg_tools.gate.checks import GateError
from creg_tools.report import testing


def results(tmp_path, *runs):
    rival = testing.run("HNSW", type="hnswlib")
    return testing.loaded(tmp_path, testing.study([*runs, rival], reference="HNSW"))


def ours(recall=0.0, distances=1.0, neighbours=1.0, size=1.0):
    run = testing.run("crEG", graph={"average_neighbor_distance": -5 * neighbours})
    run["points"][1]["recall"] += recall
    run["points"][2]["distance_computations"] *= distances
    run["build"]["file_bytes"] = round(run["build"]["file_bytes"] * size)
    return run


def alarms(tmp_path, *runs):
    path = tmp_path / "references.json"
    references.write(path, results(tmp_path, ours()))
    outcome = references.check(results(tmp_path, *runs), references.read(path), ["creg"])
    return [check.measure for check in outcome.alarms]


@pytest.mark.parametrize("sign", [1, -1])
def test_each_tolerance_has_two_sides(tmp_path, sign):
    near = ours(sign * 0.004, 1 + sign * 0.019, 1 + sign * 0.004, 1 + sign * 0.0009)
    assert alarms(tmp_path, near) == []
    assert alarms(tmp_path, ours(recall=sign * 0.01)) == ["recall"]
    assert alarms(tmp_path, ours(distances=1 + sign * 0.021)) == ["distances"]
    assert alarms(tmp_path, ours(neighbours=1 + sign * 0.006)) == ["neighbour distance"]
    assert alarms(tmp_path, ours(size=1 + sign * 0.002)) == ["bytes"]


def test_nothing_goes_unchecked(tmp_path):
    assert alarms(tmp_path) == ["run"]
    assert alarms(tmp_path, ours(), testing.run("new")) == ["run"]
    assert alarms(tmp_path, testing.failed_run("crEG")) == ["run"]
    assert alarms(tmp_path, ours() | {"points": ours()["points"][:2]}) == ["recall", "distances"]
    assert alarms(tmp_path, ours() | {"graph": None}) == ["neighbour distance"]


def test_a_failed_run_does_not_become_the_reference(tmp_path):
    with pytest.raises(GateError, match="left as it was"):
        references.write(tmp_path / "new.json", results(tmp_path, testing.failed_run("crEG")))
    assert not (tmp_path / "new.json").exists()
