"""Reads a tensor of a pretrained model. Runs in the environment `embedding`."""

from typing import Any

from creg_tools.datasets import hub, pieces


def prepare(recipe: dict[str, Any]) -> pieces.Transform:
    import safetensors  # Imported here so that the recipes can be tested without it.

    weights = safetensors.safe_open(hub.fetch(recipe, "model.safetensors"), framework="numpy")
    read: pieces.Transform = weights.get_tensor
    return read


if __name__ == "__main__":
    pieces.serve(prepare)
