"""pip builds from the source, with Debian's compiler and libraries."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from installing import (
    COMMIT,
    EXAMPLE,
    ROOT,
    check_out,
    new_environment,
    package_in,
    run,
    run_study,
    small_quickstart,
)

HNSWLIB_KERNELS = {"avx512": "AVX-512", "avx2": "AVX", "scalar": "SSE"}


@pytest.fixture(scope="session")
def from_wheel(tmp_path_factory, build_variables):
    folder = new_environment(tmp_path_factory.mktemp("wheel"))
    check_out(folder / "source")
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
@pytest.mark.parametrize(
    "cpu, level",
    [("Nehalem", "scalar"), ("Haswell,-fma", "scalar"), ("Haswell,-pclmulqdq,-aes", "avx2")],
)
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
index.refine(10, array("f"), "f", 1)
ids, distances = array("q", [0]), array("f", [0])
asked = _native.Asked(1, 0.1, 0, None, False, 1)
index.search(array("f", [14, 16]), "f", asked, ids, distances)
print(_native.simd_level(), *ids, *distances)
"""
    python = from_wheel / "venv/bin/python"
    assert run(*oldest, python, "-c", script, cwd=package) == "scalar 7 1.0\n"

    (from_wheel / "rows.csv").write_text("".join(f"{row * 1.5},{row % 7}\n" for row in range(50)))
    command = [*oldest, package / "_suite/bin/experiments/creg"]
    run(*command, "build", "rows.csv", "--index", "rows.creg", cwd=from_wheel)
    assert json.loads(run(*command, "stats", "rows.creg", cwd=from_wheel))["size"] == 50
