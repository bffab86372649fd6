"""The filtered study, against what numpy knows of the same vectors."""

import sys

import h5py
import numpy as np
import pytest

# A worker that answers by brute force, and keeps the filters that it was given.
WORKER = """
import json
import numpy as np

def read(path):
    return np.fromfile(path, np.float32, offset=8).reshape(-1, 4).astype(np.float64)

masks = None
with open(3) as requests, open(4, "w") as replies:
    for ask in map(json.loads, requests):
        reply = {"ok": True, "seconds": 1e-3, "settings": [{}], "count": ask.get("count")}
        if ask["op"] == "open":
            base, given = read(ask["base"]), ask["parameters"]
            reply["filters"] = given.get("filters", True)
        elif ask["op"] == "build":
            open(ask["index"], "w").close()
        elif ask["op"] == "filters" and given.get("obeys", True):
            masks = np.fromfile(ask["masks"], bool).reshape(-1, len(base))
            masks = masks[np.fromfile(ask["choices"], np.uint32)]
            np.save(f"masks-{len(np.unique(masks, axis=0))}-{masks[0].sum()}", masks)
        elif ask["op"] == "pass":
            rows = slice(ask["first"], ask["first"] + ask["count"])
            distances = ((read(ask["queries"])[rows, None] - base) ** 2).sum(axis=2)
            if masks is not None:
                distances[~masks[rows]] = np.inf
            distances.argsort(axis=1)[:, : ask["k"]].tofile(ask["out"])
        print(json.dumps(reply), file=replies, flush=True)
"""
CREG = {"type": "creg", "build": {"degree": 8}}


@pytest.fixture
def halves(creg):
    """Writes two clouds far apart, and gives the cloud of each base row and of each query."""
    random = np.random.default_rng(3)
    sides = random.permutation(np.arange(300) % 2), np.arange(30) % 2
    with h5py.File(creg.folder / "data.hdf5", "w") as file:
        for key, side in zip(("train", "test"), sides, strict=True):
            file[key] = (random.normal(size=(len(side), 4)) + 30 * side[:, None]).astype("f4")
    (creg.folder / "worker.py").write_text(WORKER)
    return sides


def brute_force(name, **build):
    command = [sys.executable, "worker.py"]
    return {"name": name, "type": "command", "command": command, "build": build}


def test_the_truth_is_that_of_brute_force_among_the_admitted(lone_creg, halves):
    algorithms = [CREG, {**CREG, "name": "ids", "filter_as": "ids"}, {"type": "hnswlib"}]
    keys = {"study": "filtered", "clusters": 2, "rounds": 1}
    everyone = [*algorithms, brute_force("numpy")]
    config = lone_creg.write_config(shares=[0.3, 0.01], algorithms=everyone, **keys)
    runs = lone_creg.run(config)["studies"][0]["runs"]
    assert len(runs) == 20 and not any("late" in run for run in runs)
    assert [run.get("filter", {}).get("admitted") for run in runs[::4]] == [None, 3, 90, 3, 90]
    for run in runs:
        best = max(point["recall"] for point in run["points"])
        assert best == 1 if run["algorithm"] == "numpy" else best >= 0.99
        assert ("marked as deleted" in run["note"]) == (
            run["type"] == "hnswlib" and "filter" in run
        )
    assert len(list(lone_creg.cache.glob("indexes/*/build.json"))) == 3

    row_side, query_side = halves
    for admitted in (3, 90):
        shared, own = (np.load(lone_creg.folder / f"masks-{n}-{admitted}.npy") for n in (1, 2))
        assert (shared.sum(axis=1) == admitted).all() and (own.sum(axis=1) == admitted).all()
        assert not (own & (query_side[:, None] == row_side)).any()
    assert set(row_side[shared[0]]) == {0, 1}

    config = lone_creg.write_config(shares=[0.3, 0.2], algorithms=algorithms, **keys)
    plan = lone_creg("run", config, "--out", "out", "--dry-run").stdout
    to_do = [
        line.split(", ")[-1] for line in plan.splitlines() if line.startswith("measure  to do")
    ]
    assert to_do == ["random 20%", "other-clusters 20%"]


def test_an_algorithm_that_ignores_its_filter_fails_alone(creg, halves):
    algorithms = [CREG, brute_force("deaf", obeys=False), brute_force("unable", filters=False)]
    keys = {"study": "filtered", "shares": 0.1, "filters": "random", "rounds": 1}
    runs = creg.runs(status=1, algorithms=algorithms, **keys)
    assert runs["creg"]["status"] == "ok" and runs["creg"]["filter"]["share"] == 0.1
    assert "which its filter does not admit" in runs["deaf"]["error"]
    assert "cannot filter" in runs["unable"]["error"]


def test_faults_are_refused_before_any_build(creg, halves):
    ours = {"type": "hnswlib", "build": {"engine": "creg"}}
    faults = [
        ({"algorithms": [CREG, {"type": "nsg"}]}, 'algorithms[1]: the type "nsg" cannot filter'),
        ({"algorithms": [{"type": "hnswlib-py"}]}, "takes creg, hnswlib, faiss-flat, faiss-hnsw"),
        ({"algorithms": [ours]}, "cannot filter with the build"),
        ({"algorithms": [{**CREG, "filter_as": "list"}]}, "filter_as"),
        ({"shares": [0.1, 10]}, "shares[1]: must be from"),
        ({"filters": ["randon"]}, "filters[0]"),
        ({"shares": 0.6, "clusters": 2}, "only 150 lie outside a query's cluster"),
        ({"clusters": 257}, "clusters: must be from 2 to 256"),
        ({"study": "anns", "shares": 0.1}, 'only the study "filtered" takes this'),
    ]
    for keys, message in faults:
        refusal = creg.refuses("run", creg.write_config(**{"study": "filtered"} | keys))
        assert message in refusal and "Building" not in refusal
