import h5py
import numpy as np

from creg_tools.datasets import pieces, word_questions

NOUNS = ["apple", "bird", "cloud", "drum", "echo"]


def test_an_index_gives_its_plain_words(tmp_path):
    (tmp_path / "index").write_text("  1 licence text\nox n 1\nowl n 1\nowl_moth n 1\n3rd n 1\n")
    assert word_questions.words(tmp_path / "index") == ["owl"]


def test_the_base_is_reused_and_no_word_is_both_for_testing_and_learning(
    suite, tmp_path, monkeypatch
):
    (tmp_path / "nouns").write_text("".join(f"{word} n 1\n" for word in NOUNS))
    (tmp_path / "verbs").write_text("drum v 1\necho v 1\nfly v 1\n")
    suite.describe({"type": "gloss-embeddings", "model": "the base's"}, dimension=1)
    (suite.catalog / "tiny.json").rename(suite.catalog / "glosses.json")
    suite.file.parent.mkdir(parents=True)
    with h5py.File(suite.file.with_stem("glosses"), "w") as file:
        file["train"] = np.arange(10.0)[:, None]
    asked = []

    def compute(job, parts, **_):
        assert job.description.recipe["model"] == "the base's"
        asked.extend(text for part in parts for text in part)
        return np.array([[[*NOUNS, "fly"].index(text.split()[-1])] for text in asked])

    monkeypatch.setattr(pieces, "compute", compute)
    templates = {str(tmp_path / "nouns"): ["is {a} {word}"], str(tmp_path / "verbs"): ["to {word}"]}
    recipe = {"type": "word-questions", "base": "glosses", "package": "tiny", "seed": 1}
    suite.describe(recipe | {"templates": templates, "learn": 5}, dimension=1, queries=2)
    assert "gave 6 words, of 7 needed" in suite.get().err
    suite.describe(recipe | {"templates": templates, "learn": 4}, dimension=1, queries=2)
    assert suite.get().code == 0
    with h5py.File(suite.file) as file:
        assert file["train"][:, 0].tolist() == list(range(10)) and len(file["test"]) == 2
        assert sorted([*file["test"][:, 0], *file["learn"][:, 0]]) == list(range(6))
    assert {"is an apple", "is a bird", "to fly"} <= set(asked)
