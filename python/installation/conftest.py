"""Installs the last commit in each way, outside the checkout. tools/check_install runs this."""

import os
import shutil
from pathlib import Path

import pytest
from installing import ROOT, check_out, run


@pytest.fixture(scope="session")
def kept():
    """Compilers and what they compiled are kept between runs."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    (cache / "creg/check-install").mkdir(parents=True, exist_ok=True)
    return cache / "creg/check-install"


@pytest.fixture(scope="session")
def build_variables(kept):
    return {"CREG_BAZEL_FLAGS": f"--disk_cache={kept}/compiled"}


@pytest.fixture(scope="session")
def conda(kept):
    """The variables of a user who took the route without root."""
    run(ROOT / "tools/conda_environment", kept / "conda", cwd=kept)
    show = f"source {kept}/conda/activate; env -0"
    given = dict(line.split("=", 1) for line in run("bash", "-c", show, cwd=kept).split("\0")[:-1])
    return {name: value for name, value in given.items() if os.environ.get(name) != value}


@pytest.fixture(scope="session")
def bazels(kept, conda):
    if not (kept / "bazel7/bin/bazel").exists():
        create = ["micromamba", "create", "-y", "--override-channels", "-c", "conda-forge"]
        run(*create, "-p", kept / "bazel7", "bazel=7.7.1", "actionlint", cwd=kept)
    return {4: "/usr/bin/bazel", 7: str(kept / "bazel7/bin/bazel"), 9: conda["CREG_BAZEL"]}


@pytest.fixture
def clone(tmp_path, build_variables):
    """A fresh checkout. Its Bazel server soon ends, and its outputs go with it."""
    check_out(tmp_path / "clone")
    startup = f"startup --max_idle_secs=20 --output_base={tmp_path}/output\n"
    (tmp_path / "clone/user.bazelrc").write_text(startup)
    yield tmp_path / "clone"
    shutil.rmtree(tmp_path / "output/execroot", ignore_errors=True)
