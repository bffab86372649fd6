"""Files of a pretrained model, checked against the hashes in a recipe."""

import hashlib
from typing import Any


def fetch(recipe: dict[str, Any], name: str) -> str:
    """The path of one file of the recipe's `model`. Runs in the environment `embedding`."""
    import huggingface_hub  # Imported here so that the recipes can be tested without it.

    path: str = huggingface_hub.hf_hub_download(recipe["model"], name)
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    if digest != recipe["sha256"][name]:
        raise ValueError(f"{path}: SHA-256 is {digest}, not {recipe['sha256'][name]}")
    return path
