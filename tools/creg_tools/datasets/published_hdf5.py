"""Recipe `hdf5-download`: a file of ann-benchmarks, checked and kept byte for byte."""

import hashlib
import shutil

from creg_tools.datasets import source
from creg_tools.datasets.errors import InputError
from creg_tools.datasets.job import Job
from creg_tools.datasets.progress import Progress


def _verify(found: source.Source, expected_bytes: int, expected_hash: str) -> None:
    size = found.path.stat().st_size
    if size != expected_bytes:
        cause = "cut short, or another file" if size < expected_bytes else "another file"
        raise InputError(f"{found.label}: has {size:,} bytes, not {expected_bytes:,}: {cause}")
    digest = hashlib.sha256()
    with found.path.open("rb") as file, Progress("Checking", size, "bytes") as progress:
        while block := file.read(1 << 20):
            digest.update(block)
            progress.advance(len(block))
    if digest.hexdigest() != expected_hash:
        raise InputError(
            f"{found.label}: its SHA-256 is {digest.hexdigest()}, not {expected_hash}: damaged, "
            "or another version, which a config can still use by its path"
        )


def make(job: Job) -> None:
    size = job.parameter("bytes")
    with source.obtain(job, size) as found:
        _verify(found, size, job.parameter("sha256"))
        if job.local_file is None:
            found.path.replace(job.output)
        else:
            shutil.copyfile(found.path, job.output)
