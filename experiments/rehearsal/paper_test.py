"""configs/paper/all.json from end to end, on small stand-ins for the paper's four datasets.

It takes minutes, so it runs only when it is named: tools/check experiments/rehearsal
"""

import functools
import http.server
import io
import json
import re
import shutil
import tarfile
import threading

import numpy as np
import pytest

ROWS, QUERIES, EXPLORATIONS = 1500, 30, 25
# Each dataset, the prefix of the files in its archive, and its intrinsic dimension.
DATASETS = {
    "audio": ("audio", 14),
    "sift1m": ("sift", 8),
    "deep1m": ("deep1m", 12),
    "glove": ("glove", 40),
}
BRIEF = {"rounds": 2, "turn_seconds": 0.002, "warm_up_seconds": 0.002, "build_repeats": 1}


def vecs(rows, dtype):
    rows = np.asarray(rows, dtype)
    return np.hstack([np.full((len(rows), 1), rows.shape[1], "<i4").view(dtype), rows]).tobytes()


def write_archive(path, name, dimension):
    """The authors' layout, with the files that must be passed over."""
    prefix, rank = DATASETS[name]
    random = np.random.default_rng(rank)
    rows = random.normal(size=(ROWS + QUERIES, rank)) @ random.normal(size=(rank, dimension))
    if name == "glove":
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    starts = random.choice(ROWS, (EXPLORATIONS, 1), replace=False)
    members = {
        "explore_entry_vertex.ivecs": vecs(starts, "<i4"),
        "explore_query.fvecs": vecs(rows[starts[:, 0]], "<f4"),
        "explore_ground_truth.ivecs": vecs(np.zeros((EXPLORATIONS, 1000)), "<i4"),
        "base.fvecs": vecs(rows[:ROWS], "<f4"),
        "query.fvecs": vecs(rows[ROWS:], "<f4"),
        "groundtruth.ivecs": vecs(np.zeros((QUERIES, 100)), "<i4"),
    }
    with tarfile.open(path, "w:gz") as archive:
        for suffix, data in members.items():
            member = tarfile.TarInfo(f"{prefix}/{prefix}_{suffix}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))


@pytest.fixture
def address(tmp_path):
    (tmp_path / "served").mkdir()
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def shrunk(lone_creg, tmp_path, address):
    """A checkout in which only the datasets' hosts and sizes, and the effort, are changed."""
    root = tmp_path / "root"
    for part in ("baselines/python", "configs", "tools"):
        shutil.copytree(lone_creg.root / part, root / part)
    for name in DATASETS:
        path = root / f"configs/datasets/{name}.json"
        description = json.loads(path.read_text()) | {"rows": ROWS, "queries": QUERIES}
        file = description["recipe"]["url"].rsplit("/", 1)[1]
        write_archive(tmp_path / "served" / file, name, description["dimension"])
        description["recipe"]["url"] = f"{address}/{file}"
        path.write_text(json.dumps(description))
    algorithms, whole = root / "configs/paper/algorithms.json", root / "configs/paper/all.json"
    algorithms.write_text(re.sub(r'("refine_iterations": \d+)000', r"\1", algorithms.read_text()))
    whole.write_text(json.dumps(json.loads(whole.read_text()) | BRIEF))
    lone_creg.root = root
    lone_creg.variables = {"no_proxy": "127.0.0.1"}
    return lone_creg


def test_one_command_downloads_runs_and_judges(shrunk):
    with shrunk.start("run", shrunk.root / "configs/paper/all.json", "--out", "out") as process:
        _, said = process.communicate()
    assert process.returncode == 0, said
    out = shrunk.folder / "out"
    studies = json.loads((out / "results.json").read_text())["studies"]
    runs = [run for study in studies for run in study["runs"]]
    assert len(studies) == 10 and {run["status"] for run in runs} == {"ok"}
    explored = [run for run in runs if run["task"] == "explore"]
    assert {run["dataset"] for run in explored} == set(DATASETS)
    assert max(point["queries"] for run in explored for point in run["points"]) == EXPLORATIONS
    claims = (out / "tables/claims.md").read_text()
    assert "250% more" in claims and "a = 1/9" in claims
    figures = " ".join(path.name for path in (out / "figures").iterdir())
    for kind in (
        "search_search",
        "explore_exploration",
        "scaling",
        "edge-quality",
        "components",
        "schemes",
    ):
        assert kind in figures
