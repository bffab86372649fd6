"""The file behind a published dataset: the user's copy, or else a download."""

import contextlib
import dataclasses
from collections.abc import Iterator
from pathlib import Path

from creg_tools.datasets import download
from creg_tools.datasets.errors import InputError
from creg_tools.datasets.job import Job


@dataclasses.dataclass(frozen=True)
class Source:
    path: Path
    label: str  # What messages call it: the user's path, or the address.


@contextlib.contextmanager
def obtain(job: Job, expected_bytes: int | None = None) -> Iterator[Source]:
    """A download that the caller refuses is set aside, so that the next run fetches it afresh."""
    if (path := job.local_file) is not None:
        if not path.is_file():
            raise InputError(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")
        with path.open("rb") as file:
            download.refuse_web_page(file.read(1024), str(path))
        yield Source(path, str(path))
        return
    url = job.parameter("url") if job.url is None else job.url
    path = job.work / "download"
    download.fetch(url, path, expected_bytes)
    try:
        yield Source(path, url)
    except InputError as error:
        path.replace(job.refused)
        raise InputError(f"{error} (the download is kept as {job.refused})") from error
