"""Fixtures for the tests of the module, which Bazel builds into bazel-bin/python/site."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def vectors():
    rows = np.random.default_rng(1).normal(size=(600, 12)).astype(np.float32)
    rows.flags.writeable = False
    return rows


@pytest.fixture
def index(vectors):
    import creg

    index = creg.Index(12, degree=10)
    index.add(vectors)
    return index


@pytest.fixture(scope="session")
def distances(vectors):
    """Between all of `vectors`, in float64."""
    return np.square(vectors[:, None].astype(np.float64) - vectors[None]).sum(axis=2)


@pytest.fixture
def assert_sound():
    def check(index):
        stats = index.stats()
        assert all(stats[key] for key in ("regular", "symmetric", "connected")), stats
        assert stats["weights_are_distances"] and len(index.ids()) == len(index)

    return check


@pytest.fixture
def run_python(tmp_path):
    """Runs another interpreter, so that a deadlock or a crash fails one test and no more."""
    import creg

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(Path(creg.__file__).parents[1])}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
        return done.stdout

    return run
