"""Recipe `attention`: the keys and queries of one attention head of GPT-2.

The keys are the base. The queries come from another distribution, and rank the keys by inner
product, as attention does.
"""

import gzip
import re

import numpy as np

from creg_tools.datasets import debian, layout, pieces
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job

# Shorter paragraphs are mostly headings and entries of tables of contents.
_LEAST_WORDS = 30


def prose(text: str) -> list[str]:
    """The words of the longer paragraphs."""
    paragraphs = (paragraph.split() for paragraph in re.split(r"\n\s*\n", text))
    return [word for words in paragraphs if len(words) >= _LEAST_WORDS for word in words]


def make(job: Job) -> None:
    description, window = job.description, job.parameter("window")
    source = debian.locate(job.parameter("package"), job.parameter("text"), job.work)
    words = prose(gzip.decompress(source.read_bytes()).decode())
    # A word is at least one token, so a window's worth of words always fills the window.
    if len(words) < description.rows:
        raise DatasetError(f"{source}: has {len(words):,} words, of {description.rows:,} needed")
    vectors = pieces.compute(
        job,
        [" ".join(words[at : at + window]) for at in range(0, description.rows, window)],
        environment="embedding",
        worker="creg_tools.datasets.attention_worker",
        label="Running GPT-2",
        unit="windows",
    )
    keys, queries = vectors[:, 0], vectors[:, 1]
    order = np.random.RandomState(job.parameter("seed")).permutation(len(queries))
    test, rest = np.split(order, [description.queries])
    layout.write(job, keys, queries[test])
    layout.add_learn_set(job, queries[rest[: job.parameter("learn")]])
