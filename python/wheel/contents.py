"""Builds and gathers what the wheel holds beside the package's sources."""

import json
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

import pybind11
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from licences import licences

ROOT = Path(__file__).resolve().parents[2]

# Conda's binutils are not on the path, but its compiler knows them.
STRIP = [os.environ.get("CC", "gcc"), "-print-prog-name=strip"]
WORKERS = {
    "aarch64": ["creg_worker"],
    "x86_64": ["creg_worker", "creg_worker_avx2", "creg_worker_avx512"],
}
SUITE_FILES = [
    "baselines/python/**/*.py",
    "configs/**/*.json",
    "results/regress.json",
    "tools/creg_tools/**/*.css",
    "tools/creg_tools/**/*.js",
    "tools/creg_tools/**/*.py",
    "tools/python",
    "tools/requirements/*.txt",
    "tools/run_module.py",
]


class Contents(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        check_tools()
        self._scratch = tempfile.TemporaryDirectory()
        package = Path(self._scratch.name, "creg")
        copy_suite(package / "_suite")
        for name, file in licences().items():
            write(package / f"_licences/{name}.txt", file.read_text("utf-8", errors="replace"))
        write(package / "_suite/bin/wheel.json", json.dumps(origin()))
        build_binaries(Path(self._scratch.name), package)
        build_data.update(pure_python=False, infer_tag=True)
        build_data["force_include"][str(package)] = "creg"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def check_tools() -> None:
    if sys.platform != "linux" or platform.machine() not in WORKERS:
        sys.exit("creg: it runs on x86-64 and ARM64 Linux only")
    ask = 'source tools/setup.sh && missing_packages "${COMPILE_PACKAGES[@]}"'
    if missing := (output_of("bash", "-c", ask) or "").split():
        sys.exit(f"creg: packages are missing; as root, run: apt-get install {' '.join(missing)}")
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        sys.exit(f"creg: the headers of {sys.executable} are missing; on Debian, see python3-dev")


def hdf5_links_statically(scratch: Path) -> bool:
    """Conda's usual HDF5 has no static library, and newer ones cannot do without libcurl."""
    source = scratch / "probe.c"
    source.write_text("int H5open(void); int main(void) { return H5open(); }")
    folders = shlex.split(output_of("pkg-config", "--libs-only-L", "hdf5") or "")
    command = [os.environ.get("CC", "gcc"), str(source), "-o", str(scratch / "probe"), *folders]
    return output_of(*command, "-l:libhdf5.a", "-lsz", "-lz", "-lm", "-ldl", "-pthread") is not None


def build_binaries(scratch: Path, package: Path) -> None:
    # The suite finds its workers by these places.
    places = {
        f"//baselines/worker:{name}": f"_suite/bin/baselines/worker/{name}"
        for name in WORKERS[platform.machine()]
    }
    program = "//python/wheel:creg" if hdf5_links_statically(scratch) else "//experiments:creg"
    places |= {program: "_suite/bin/experiments/creg", "//python:_native.so": "_native.so"}

    # --batch leaves no server behind, and that prefix no links in the checkout.
    command = ["tools/run_bazel", "--batch", f"--output_base={scratch}/bazel", "build"]
    command += ["--config=wheel", "--symlink_prefix=/", *places]
    includes = f"{sysconfig.get_path('include')}:{pybind11.get_include()}"
    environment = os.environ | {"CREG_PYTHON_INCLUDES": includes}
    if subprocess.run(command, cwd=ROOT, env=environment).returncode != 0:
        sys.exit("creg: the build failed")
    for target, place in places.items():
        path = target.removeprefix("//").replace(":", "/")
        (built,) = scratch.glob(f"bazel/execroot/*/bazel-out/*/bin/{path}")
        (package / place).parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([output_of(*STRIP) or "strip", "-o", package / place, built], check=True)
        (package / place).chmod(0o755)
        if "AUDITWHEEL_PLAT" in os.environ:
            # Conda's compiler points each binary at its own folder, which users do not have.
            subprocess.run(["patchelf", "--remove-rpath", package / place], check=True)


def copy_suite(suite: Path) -> None:
    for pattern in SUITE_FILES:
        for source in ROOT.glob(pattern):
            if not source.name.endswith(("_test.py", "conftest.py", "testing.py")):
                copy = suite / source.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, copy)


def origin() -> dict[str, Any]:
    """The part of a result's provenance that a checkout looks up when it runs."""
    in_git = (ROOT / ".git").exists()  # An unpacked archive may lie in someone else's repository.
    changes = output_of("git", "--no-optional-locks", "status", "--porcelain") if in_git else None
    return {
        "commit": output_of("git", "rev-parse", "HEAD") if in_git else None,
        "dirty": None if changes is None else changes != "",
        "libraries": {
            name: output_of("pkg-config", "--modversion", name)
            for name in ("absl_base", "hdf5", "libhwy", "nlohmann_json")
        },
    }


def output_of(*command: str) -> str | None:
    if not shutil.which(command[0]):
        return None
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else None


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
