"""Fixtures for the tests that run the `creg` binary as a user would."""

import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent


class Creg:
    root = ROOT

    def __init__(self, folder, cache):
        self.folder = folder
        self.cache = cache

    def __call__(self, *words, status=0):
        done = subprocess.run(
            [os.environ.get("CREG_BINARY", ROOT / "tools" / "creg"), *map(str, words)],
            cwd=self.folder,
            env={**os.environ, "CREG_ROOT": str(ROOT), "CREG_CACHE": str(self.cache)},
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def refuses(self, *words):
        return self(*words, status=2).stderr

    def write_config(self, file="study.json", **keys):
        config = {
            "study": "anns",
            "datasets": [{"path": "data.hdf5"}],
            "k": 5,
            "rounds": 2,
            "algorithms": [{"type": "creg", "build": {"degree": 6}}],
            **keys,
        }
        kept = {key: value for key, value in config.items() if value is not None}
        (self.folder / file).write_text(json.dumps(kept))
        return file

    def run(self, config, *flags, status=0):
        self.last = self("run", config, "--out", "out", *flags, status=status)
        return json.loads((self.folder / "out" / "results.json").read_text())

    def runs(self, *flags, status=0, **keys):
        results = self.run(self.write_config(**keys), *flags, status=status)
        return {run["algorithm"]: run for run in results["studies"][0]["runs"]}


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def creg(tmp_path, shared_cache):
    return Creg(tmp_path, shared_cache)


@pytest.fixture
def data(tmp_path):
    """Writes data.hdf5, and gives its vectors, its queries and all their float64 distances."""
    random = np.random.default_rng(1)
    base = random.normal(size=(400, 12)).astype(np.float32)
    queries = random.normal(size=(40, 12)).astype(np.float32)
    with h5py.File(tmp_path / "data.hdf5", "w") as file:
        file["train"], file["test"] = base, queries
        file.attrs["distance"] = "euclidean"
    distances = ((queries[:, None].astype(np.float64) - base[None]) ** 2).sum(axis=2)
    return base, queries, distances
