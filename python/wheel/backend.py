"""What pip calls: hatchling makes the wheel, and auditwheel copies in the libraries it needs."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling import build

build_sdist = build.build_sdist


def _installs_here(wheel: Path) -> bool:
    """Libraries from conda-forge can earn a wheel the tag of a newer system than this one."""
    own = int(platform.libc_ver()[1].split(".")[1])
    return any(int(minor) <= own for minor in re.findall(r"manylinux_2_(\d+)", wheel.name))


def _self_contained(plain: Path, folder: Path) -> Path | None:
    repair = [sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", str(folder), str(plain)]
    if subprocess.run(repair).returncode != 0:
        return None
    (wheel,) = folder.iterdir()
    return wheel if _installs_here(wheel) else None


def build_wheel(folder: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        plain = Path(scratch, build.build_wheel(scratch))
        wheel = _self_contained(plain, Path(scratch, "repaired"))
        if wheel is None:
            if wanted := os.environ.get("AUDITWHEEL_PLAT"):
                sys.exit(f"creg: the wheel does not meet {wanted}")
            print("creg: this wheel needs the libraries that it was built with", file=sys.stderr)
            wheel = plain
        shutil.move(wheel, Path(folder, wheel.name))
        return wheel.name
