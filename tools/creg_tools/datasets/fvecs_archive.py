"""Recipe `fvecs-archive`: a tar archive of TEXMEX files, converted as it is read.

Nothing is extracted, so the names of members never reach the file system.
"""

import gzip
import tarfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO

import h5py
import numpy as np

from creg_tools.datasets import download, layout, source
from creg_tools.datasets.errors import InputError
from creg_tools.datasets.job import Job
from creg_tools.datasets.progress import Progress, note

_SUFFIXES = {"train": "_base.fvecs", "test": "_query.fvecs"}
_EXPLORE_SUFFIX = "_explore_entry_vertex.ivecs"
_MOST_EXPLORE_BYTES = 1 << 28
_MOST_MEMBERS = 10_000
_BLOCK_BYTES = 1 << 20
_BLOCK_ROWS = 4096
_UNIT_TOLERANCE = 1e-3


def _role(member: tarfile.TarInfo) -> str | None:
    name = PurePosixPath(member.name).name.lower()
    # macOS adds a "._" twin of each file, and exploration has queries of its own.
    if not member.isfile() or name.startswith("._") or name.endswith("_explore_query.fvecs"):
        return None
    if name.endswith(_EXPLORE_SUFFIX):
        return "explore"
    return next((key for key, suffix in _SUFFIXES.items() if name.endswith(suffix)), None)


def _copy_explore_rows(stream: IO[bytes], size: int, output: h5py.File, label: str) -> None:
    """Each row lists the vertices that one exploration starts from. The first is the query."""
    if size > _MOST_EXPLORE_BYTES:
        raise InputError(f"{label} is larger than {_MOST_EXPLORE_BYTES:,} bytes")
    words = np.frombuffer(stream.read(size - size % 4), "<i4")
    width = 1 + int(words[0]) if len(words) else 0
    if width < 2 or size % (4 * width) or (words[::width] != width - 1).any():
        raise InputError(f"{label} is cut short or not .ivecs")
    rows = words.reshape(-1, width)[:, 1:2]
    if (outside := (rows < 0) | (rows >= len(output["train"]))).any():
        raise InputError(f"{label}: row {outside.argmax()} names no vector of the base")
    output.create_dataset("explore", data=rows, track_times=False)


def _copy_rows(
    stream: IO[bytes], size: int, vectors: h5py.Dataset, label: str, tick: Callable[[], None]
) -> None:
    rows, dimension = vectors.shape
    row = np.dtype([("dimension", "<i4"), ("values", "<f4", (dimension,))])
    if size != rows * row.itemsize:
        found = int.from_bytes(stream.read(4), "little")
        count, rest = divmod(size, 4 + 4 * found)
        holds = "is cut short or not .fvecs" if rest else f"holds {count:,} x {found}"
        raise InputError(f"{label} {holds}; expected {rows:,} x {dimension}")
    for start in range(0, rows, _BLOCK_ROWS):
        block = np.frombuffer(stream.read(_BLOCK_ROWS * row.itemsize), row)
        for faulty, fault in (
            (block["dimension"] != dimension, f"does not have dimension {dimension}"),
            (~np.isfinite(block["values"]).all(axis=1), "holds NaN or infinity"),
        ):
            if faulty.any():
                raise InputError(f"{label}: row {start + faulty.argmax()} {fault}")
        vectors[start : start + len(block)] = block["values"]
        tick()


def _convert(
    stream: IO[bytes] | gzip.GzipFile, output: h5py.File, label: str, tick: Callable[[], None]
) -> None:
    copied: dict[str, str] = {}
    with tarfile.open(fileobj=stream, mode="r|", bufsize=_BLOCK_BYTES) as archive:
        for count, member in enumerate(archive, 1):
            if count > _MOST_MEMBERS or member.offset_data + member.size > download.MOST_BYTES:
                raise InputError(
                    f"{label}: holds more than {_MOST_MEMBERS:,} files "
                    f"or {download.MOST_BYTES:,} bytes"
                )
            if (key := _role(member)) is None:
                continue
            if key in copied:
                suffix = _SUFFIXES.get(key, _EXPLORE_SUFFIX)
                raise InputError(
                    f"{label}: both {copied[key]!r} and {member.name!r} end in {suffix}"
                )
            contents = archive.extractfile(member)
            assert contents is not None
            place = f"{label}: {member.name!r}"
            if key == "explore":
                _copy_explore_rows(contents, member.size, output, place)
            else:
                _copy_rows(contents, member.size, output[key], place, tick)
            copied[key] = member.name
    # No hash is published, so gzip's own checksum, at the very end, is all there is.
    while stream.read(_BLOCK_BYTES):
        if stream.tell() > download.MOST_BYTES:
            raise InputError(f"{label}: holds more than {download.MOST_BYTES:,} bytes")
    for key, suffix in _SUFFIXES.items():
        if key not in copied:
            raise InputError(f"{label}: holds no file whose name ends in {suffix}")


def _record_lengths(output: h5py.File) -> None:
    """Says whether the Euclidean distance, which the paper uses, ranks as cosine would."""
    others = 0
    for key in _SUFFIXES:
        for start in range(0, len(output[key]), _BLOCK_ROWS):
            lengths = np.linalg.norm(output[key][start : start + _BLOCK_ROWS], axis=1)
            others += int(np.count_nonzero(abs(lengths - 1) > _UNIT_TOLERANCE))
    output.attrs["unit_length"] = int(others == 0)
    if others:
        note(
            f"Warning: {others:,} vectors are not of unit length. They are kept as published, "
            "under the paper's Euclidean distance, so results differ from those under cosine."
        )
    else:
        note("All vectors have unit length: the Euclidean distance ranks them as cosine does.")


def make(job: Job) -> None:
    with source.obtain(job) as found, found.path.open("rb") as raw, layout.create(job) as output:
        # Some browsers take the gzip layer off a download.
        stream = gzip.GzipFile(fileobj=raw) if raw.peek().startswith(b"\x1f\x8b") else raw
        try:
            with Progress("Converting", found.path.stat().st_size, "bytes") as progress:
                _convert(stream, output, found.label, lambda: progress.update(raw.tell()))
                progress.update(raw.tell())
        except (tarfile.TarError, gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise InputError(
                f"{found.label}: cut short, damaged or not a tar archive: {error}"
            ) from error
        if job.description.recipe.get("expect_unit_length"):
            _record_lengths(output)
