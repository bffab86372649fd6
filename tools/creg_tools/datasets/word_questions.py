"""Recipe `word-questions`: questions about WordNet's words, against the vectors of its glosses.

The questions are made from templates. They are short and alike in form, and the glosses are
neither, so the queries come from another distribution than the base.
"""

import dataclasses
from pathlib import Path

import h5py
import numpy as np

from creg_tools.datasets import debian, layout, pieces
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job

_QUESTIONS_PER_PIECE = 2000


def words(index: Path) -> list[str]:
    """The words of one of WordNet's index files that have letters alone, and at least three."""
    # The licence at the top is indented, so its first field is empty.
    lemmas = (line.partition(" ")[0] for line in index.read_text(encoding="utf-8").splitlines())
    return [lemma for lemma in lemmas if lemma.isalpha() and len(lemma) >= 3]


def questions(templates_of: dict[str, list[str]], count: int, seed: int) -> list[str]:
    """Each is about another word, in one of that word's templates."""
    # NumPy promises a fixed stream for RandomState, and not for Generator.
    random = np.random.RandomState(seed)
    candidates = sorted(templates_of)
    made = []
    for position in random.permutation(len(candidates))[:count]:
        word = candidates[position]
        template = templates_of[word][random.randint(len(templates_of[word]))]
        made.append(template.format(word=word, a="an" if word[0] in "aeiou" else "a"))
    return made


def make(job: Job) -> None:
    description = job.description
    templates_of: dict[str, list[str]] = {}
    for path, templates in job.parameter("templates").items():
        for word in words(debian.locate(job.parameter("package"), path, job.work)):
            templates_of.setdefault(word, []).extend(templates)
    needed = description.queries + job.parameter("learn")
    if len(templates_of) < needed:
        raise DatasetError(
            f"{description.name}: the recipe gave {len(templates_of):,} words, of {needed:,} needed"
        )
    texts = questions(templates_of, needed, job.parameter("seed"))
    base, base_file = job.other_dataset(job.parameter("base"))
    vectors = pieces.compute(
        # The worker reads the base's recipe, so that both are embedded by one model.
        dataclasses.replace(job, description=base),
        [texts[at : at + _QUESTIONS_PER_PIECE] for at in range(0, needed, _QUESTIONS_PER_PIECE)],
        environment="embedding",
        worker="creg_tools.datasets.gloss_embeddings_worker",
        label="Embedding questions",
        unit="parts",
    )
    test, learn = np.split(vectors, [description.queries])
    with h5py.File(base_file) as file:
        layout.write(job, file["train"][...], test)
    layout.add_learn_set(job, learn)
