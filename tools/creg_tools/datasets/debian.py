"""Debian packages as sources of data: downloaded and unpacked, never installed."""

import shutil
import subprocess
from pathlib import Path

from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.progress import note


def _run(command: list[str], folder: Path, advice: str) -> None:
    if shutil.which(command[0]) is None:
        raise DatasetError(
            f"this recipe reads Debian packages and needs {command[0]}; make the set on Debian "
            "or in a Debian container, and copy its file into the cache"
        )
    done = subprocess.run(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode != 0:
        reason = " ".join(done.stderr.strip().splitlines()[-2:])
        raise DatasetError(f"`{' '.join(command)}` failed: {reason}; {advice}")


def unpack(package: str, work: Path) -> Path:
    """Returns a folder under `work` that holds the package's files as `/` would."""
    root = work / "packages" / package
    if root.is_dir():
        return root
    note(f"Fetching the Debian package {package}")
    staging = work / "unpacking"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    _run(["apt-get", "download", package], staging, "`apt-get update` may help")
    for archive in staging.glob("*.deb"):
        _run(["dpkg-deb", "-x", archive.name, "root"], staging, "is the disk full?")
    root.parent.mkdir(exist_ok=True)
    (staging / "root").rename(root)
    shutil.rmtree(staging)
    return root


def locate(package: str, path: str, work: Path) -> Path:
    """Returns the package's file `path`: the installed one, or else one fetched into `work`."""
    if Path(path).is_file():
        return Path(path)
    fetched = unpack(package, work) / path.lstrip("/")
    if not fetched.is_file():
        raise DatasetError(f"the Debian package {package} has no {path}")
    return fetched
