"""The first layers of GPT-2, in NumPy. Runs in the environment `embedding`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import hub, pieces

Array = NDArray[Any]


class Gpt2:
    """The weights have the names and shapes of the published checkpoint."""

    def __init__(self, weights: Mapping[str, Array], heads: int) -> None:
        self._weights = weights
        self._heads = heads

    def keys_and_queries(self, tokens: list[int], layer: int, head: int) -> Array:
        """Tokens x 2 x the head's width. Layers and heads count from 0."""
        state = self._weights["wte.weight"][tokens] + self._weights["wpe.weight"][: len(tokens)]
        for earlier in range(layer):
            state = state + self._attention(state, earlier)
            state = state + self._feed_forward(state, earlier)
        queries, keys, _ = self._project(state, layer)
        return np.stack([keys[head], queries[head]], axis=1)

    def _linear(self, values: Array, name: str) -> Array:
        result: Array = values @ self._weights[f"{name}.weight"] + self._weights[f"{name}.bias"]
        return result

    def _layer_norm(self, values: Array, name: str) -> Array:
        centred = values - values.mean(axis=1, keepdims=True)
        scaled = centred / np.sqrt(centred.var(axis=1, keepdims=True) + 1e-5)
        result: Array = scaled * self._weights[f"{name}.weight"] + self._weights[f"{name}.bias"]
        return result

    def _project(self, state: Array, layer: int) -> Array:
        """Queries, keys and values: 3 x heads x tokens x the head's width."""
        joined = self._linear(self._layer_norm(state, f"h.{layer}.ln_1"), f"h.{layer}.attn.c_attn")
        return joined.reshape(len(state), 3, self._heads, -1).transpose(1, 2, 0, 3)

    def _attention(self, state: Array, layer: int) -> Array:
        queries, keys, values = self._project(state, layer)
        scores = queries @ keys.transpose(0, 2, 1) / math.sqrt(keys.shape[2])
        scores = np.where(np.tri(len(state), dtype=bool), scores, -np.inf)  # No token sees ahead.
        shares = np.exp(scores - scores.max(axis=2, keepdims=True))
        mixed = shares / shares.sum(axis=2, keepdims=True) @ values
        return self._linear(mixed.transpose(1, 0, 2).reshape(state.shape), f"h.{layer}.attn.c_proj")

    def _feed_forward(self, state: Array, layer: int) -> Array:
        x = self._linear(self._layer_norm(state, f"h.{layer}.ln_2"), f"h.{layer}.mlp.c_fc")
        gelu = 0.5 * x * (1 + np.tanh(math.sqrt(2 / math.pi) * (x + 0.044715 * x * x * x)))
        return self._linear(gelu, f"h.{layer}.mlp.c_proj")


def prepare(recipe: dict[str, Any]) -> pieces.Transform:
    # Imported here so that `Gpt2` can be used without these wheels.
    import safetensors.numpy
    import tokenizers

    tokenizer = tokenizers.Tokenizer.from_file(hub.fetch(recipe, "tokenizer.json")).compile()
    weights = safetensors.numpy.load_file(hub.fetch(recipe, "model.safetensors"))
    model = Gpt2(weights, recipe["heads"])

    def transform(text: str) -> Array:
        tokens = list(tokenizer.encode(text).ids)[: recipe["window"]]
        return model.keys_and_queries(tokens, recipe["layer"], recipe["head"])

    return transform


if __name__ == "__main__":
    pieces.serve(prepare)
