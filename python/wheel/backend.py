"""What pip calls: hatchling makes the wheel, and auditwheel copies in the libraries it needs."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling import build

build_sdist = build.build_sdist


def build_wheel(folder: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        plain = Path(scratch, build.build_wheel(scratch))
        repaired = Path(scratch, "repaired")
        repair = [sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", str(repaired)]
        subprocess.run([*repair, str(plain)], check=True)
        (wheel,) = repaired.iterdir()
        shutil.move(wheel, Path(folder, wheel.name))
        return wheel.name
