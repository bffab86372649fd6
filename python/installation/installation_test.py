"""Installs the last commit in each way, outside the checkout. tools/check_install runs this."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "python" / "examples" / "nearest.py"
HNSWLIB_KERNELS = {"avx512": "AVX-512", "avx2": "AVX", "scalar": "SSE"}
# The last would make NumPy use instructions that an emulated CPU lacks.
OWN_VARIABLES = ("PYTHONPATH", "CREG_ROOT", "CREG_HARDWARE", "OPENBLAS_CORETYPE")


def run(*command, cwd, status=0, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in OWN_VARIABLES}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout if status == 0 else done.stderr


COMMIT = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()


@pytest.fixture(scope="session")
def build_variables(tmp_path_factory):
    """The two builds share what they compile."""
    shared = f"--disk_cache={tmp_path_factory.mktemp('compiled')}"
    return {"CREG_BAZEL_FLAGS": os.environ.get("CREG_BAZEL_FLAGS", shared)}


def new_environment(folder):
    # In a repository of the user's, whose commit must not be taken for ours.
    run("git", "init", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "commit", "--allow-empty", "-m", "Start", cwd=folder)
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def from_wheel(tmp_path_factory, build_variables):
    folder = new_environment(tmp_path_factory.mktemp("wheel"))
    run("git", "clone", ROOT, "source", cwd=folder)
    run(
        "venv/bin/pip",
        "wheel",
        "--no-cache-dir",
        "--no-deps",
        "./source",
        cwd=folder,
        **build_variables,
    )
    shutil.rmtree(folder / "source")
    (wheel,) = folder.glob("creg-*manylinux*.whl")
    run("venv/bin/pip", "install", wheel, cwd=folder)
    return folder


@pytest.fixture(scope="session")
def from_git(tmp_path_factory, build_variables):
    folder = new_environment(tmp_path_factory.mktemp("git"))
    url = f"git+{ROOT.as_uri()}@{COMMIT}"
    run("venv/bin/pip", "install", "--no-cache-dir", url, cwd=folder, **build_variables)
    return folder


def package_in(folder):
    (package,) = folder.glob("venv/lib/python*/site-packages/creg")
    return package


def run_study(folder, config, **variables):
    out = folder / "out"
    shutil.rmtree(out, ignore_errors=True)
    cache = str(folder.parent / "cache")
    run("venv/bin/creg", "run", config, "--out", out, cwd=folder, CREG_CACHE=cache, **variables)
    assert (out / "report.html").stat().st_size > 0 and any((out / "figures").iterdir())
    results = json.loads((out / "results.json").read_text())
    runs = {one["algorithm"]: one for one in results["studies"][0]["runs"]}
    assert all(one["status"] == "ok" for one in runs.values())
    return results["provenance"], runs


def small_quickstart(folder, **keys):
    config = json.loads((package_in(folder) / "_suite/configs/quickstart.json").read_text())
    config["datasets"] = [{"name": "part", "source": config["datasets"][0], "base_count": 1000}]
    config["definitions"]["crEG"]["build"]["refine_iterations"] = 200
    (folder / "small.json").write_text(json.dumps(config | dict(query_count=50, rounds=2) | keys))
    return "small.json"


@pytest.mark.parametrize("way", ["from_wheel", "from_git"])
def test_pip_gives_the_module_and_the_command(request, way):
    folder = request.getfixturevalue(way)
    assert run("venv/bin/python", EXAMPLE, cwd=folder).startswith("[0 1 2] [")
    assert all((package_in(folder) / name).is_file() for name in ("py.typed", "_native.pyi"))

    whole = os.environ.get("CREG_FULL_QUICKSTART") == "1"
    config = "configs/quickstart.json" if whole else small_quickstart(folder)
    provenance, runs = run_study(folder, config)
    best = run("venv/bin/python", "-c", "import creg; print(creg.simd_level())", cwd=folder).strip()
    assert (provenance["commit"], provenance["dirty"]) == (COMMIT, False)
    assert (provenance["hardware_config"], provenance["instruction_set"]) == ("wheel", best)
    assert runs["HNSW"]["library"].endswith(f"compiled for {HNSWLIB_KERNELS[best]})")
    assert max(point["recall"] for point in runs["crEG"]["points"]) >= 0.99


def test_the_command_finds_a_shipped_config(from_wheel):
    refusal = run("venv/bin/creg", "run", "configs/claims.json", cwd=from_wheel, status=2)
    assert "_suite/configs/claims.json" in refusal  # Found and read, though it is no study.


@pytest.mark.parametrize("hardware, level", [("portable", "scalar"), ("avx2", "avx2")])
def test_one_instruction_set_governs_the_rival_too(from_wheel, hardware, level):
    if hardware == "avx2" and "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU lacks AVX2")
    config = small_quickstart(from_wheel, algorithms=[{"name": "HNSW", "type": "hnswlib"}])
    provenance, runs = run_study(from_wheel, config, CREG_HARDWARE=hardware)
    assert provenance["instruction_set"] == level
    assert runs["HNSW"]["library"].endswith(f"compiled for {HNSWLIB_KERNELS[level]})")


def test_the_suite_races_the_ann_benchmarks_module(from_wheel):
    entry = {
        "name": "ours",
        "type": "python",
        "python": str(from_wheel / "venv/bin/python"),
        "module": str(ROOT / "python/ann_benchmarks_module/module.py"),
        "class": "Creg",
        "build": {"codes": "auto", "refine": 0.1},
        "search": {"eps": [0.3]},
    }
    _, runs = run_study(from_wheel, small_quickstart(from_wheel, algorithms=[entry]))
    assert runs["ours"]["points"][0]["recall"] >= 0.99


def test_the_wheel_needs_only_the_basic_libraries(from_wheel):
    package = package_in(from_wheel)
    binaries = [package / "_native.so", *package.glob("_suite/bin/**/creg*")]
    assert len(binaries) == 5
    for binary in binaries:
        for name, path in re.findall(r"(\S+) => (\S+)", run("ldd", binary, cwd=from_wheel)):
            basic = name.split(".")[0] in ("libc", "libm", "libstdc++", "libgcc_s", "libz")
            assert basic or path.startswith(str(from_wheel)), f"{binary} needs {path}"


# NumPy's own wheels need SSE4.2, so the package cannot be imported on the oldest CPUs.
@pytest.mark.parametrize("cpu, level", [("Nehalem", "scalar"), ("Haswell", "avx2")])
def test_the_module_picks_its_kernels(from_wheel, cpu, level):
    script = f"exec(open({str(EXAMPLE)!r}).read().replace('2000', '100')); print(creg.simd_level())"
    output = run("qemu-x86_64", "-cpu", cpu, "venv/bin/python", "-c", script, cwd=from_wheel)
    assert output.startswith("[0 1 2] [") and output.split()[-1] == level


def test_our_binaries_run_on_the_first_x86_64(from_wheel):
    oldest = ["qemu-x86_64", "-cpu", "qemu64,-sse3"]
    package = package_in(from_wheel)
    script = """
from array import array
import _native
index = _native.create("l2", {"dimension": 2, "degree": 4, "codes": "auto"})
blocks = [None, (array("f", range(600)), "f", array("q", range(300)))]
index.add(blocks[:].pop, False, 1, None)
index.refine(10, 1)
ids, distances = array("q", [0]), array("f", [0])
index.search(array("f", [14, 16]), "f", _native.Asked(1, 0.1, None, False, 1), ids, distances)
print(_native.simd_level(), *ids, *distances)
"""
    python = from_wheel / "venv/bin/python"
    assert run(*oldest, python, "-c", script, cwd=package) == "scalar 7 1.0\n"

    (from_wheel / "rows.csv").write_text("".join(f"{row * 1.5},{row % 7}\n" for row in range(50)))
    command = [*oldest, package / "_suite/bin/experiments/creg"]
    run(*command, "build", "rows.csv", "--index", "rows.creg", cwd=from_wheel)
    assert json.loads(run(*command, "stats", "rows.creg", cwd=from_wheel))["size"] == 50


def test_a_bazel_project_runs_the_example(tmp_path):
    """Its three files are the blocks of docs/python.md that start with their names."""
    page = (ROOT / "docs" / "python.md").read_text()
    for name in ("WORKSPACE", "BUILD", ".bazelrc"):
        (block,) = re.findall(rf"```\w*\n(# {re.escape(name)}\n.*?)```", page, re.DOTALL)
        filled = block.replace("file:///path/to/creg", ROOT.as_uri()).replace("COMMIT", COMMIT)
        (tmp_path / name).write_text(filled)
    shutil.copy(ROOT / "creg" / "example.cc", tmp_path)
    flags = shlex.split(os.environ.get("CREG_BAZEL_FLAGS", ""))
    bazel = ["bazel", "--batch", f"--output_base={tmp_path}-output", "run", *flags]
    assert run(*bazel, "//:example", cwd=tmp_path).startswith("23 at 0.0")
