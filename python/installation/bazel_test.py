"""The launchers, pip and another project, with each Bazel that is said to work."""

import re
import shutil

import pytest
from installing import (
    COMMIT,
    ROOT,
    assert_module_and_quickstart_work,
    new_environment,
    run,
    run_study,
    small_quickstart,
)

# The other Python tests do not depend on how the programs were built.
SOME_PYTHON_TESTS = ["python/index_test.py", "experiments/studies/smoke_test.py"]


def assert_the_launchers_work(clone, variables):
    provenance, _ = run_study(
        clone.parent, small_quickstart(clone.parent), clone / "tools/creg", **variables
    )
    assert (provenance["commit"], provenance["dirty"]) == (COMMIT, False)
    assert " passed" in run("tools/check", *SOME_PYTHON_TESTS, cwd=clone, **variables)
    return provenance


def test_bazel_7_with_debian_s_libraries(clone, bazels, build_variables):
    # tools/build_wheels has pip use Bazel 7.
    assert_the_launchers_work(clone, build_variables | {"CREG_BAZEL": bazels[7]})


def test_bazel_9_without_root_or_apt(clone, conda, build_variables, tmp_path):
    for name in ("apt-get", "dpkg-deb", "sudo"):
        (tmp_path / name).write_text("#!/bin/sh\nexit 1\n")
        (tmp_path / name).chmod(0o755)
    variables = build_variables | conda | {"PATH": f"{tmp_path}:{conda['PATH']}"}
    assert assert_the_launchers_work(clone, variables)["compiler"].startswith("GCC 15")


def test_pip_with_bazel_9(clone, conda, build_variables, tmp_path):
    new_environment(tmp_path, shutil.which("python3", path=conda["PATH"]))
    run("venv/bin/pip", "install", "--no-cache-dir", clone, cwd=tmp_path, **build_variables | conda)
    assert_module_and_quickstart_work(tmp_path)


@pytest.mark.parametrize("major", [4, 7, 9])
def test_another_project_runs_the_example(tmp_path, bazels, build_variables, major):
    """Its files are the blocks of docs/installing.md that start with their names."""
    page = (ROOT / "docs/installing.md").read_text()

    def block(name):
        (text,) = re.findall(rf"```\w*\n(# {re.escape(name)}\n.*?)```", page, re.DOTALL)
        return text.replace("/path/to/creg", str(ROOT)).replace("COMMIT", COMMIT)

    for name in ("WORKSPACE" if major == 4 else "MODULE.bazel", "BUILD", ".bazelrc"):
        (tmp_path / name).write_text(block(name))
    shutil.copy(ROOT / "creg/example.cc", tmp_path)
    if major != 4:
        run("bash", "-ec", block("Without a network"), cwd=tmp_path)
    bazel = [ROOT / "tools/run_bazel", "--batch", f"--output_base={tmp_path}-output"]
    variables = build_variables | {"CREG_BAZEL": bazels[major]}
    assert run(*bazel, "run", "//:example", cwd=tmp_path, **variables).startswith("23 at 0.0")
