"""Turns a picture into SIFT descriptors. Runs in the environment `sift`."""

import math
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import pieces


def _grid(shape: tuple[int, ...], most: int, size: float) -> list[Any]:
    """Upright keypoints, at least one of a descriptor's cells apart so that no two are alike."""
    step = max(math.sqrt(shape[0] * shape[1] / most), 1.5 * size)
    rows, columns = (np.arange(step / 2, side, step).tolist() for side in shape)
    return [cv2.KeyPoint(x, y, size, 0) for y in rows for x in columns]


def prepare(recipe: dict[str, Any]) -> pieces.Transform:
    cv2.setNumThreads(1)
    most, size = recipe["most_per_picture"], recipe.get("grid_keypoint_size")
    sift = cv2.SIFT_create(nfeatures=most, contrastThreshold=recipe.get("contrast_threshold", 0))

    def describe(path: str) -> NDArray[np.uint8]:
        image = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE)
        if image is None:
            raise ValueError(f"{path}: not a readable picture")
        scale = recipe["longest_side"] / max(image.shape)
        if scale < 1:
            image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        if size:
            _, descriptors = sift.compute(image, _grid(image.shape, most, size))
        else:
            _, descriptors = sift.detectAndCompute(image, None)
        if descriptors is None:
            return np.empty((0, sift.descriptorSize()), np.uint8)
        # OpenCV has already rounded them to whole numbers from 0 to 255.
        return np.asarray(descriptors, np.uint8)

    return describe


if __name__ == "__main__":
    pieces.serve(prepare)
