"""Turns a picture into SIFT descriptors. Runs in the environment `sift`."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import pieces


def prepare(recipe: dict[str, Any]) -> pieces.Transform:
    cv2.setNumThreads(1)
    sift = cv2.SIFT_create(
        nfeatures=recipe["most_per_picture"], contrastThreshold=recipe["contrast_threshold"]
    )

    def describe(path: str) -> NDArray[np.uint8]:
        image = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE)
        if image is None:
            raise ValueError(f"{path}: not a readable picture")
        scale = recipe["longest_side"] / max(image.shape)
        if scale < 1:
            image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        _, descriptors = sift.detectAndCompute(image, None)
        if descriptors is None:
            return np.empty((0, sift.descriptorSize()), np.uint8)
        # OpenCV has already rounded them to whole numbers from 0 to 255.
        return np.asarray(descriptors, np.uint8)

    return describe


if __name__ == "__main__":
    pieces.serve(prepare)
