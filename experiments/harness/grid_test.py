"""An algorithm at many build settings, through the command."""

import csv

import pytest

# It ranks the first `rows` of the base, so that is its recall, and it waits for `delay` a query.
SLEEPER = """
import time
import numpy as np

class Sleeper:
    def __init__(self, metric, delay, rows=400):
        assert delay >= 0, "no such delay"
        self.delay, self.rows = delay, rows
    def fit(self, X):
        self.X = X[: self.rows]
    def query(self, v, k):
        time.sleep(self.delay)
        return np.argsort(((self.X - v) ** 2).sum(axis=1))[:k]
"""


def sleeper(creg, grid):
    (creg.folder / "sleeper.py").write_text(SLEEPER)
    return {"name": "S", "type": "python", "module": "sleeper.py", "class": "Sleeper", "grid": grid}


def test_a_grid_is_one_curve_with_the_points_of_its_separate_builds(creg, data):
    search = {"ef": [5, 10, 40]}
    gridded = {"name": "H", "type": "hnswlib", "grid": {"M": [2, 4, 12]}, "search": search}
    apart = [
        {"name": f"M{m}", "type": "hnswlib", "build": {"M": m}, "search": search}
        for m in (2, 4, 12)
    ]
    runs = creg.runs(algorithms=[gridded, *apart], reference="H")
    assert list(runs) == ["H", "M2", "M4", "M12"]
    assert [build["grid"] for build in runs["H"]["builds"]] == [{"M": 2}, {"M": 4}, {"M": 12}]
    everything = runs["H"]["points"] + runs["H"]["beaten_points"]
    assert sorted((p["grid"]["M"], p["setting"]["ef"], p["recall"]) for p in everything) == [
        (m, p["setting"]["ef"], p["recall"]) for m in (2, 4, 12) for p in runs[f"M{m}"]["points"]
    ]
    assert runs["H"]["build_parameters"]["M"] == runs["H"]["grid"]["M"]
    assert runs["H"]["searched_by"].startswith("hnswlib")
    assert "H, the best of 3 builds: at 0.95, M = " in creg.last.stdout
    assert (creg.folder / "out/figures/search_anns_k5.svg").read_text().count(">H<") == 1


def test_beaten_builds_drop_out_and_the_best_counts_at_each_recall(creg, data):
    grid = [{"delay": [0.02, 0.002, 0.012, 0.016, 0.01]}, {"delay": 0, "rows": 384}]
    run = creg.runs(algorithms=[sleeper(creg, grid)], rounds=5)["S"]
    assert [build["dropped"] for build in run["builds"]] == [True, False, True, True, True, False]
    partial, exact = run["points"]
    assert 0.95 <= partial["recall"] < 0.99 and exact["grid"] == run["grid"] == {"delay": 0.002}
    assert len(exact["qps_rounds"]) == 5, "no round of a bout is among them"
    assert all(len(point["qps_rounds"]) <= 4 for point in run["beaten_points"])
    with open(creg.folder / "out/tables/settings_search_anns_k5.csv") as file:
        settings = [row["Best setting"] for row in csv.DictReader(file)]
    assert settings == ["delay = 0, rows = 384", "delay = 0.002"]


def test_one_failed_build_is_shown_beside_the_rest(creg, data):
    runs = creg.runs(algorithms=[sleeper(creg, {"delay": [-1, 0]})], status=1)
    assert runs["S"]["points"][0]["recall"] == 1
    assert "no such delay" in runs["S (delay = -1)"]["error"]
    assert list(creg.runs(algorithms=[sleeper(creg, {"delay": [0]})])) == ["S"]


@pytest.mark.parametrize("kind", ["streaming", "scalability", "exploration"])
def test_the_other_studies_take_grids_too(creg, data, kind):
    own = {
        "scalability": {"sizes": [200, 400]},
        "exploration": {"explorations": 20, "budgets": [99]},
    }
    algorithm = {"type": "creg", "grid": {"degree": [6, 8]}, "search": {"eps": [0.1]}}
    config = creg.write_config(study=kind, algorithms=[algorithm], **own.get(kind, {}))
    runs = creg.run(config, "--no-report")["studies"][0]["runs"]
    assert [len(run["builds"]) for run in runs] == ([2] if kind == "exploration" else [2, 2])


@pytest.mark.parametrize(
    ("sides", "datasets", "ks"),
    [((999, 999, 999), 1, 1), ((30, 30, 1), 40, 1), ((30, 30, 1), 1, 200)],
)
def test_a_plan_too_large_is_refused_at_once(creg, data, sides, datasets, ks):
    keys = ("extend_k", "optimize_k", "refine_iterations")
    grid = {key: list(range(60, 60 + side)) for key, side in zip(keys, sides, strict=True)}
    config = creg.write_config(
        algorithms=[{"type": "creg", "grid": grid}],
        datasets=[{"name": f"d{i}", "path": "data.hdf5"} for i in range(datasets)],
        k=list(range(1, ks + 1)),
    )
    assert "more than" in creg.refuses("run", config)
    assert not (creg.folder / "out").exists()
