"""Turns texts into unit-length sentence vectors. Runs in the environment `embedding`."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import hub, pieces

_TOKENS_PER_BATCH = 512

# From token ids (texts x tokens) to a vector per token (texts x tokens x dimension).
Model = Callable[[NDArray[np.int64]], NDArray[np.float32]]


def embed(texts: list[list[int]], model: Model) -> NDArray[np.float32]:
    """The mean of each text's token vectors, scaled to length 1."""
    by_length = sorted(range(len(texts)), key=lambda index: len(texts[index]))
    means = []
    # Texts of one length share a batch, so no work goes into padding.
    for length, group in itertools.groupby(by_length, key=lambda index: len(texts[index])):
        tokens = np.array([texts[index] for index in group], np.int64)
        size = max(1, _TOKENS_PER_BATCH // length)
        means += [model(tokens[at : at + size]).mean(axis=1) for at in range(0, len(tokens), size)]
    vectors: NDArray[np.float32] = np.concatenate(means)[np.argsort(by_length)]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors


def prepare(recipe: dict[str, Any]) -> pieces.Transform:
    # Imported here so that `embed` can be used without these wheels.
    import onnxruntime
    import tokenizers

    settings = tokenizers.Tokenizer.from_file(hub.fetch(recipe, "tokenizer.json"))
    settings.padding = None
    settings.truncation = tokenizers.Truncation(recipe["most_tokens"])
    tokenizer = settings.compile()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(
        hub.fetch(recipe, "onnx/model.onnx"), options, providers=["CPUExecutionProvider"]
    )

    def model(tokens: NDArray[np.int64]) -> NDArray[np.float32]:
        inputs = {
            "input_ids": tokens,
            "attention_mask": np.ones_like(tokens),
            "token_type_ids": np.zeros_like(tokens),
        }
        return np.asarray(session.run(["last_hidden_state"], inputs)[0], np.float32)

    return lambda texts: embed([list(tokenizer.encode(text).ids) for text in texts], model)


if __name__ == "__main__":
    pieces.serve(prepare)
