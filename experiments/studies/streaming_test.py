"""The streaming study, against what numpy knows of the same vectors."""

import json

import h5py
import numpy as np
import pytest

CREG = {"type": "creg", "build": {"degree": 8, "refine_iterations": 70}}
HNSW = {"type": "hnswlib", "build": {"M": 8, "ef_construction": 60}}


def shuffled_base(creg, base):
    """The cached file whose row numbers are the study's ids."""
    for path in (creg.cache / "vectors").iterdir():
        rows = np.fromfile(path, np.float32, offset=8).reshape(-1, base.shape[1])
        if rows.shape == base.shape and not np.array_equal(rows, base):
            assert np.array_equal(np.unique(rows, axis=0), np.unique(base, axis=0))
            return rows
    raise AssertionError("the dataset was not shuffled")


def test_a_churned_index_ends_with_the_fresh_vectors_and_pays_for_its_refinement(creg, data):
    base, queries, _ = data
    creg.cache = creg.folder / "cache"
    runs = creg.runs(study="streaming", slices=3, algorithms=[CREG, HNSW])
    assert list(runs) == ["creg", "creg, churned", "hnswlib", "hnswlib, churned"]
    for name in ("creg", "hnswlib"):
        fresh, churned = runs[name], runs[f"{name}, churned"]
        churn = churned["churn"]
        assert "churn" not in fresh and "ratio_to_fresh" not in fresh["targets"][1]
        assert (churn["fresh"], churn["replaced"], churned["base_count"]) == (name, 400, 200)
        assert churn["seconds"] > 0
        assert churned["build"]["seconds"] == fresh["build"]["seconds"] + churn["seconds"]
        assert churned["graph"] != fresh["graph"]
        assert max(point["recall"] for point in churned["points"]) >= 0.99

    ours, theirs = (runs[name]["targets"][1] for name in ("creg, churned", "creg"))
    new_time, old_time = (np.reciprocal(side["qps_rounds"]).mean() for side in (ours, theirs))
    ratio = ours["ratio_to_fresh"]
    assert ratio["low"] < ratio["value"] == pytest.approx(old_time / new_time)

    (folder,) = (
        path.parent
        for path in creg.cache.glob("indexes/creg-*/build.json")
        if "replaced" in json.loads(path.read_text())["churn"]
    )
    stats = json.loads(creg("stats", folder / "index").stdout)
    assert (stats["size"], stats["regular"], stats["connected"]) == (200, True, True)
    assert stats["refine_iterations"] == 3 * 70
    creg("search", folder / "index", "data.hdf5", "--k", 200, "--eps", 5, "--out", "ids.npy")
    found = np.load(creg.folder / "ids.npy")
    kept = shuffled_base(creg, base)[:200].astype(np.float64)
    distances = ((queries[:, None] - kept) ** 2).sum(axis=2)
    assert (np.sort(found) == np.arange(200)).all()
    assert np.allclose(np.take_along_axis(distances, found, 1), np.sort(distances))


def test_another_churn_is_another_index(creg, data):
    def churn_seconds(**keys):
        return creg.runs(study="streaming", **keys)["creg, churned"]["churn"]["seconds"]

    first = churn_seconds()
    assert len({first, churn_seconds(slices=4), churn_seconds(turnovers=4)}) == 3
    assert churn_seconds(slices=10, turnovers=2) == first


DRIFTING = """
import numpy as np

class Scan:
    def __init__(self, metric):
        self.stages = []
    def fit(self, vectors):
        self.rows = dict(enumerate(vectors))
        self.stages.append(vectors)
    def remove(self, ids):
        for row in ids:
            del self.rows[row]
    def add(self, vectors, ids):
        self.rows.update(zip(ids, vectors))
        self.stages.append(vectors)
        np.save("arrivals", np.concatenate(self.stages))
    def query(self, vector, k):
        return sorted(self.rows, key=lambda row: ((self.rows[row] - vector) ** 2).sum())[:k]
"""


def test_with_drift_an_index_moves_through_the_clusters_and_ends_in_the_last(creg):
    random = np.random.default_rng(5)
    with h5py.File(creg.folder / "data.hdf5", "w") as file:
        for key, count in (("train", 300), ("test", 60)):  # Three clouds in a row.
            clouds = 100 * (np.arange(count) % 3)[:, None]
            file[key] = (random.normal(size=(count, 4)) + clouds).astype(np.float32)
    (creg.folder / "scan.py").write_text(DRIFTING)
    scan = {"name": "scan", "type": "python", "module": "scan.py", "class": "Scan"}
    keys = {"study": "streaming", "drift": True, "clusters": 12, "slices": 4, "rounds": 1}
    runs = creg.runs(algorithms=[CREG, HNSW, scan], **keys)

    arrivals = np.load(creg.folder / "arrivals.npy")
    assert len(np.unique(arrivals, axis=0)) == 300
    clouds = np.round(arrivals[:, 0] / 100).tolist()
    assert clouds in (sorted(clouds), sorted(clouds, reverse=True))
    assert len(runs) == 6 and runs["creg, churned"]["churn"]["replaced"] == 200
    for name, run in runs.items():
        best = max(point["recall"] for point in run["points"])
        assert best == 1 if name.startswith("scan") else best >= 0.99
        assert run["base_count"] == 100 and run["points"][0]["queries"] == 20
    assert runs["creg, churned"]["targets"][1]["ratio_to_fresh"]["value"] > 0
    assert "cluster by cluster" in (creg.folder / "out" / "report.html").read_text()


def test_faults_are_refused_before_any_build(creg, data):
    faults = [
        ({"algorithms": [CREG, {"type": "nsg"}]}, 'algorithms[1]: the type "nsg" cannot remove'),
        ({"algorithms": [{"type": "glass"}]}, "takes creg, hnswlib, deglib, hnswlib-py"),
        ({"algorithms": [{**CREG, "name": "a, churned"}]}, "are the study's own"),
        ({"turnovers": 3}, "turnovers: must be even"),
        ({"slices": 1}, "slices: must be from 2 to 1000"),
        ({"slices": 201}, "half of the dataset is only 200 vectors"),
        ({"slices": 134, "drift": True}, "a third of the dataset is only 133 vectors"),
    ]
    for keys, message in faults:
        refusal = creg.refuses("run", creg.write_config(study="streaming", **keys))
        assert message in refusal and "Building" not in refusal
