"""Fixtures for the tests that run the `creg` binary as a user would."""

import json
import os
import subprocess
import textwrap
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent


class Creg:
    root = ROOT
    programs = Path(os.environ.get("CREG_BINARY", ROOT / "bazel-bin/experiments/creg")).parents[1]

    def __init__(self, folder, cache):
        self.folder = folder
        self.cache = cache
        self.variables = {}

    def start(self, *words, stdout=subprocess.PIPE):
        variables = {"CREG_ROOT": str(self.root), "CREG_CACHE": str(self.cache), **self.variables}
        return subprocess.Popen(
            [os.environ.get("CREG_BINARY", ROOT / "tools" / "creg"), *map(str, words)],
            cwd=self.folder,
            env=os.environ | variables,
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
        )

    def __call__(self, *words, status=0):
        with self.start(*words) as process:
            try:
                stdout, stderr = process.communicate(timeout=600)
            finally:
                process.kill()
        assert status in (process.returncode, None), stdout + stderr
        return subprocess.CompletedProcess(words, process.returncode, stdout, stderr)

    def refuses(self, *words):
        return self(*words, status=2).stderr

    def write_config(self, file="study.json", **keys):
        config = {
            "study": "anns",
            "datasets": [{"path": "data.hdf5"}],
            "k": 5,
            "rounds": 2,
            "turn_seconds": 0.001,
            "warm_up_seconds": 0.002,
            "algorithms": [{"type": "creg", "build": {"degree": 6}}],
            **keys,
        }
        kept = {key: value for key, value in config.items() if value is not None}
        (self.folder / file).write_text(json.dumps(kept))
        return file

    def run(self, config, *flags, status=0):
        self.last = self("run", config, "--out", "out", *flags, status=status)
        return self.results()

    def results(self, out="out"):
        return json.loads((self.folder / out / "results.json").read_text())

    def runs(self, *flags, status=0, **keys):
        results = self.run(self.write_config(**keys), *flags, status=status)
        return {run["algorithm"]: run for run in results["studies"][0]["runs"]}

    def user_class(self, name, fit="pass", query="return self.exact(v, k)"):
        (self.folder / f"{name}.py").write_text(
            textwrap.dedent(f"""
            import os, signal, time
            import numpy as np
            from ann_benchmarks.algorithms.base.module import BaseANN

            class Mine(BaseANN):
                def __init__(self, metric, parameters):
                    print("printing is allowed")
                def fit(self, X):
                    self.X = X
                    {fit}
                def exact(self, v, k):
                    return np.argsort(((self.X - v) ** 2).sum(axis=1))[:k]
                def query(self, v, k):
                    {query}
            """)
        )
        return {"name": name, "type": "python", "module": f"{name}.py", "class": "Mine"}

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)


@pytest.fixture(scope="session")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def creg(tmp_path, shared_cache):
    return Creg(tmp_path, shared_cache)


@pytest.fixture
def lone_creg(tmp_path):
    """With a cache of its own."""
    return Creg(tmp_path, tmp_path / "cache")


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
