"""Recipe `idx-images`: the pixels of images in MNIST's IDX format."""

import gzip
import struct
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import debian, layout
from creg_tools.datasets.errors import DatasetError, InputError
from creg_tools.datasets.job import Job

_HEADER = struct.Struct(">4I")
_BYTE_IMAGES = 0x803


def read_images(path: Path) -> NDArray[np.uint8]:
    try:
        data = gzip.decompress(path.read_bytes())
        magic, count, height, width = _HEADER.unpack_from(data)
    except (gzip.BadGzipFile, EOFError, zlib.error, struct.error) as error:
        raise InputError(f"{path}: damaged: {error}") from error
    if magic != _BYTE_IMAGES or len(data) != _HEADER.size + count * height * width:
        raise InputError(f"{path}: not a whole IDX file of images")
    return np.frombuffer(data, np.uint8, offset=_HEADER.size).reshape(count, height * width)


def _locate(job: Job, key: str) -> Path:
    package, path = job.parameter("package"), job.parameter(key)
    try:
        return debian.locate(package, path, job.work)
    except DatasetError:
        if "package_url" not in job.description.recipe:
            raise
    url, sha256 = job.parameter("package_url"), job.parameter("package_sha256")
    return debian.extract_without_apt(url, sha256, path, job.work)


def make(job: Job) -> None:
    train, test = (read_images(_locate(job, key)) for key in ("train", "test"))
    layout.write(job, train, test)
