import pytest

from creg_tools.report import testing
from creg_tools.report.standings import standings_table
from creg_tools.report.testing import run, study


def ratios(tmp_path, runs):
    rows = standings_table(testing.loaded(tmp_path, study(runs))).rows
    return {(row[0].text, row[1].text): (row[4].text, row[5].value) for row in rows}


def race(dataset, codes, glass, **ours):
    refined = {"build_parameters": {"refine_iterations": 1}, "dataset": dataset}
    return [
        run("crEG", 2000, **refined),
        run("codes", codes, quantised=True, **refined, **ours),
        run("deglib", 1000, type="deglib", **refined),
        run("deglib codes", 1500, type="deglib", quantised=True, **refined),
        run("M16", 500, type="hnswlib", dataset=dataset),
        run("M25", 800, type="hnswlib-py", dataset=dataset),
        run("Glass", glass, type="glass", dataset=dataset),
    ]


def test_each_case_meets_its_own_strongest_rival(tmp_path):
    found = ratios(tmp_path, race("a", 3000, 1000) + race("b", 4000, 8000))
    assert found["Search in float32, against deglib", "a"] == ("deglib", pytest.approx(2))
    assert found["Search on codes, against hnswlib", "b"] == ("M25", pytest.approx(5))
    others = "Search on codes, against all others"
    assert found[others, "a"] == ("deglib codes", pytest.approx(2))
    assert found[others, "b"] == ("Glass", pytest.approx(0.5))
    assert found[others, "geometric mean"][1] == pytest.approx(1)


def test_a_case_that_misses_the_recall_leaves_no_mean(tmp_path):
    runs = race("a", 3000, 1000) + race("b", 3000, 1000) + race("c", 9000, 1, recalls=(0.9, 0.98))
    found = ratios(tmp_path, runs)
    assert found["Search on codes, against all others", "c"][1] is None
    assert ("Search on codes, against all others", "geometric mean") not in found


def test_refinement_counts_its_own_time_and_must_reach_the_rivals_distance(tmp_path):
    def stage(kind, iterations, seconds, distance, threads=1):
        return run(
            f"{kind} {iterations} {threads}",
            type=kind,
            seconds=seconds,
            build_parameters={"refine_iterations": iterations, "threads": threads},
            graph={"average_neighbor_distance": distance},
        )

    runs = [stage("creg", 0, 10, 9), stage("creg", 1, 11, 8), stage("creg", 2, 14, 7)]
    runs += [stage("creg", 0, 8, 9, 2), stage("deglib", 0, 30, 9), stage("deglib", 5, 70, 7.5)]
    assert {measure: value for (measure, _), (_, value) in ratios(tmp_path, runs).items()} == {
        "Building an EG, against deglib": pytest.approx(3),
        "Searching that EG": pytest.approx(1),
        "Refining to deglib's average neighbour distance": pytest.approx(10),
        "Building on two threads": pytest.approx(1.25),
        "Searching what they built": pytest.approx(1),
    }


def test_building_meets_the_quickest_build_and_searching_the_best_graph(tmp_path):
    runs = [run("EG", 1000, seconds=10), run("good", 800, type="deglib", seconds=50)]
    runs.append(run("quick", 500, type="deglib", seconds=20, build_parameters={"eps_ext": 0}))
    assert {measure: found for (measure, _), found in ratios(tmp_path, runs).items()} == {
        "Building an EG, against deglib": ("quick", pytest.approx(2)),
        "Searching that EG": ("good", pytest.approx(1.25)),
    }


def test_there_is_no_table_without_deglib(tmp_path):
    assert not ratios(tmp_path, [run("crEG", quantised=True), run("HNSW", type="hnswlib")])
