from pathlib import Path

import numpy as np
import pytest

from creg_worker import user_module


@pytest.mark.parametrize("metric", ["euclidean", "angular"])
def test_answers_as_ann_benchmarks_expects(vectors, metric):
    module = user_module.load(Path(__file__).with_name("module.py"))
    algorithm = module.Creg(metric, {"degree": 20, "codes": "auto", "refine": 1})
    algorithm.fit(vectors)
    algorithm.set_query_arguments(1.0)
    rows = vectors / np.linalg.norm(vectors, axis=1)[:, None] if metric == "angular" else vectors
    truth = np.square(rows[:5, None] - rows[None]).sum(axis=2).argsort()[:, :10]
    algorithm.batch_query(vectors[:5], 10)
    assert algorithm.get_batch_results().tolist() == truth.tolist()
    assert algorithm.query(vectors[3], 10).tolist() == truth[3].tolist()
    assert sorted(algorithm.query(vectors[3], 1000)) == list(range(600))
    assert "eps=1.0" in str(algorithm)
