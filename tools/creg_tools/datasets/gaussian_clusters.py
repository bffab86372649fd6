"""Recipe `gaussian-clusters`: seeded random vectors in separate clusters of equal size."""

import numpy as np

from creg_tools.datasets import layout
from creg_tools.datasets.job import Job


def make(job: Job) -> None:
    description = job.description
    # NumPy promises a fixed stream for RandomState, and not for Generator.
    random = np.random.RandomState(job.parameter("seed"))
    centres = random.normal(size=(job.parameter("clusters"), description.dimension))
    members = np.arange(description.rows + description.queries) % len(centres)
    noise = random.normal(size=(len(members), description.dimension))
    vectors = centres[members] + job.parameter("spread") * noise
    # On this grid float32 sums are exact, so every instruction set builds the same graph.
    layout.write_split(job, np.round(vectors * 64) / 64)
