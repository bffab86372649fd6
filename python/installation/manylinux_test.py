"""The wheels that need no compiler. $CREG_WHEELS names a folder of them that is built already."""

import os
import re
import zipfile
from pathlib import Path

import pytest
from installing import (
    EXAMPLE,
    assert_module_and_quickstart_work,
    check_out,
    new_environment,
    package_in,
    run,
)

# NumPy 1 was never built for Python 3.13.
PAIRS = [(python, numpy) for python in ("3.10", "3.11", "3.12") for numpy in (1, 2)] + [("3.13", 2)]


@pytest.fixture(scope="session")
def wheels(tmp_path_factory):
    if "CREG_WHEELS" in os.environ:
        return Path(os.environ["CREG_WHEELS"])
    folder = tmp_path_factory.mktemp("manylinux")
    check_out(folder / "source")
    run("source/tools/build_wheels", "dist", cwd=folder)
    return folder / "dist"


@pytest.mark.parametrize("python, numpy", PAIRS)
def test_a_wheel_just_installs(wheels, kept, tmp_path, python, numpy):
    (wheel,) = wheels.glob(f"creg-*-cp{python.replace('.', '')}-*manylinux_2_28_x86_64*.whl")
    new_environment(tmp_path, kept.parent / f"wheel-tools/python{python}/bin/python")
    run("venv/bin/pip", "install", "--only-binary=:all:", wheel, f"numpy=={numpy}.*", cwd=tmp_path)
    assert_module_and_quickstart_work(tmp_path, CC="false", CXX="false")

    old = kept.parent / "wheel-tools/libraries/x86_64-conda-linux-gnu/sysroot/lib64"
    path = f"{old}:{old.parents[2]}/lib"  # The second has a libgcc that such a glibc can load.
    with_old_glibc = [old / "ld-2.28.so", "--library-path", path, "venv/bin/python", EXAMPLE]
    assert run(*with_old_glibc, cwd=tmp_path).startswith("[0 1 2] [")

    package = package_in(tmp_path)
    for binary in [package / "_native.so", *package.glob("_suite/bin/**/creg*")]:
        assert "wheel-tools" not in run("ldd", binary, cwd=tmp_path)
        needed = run("objdump", "-p", binary, cwd=tmp_path)
        assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", needed))) <= 28
        assert "libstdc++" not in needed


def test_a_wheel_has_the_licences_of_what_it_carries(wheels):
    with zipfile.ZipFile(next(wheels.iterdir())) as wheel:
        names = " ".join(name for name in wheel.namelist() if "/_licences/" in name)
    for library in (
        "abseil",
        "aec",
        "hdf5",
        "hnswlib",
        "hwy",
        "json",
        "pybind11",
        "stdcxx",
        "xxhash",
    ):
        assert library in names
