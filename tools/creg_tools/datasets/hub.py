"""Files of a pretrained model, checked against the hashes in a recipe."""

from pathlib import Path
from typing import Any

from creg_tools.datasets.checksum import sha256_of


def fetch(recipe: dict[str, Any], name: str) -> str:
    """The path of one file of the recipe's `model`. Runs in the environment `embedding`."""
    import huggingface_hub  # Imported here so that the recipes can be tested without it.

    path: str = huggingface_hub.hf_hub_download(recipe["model"], name)
    digest = sha256_of(Path(path))
    if digest != recipe["sha256"][name]:
        raise ValueError(f"{path}: SHA-256 is {digest}, not {recipe['sha256'][name]}")
    return path
