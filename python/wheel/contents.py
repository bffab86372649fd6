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
from importlib import metadata
from pathlib import Path
from typing import Any

import pybind11
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parents[2]

# Bazel's target, and its place in the package. The suite finds its workers by these places.
BINARIES = {
    "//python:_native.so": "_native.so",
    "//python/wheel:creg": "_suite/bin/experiments/creg",
    **{
        f"//baselines/worker:{name}": f"_suite/bin/baselines/worker/{name}"
        for name in ("creg_worker", "creg_worker_avx2", "creg_worker_avx512")
    },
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
]
# The Debian packages whose code ends up in the wheel.
INCLUDED = [
    "libabsl",
    "libaec",
    "libhdf5",
    "libhnswlib",
    "libhwy",
    "libxxhash",
    "nlohmann-json3",
    "zlib1g",
]


class Contents(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        check_tools()
        self._scratch = tempfile.TemporaryDirectory()
        package = Path(self._scratch.name, "creg")
        copy_suite(package / "_suite")
        copy_licences(package / "_licences")
        write(package / "_suite/bin/wheel.json", json.dumps(origin()))
        build_binaries(Path(self._scratch.name, "bazel"), package)
        build_data.update(pure_python=False, infer_tag=True)
        build_data["force_include"][str(package)] = "creg"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def check_tools() -> None:
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        sys.exit("creg: it runs on x86-64 Linux only")
    ask = 'source tools/setup.sh && missing_packages "${COMPILE_PACKAGES[@]}"'
    if missing := (output_of("bash", "-c", ask) or "").split():
        sys.exit(f"creg: packages are missing; as root, run: apt-get install {' '.join(missing)}")
    if not shutil.which("bazel"):
        sys.exit("creg: building it takes Bazel 4, and the libraries that tools/setup.sh lists")
    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        sys.exit(f"creg: the headers of {sys.executable} are missing; on Debian, see python3-dev")


def build_binaries(output_base: Path, package: Path) -> None:
    includes = f"{sysconfig.get_path('include')}:{pybind11.get_include()}"
    links = output_base.parent / "built-"
    # --batch leaves no server behind.
    command = ["bazel", "--batch", f"--output_base={output_base}", "build", "--config=wheel"]
    command += [f"--symlink_prefix={links}", "--experimental_no_product_name_out_symlink"]
    command += shlex.split(os.environ.get("CREG_BAZEL_FLAGS", ""))
    environment = os.environ | {"CREG_PYTHON_INCLUDES": includes}
    if subprocess.run([*command, *BINARIES], cwd=ROOT, env=environment).returncode != 0:
        sys.exit("creg: the build failed")
    for target, place in BINARIES.items():
        built = Path(f"{links}bin", target.removeprefix("//").replace(":", "/"))
        (package / place).parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["strip", "-o", package / place, built], check=True)
        (package / place).chmod(0o755)


def copy_suite(suite: Path) -> None:
    for pattern in SUITE_FILES:
        for source in ROOT.glob(pattern):
            if not source.name.endswith(("_test.py", "conftest.py", "testing.py")):
                copy = suite / source.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, copy)


def copy_licences(folder: Path) -> None:
    notices = {name: Path(f"/usr/share/doc/{name}-dev/copyright") for name in INCLUDED}
    for file in metadata.files("pybind11") or []:
        if file.name == "LICENSE":
            notices["pybind11"] = Path(file.locate())
    for name, notice in notices.items():
        if notice.is_file():
            write(folder / f"{name}.txt", notice.read_text(encoding="utf-8"))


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
