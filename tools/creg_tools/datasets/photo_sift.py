"""Recipe `sift-descriptors`: SIFT on the JPEG pictures of Debian's wallpaper packages."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from creg_tools.datasets import debian, layout, pieces
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job


def _area(path: Path) -> int:
    with Image.open(path) as image:
        return image.width * image.height


def pictures(root: Path) -> list[Path]:
    """The largest version of each JPEG picture: other sizes would give near-duplicate rows."""
    versions: dict[str, list[Path]] = {}
    for path in sorted(root.rglob("*")):
        if path.suffix.lower() not in (".jpg", ".jpeg") or path.is_symlink():
            continue
        if path.stem == "screenshot":
            continue
        # Versions are named PICTURE/contents/images*/WxH.jpg or PICTURE_WxH.jpg.
        stem = path.relative_to(root).with_suffix("").as_posix()
        versions.setdefault(re.sub(r"/contents/.*|_\d+x\d+$", "", stem), []).append(path)
    return [max(paths, key=_area) for paths in versions.values()]


def distinct(rows: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Each row once, sorted, so that the order in which they were found does not matter."""
    width = rows.shape[1]
    whole_rows = np.ascontiguousarray(rows).view(f"V{width}").ravel()
    return np.unique(whole_rows).view(np.uint8).reshape(-1, width)


def make(job: Job) -> None:
    roots = [debian.unpack(package, job.work) for package in job.parameter("packages")]
    paths = [str(path) for root in roots for path in pictures(root)]
    if not paths:
        raise DatasetError(f"{job.description.name}: the packages hold no JPEG pictures")
    descriptors = pieces.compute(
        job,
        paths,
        environment="sift",
        worker="creg_tools.datasets.photo_sift_worker",
        label="Finding SIFT descriptors",
        unit="pictures",
    )
    layout.write_split(job, distinct(descriptors))
