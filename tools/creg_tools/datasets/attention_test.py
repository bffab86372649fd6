import gzip
import math

import h5py
import numpy as np

from creg_tools.datasets import attention, pieces
from creg_tools.datasets.attention_worker import Gpt2

WIDTH, HEADS = 6, 2


def random_weights():
    shapes = {"wte.weight": (20, WIDTH), "wpe.weight": (8, WIDTH)}
    linear = {
        "attn.c_attn": (1, 3),
        "attn.c_proj": (1, 1),
        "mlp.c_fc": (1, 4),
        "mlp.c_proj": (4, 1),
    }
    for layer in range(2):
        for name, (inputs, outputs) in linear.items():
            shapes[f"h.{layer}.{name}.weight"] = (inputs * WIDTH, outputs * WIDTH)
            shapes[f"h.{layer}.{name}.bias"] = (outputs * WIDTH,)
        for name in ("ln_1.weight", "ln_1.bias", "ln_2.weight", "ln_2.bias"):
            shapes[f"h.{layer}.{name}"] = (WIDTH,)
    random = np.random.default_rng(0)
    return {name: random.normal(size=shape) / 2 for name, shape in shapes.items()}


def test_the_model_matches_a_reference_that_takes_one_token_at_a_time():
    w, tokens = random_weights(), [3, 19, 3, 7]

    def through(x, norm, name):
        x = (x - x.mean()) / math.sqrt(x.var() + 1e-5) * w[f"{norm}.weight"] + w[f"{norm}.bias"]
        return x @ w[f"{name}.weight"] + w[f"{name}.bias"]

    seen, expected = [], []
    for position, token in enumerate(tokens):
        x = w["wte.weight"][token] + w["wpe.weight"][position]
        seen.append(through(x, "h.0.ln_1", "h.0.attn.c_attn"))
        mixed = []
        for at in (0, 3):
            shares = [math.exp(seen[-1][at : at + 3] @ s[6 + at : 9 + at] / 3**0.5) for s in seen]
            mixed += list(np.average([s[12 + at : 15 + at] for s in seen], 0, shares))
        x = x + mixed @ w["h.0.attn.c_proj.weight"] + w["h.0.attn.c_proj.bias"]
        inner = [v * (1 + math.erf(v / 2**0.5)) / 2 for v in through(x, "h.0.ln_2", "h.0.mlp.c_fc")]
        x = x + inner @ w["h.0.mlp.c_proj.weight"] + w["h.0.mlp.c_proj.bias"]
        last = through(x, "h.1.ln_1", "h.1.attn.c_attn")
        expected.append([last[9:12], last[3:6]])
    # GPT-2 approximates the exact GELU of the reference.
    found = Gpt2(w, HEADS).keys_and_queries(tokens, layer=1, head=1)
    np.testing.assert_allclose(found, expected, atol=2e-3)


def test_keys_are_the_base_and_no_query_is_both_for_testing_and_learning(
    suite, tmp_path, monkeypatch
):
    words = [str(number) for number in range(40)]
    (tmp_path / "text.gz").write_bytes(gzip.compress(f"A heading\n\n{' '.join(words)}".encode()))

    def compute(job, texts, **_):
        return np.array([[[int(word)], [-int(word)]] for text in texts for word in text.split()])

    monkeypatch.setattr(pieces, "compute", compute)
    recipe = {"type": "attention", "package": "tiny", "text": str(tmp_path / "text.gz")}
    suite.describe(recipe | {"window": 5, "learn": 7, "seed": 1}, metric="ip", dimension=1)
    assert suite.get().code == 0
    with h5py.File(suite.file) as file:
        assert file.attrs["distance"] == "ip" and file["train"][:, 0].tolist() == list(range(10))
        assert sorted([*-file["test"][:, 0], *-file["learn"][:, 0]]) == list(range(10))
    assert attention.prose("A heading\n\nand two\nlines") == []
