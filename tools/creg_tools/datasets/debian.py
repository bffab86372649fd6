"""Debian packages as sources of data: downloaded and unpacked, never installed."""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path

from creg_tools.datasets import download
from creg_tools.datasets.checksum import sha256_of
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


def _files_archive(package: bytes) -> bytes:
    """A package is an `ar` archive: a magic line, then members with headers of 60 bytes."""
    start = len(b"!<arch>\n")
    while header := package[start : start + 60]:
        size = int(header[48:58])
        start += len(header)
        if header.startswith(b"data.tar"):
            return package[start : start + size]
        start += size + size % 2
    raise DatasetError("the Debian package holds no files")


def extract_without_apt(url: str, sha256: str, path: str, work: Path) -> Path:
    """Returns the file `path` of the package at `url`, on any system."""
    package = work / "package.deb"
    if not package.is_file() or sha256_of(package) != sha256:
        download.fetch(url, package)
        if (digest := sha256_of(package)) != sha256:
            package.unlink()
            raise DatasetError(f"{url}: SHA-256 is {digest}, not {sha256}")
    with tarfile.open(fileobj=io.BytesIO(_files_archive(package.read_bytes()))) as files:
        member = files.extractfile(f".{path}") if f".{path}" in files.getnames() else None
        if member is None:
            raise DatasetError(f"{url} has no {path}")
        target = work / Path(path).name
        target.write_bytes(member.read())
    return target
