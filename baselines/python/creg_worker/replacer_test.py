"""Churns every type that can remove, in real workers, against float64 brute force."""

import numpy as np
import pytest

from creg_worker import catalog
from creg_worker.testing import Dataset, Refused, Worker, recall

ENTRIES = catalog.entries()
# It ends away from where it began, so an index that did nothing cannot pass.
SLICES = [[0, 300, 100], [100, 400, 100], [200, 500, 100], [300, 0, 120]]
KEPT = np.r_[0:120, 420:600]


def churned(worker, data, name, metric, parameters):
    def reopen():
        worker.open(name, metric, base_count=300, parameters=parameters)

    fresh, index = data.folder / "fresh", data.folder / "churned"
    reopen()
    worker.build(fresh)
    reopen()
    churn = {"pool": str(data.folder / "base.fbin"), "pool_count": 600, "slices": SLICES}
    reply = worker.ask("build", index=str(index), graph=None, start_from=str(fresh), churn=churn)
    reopen()
    worker.ask("load", index=str(index), explore=False)
    return reply


def test_the_catalog_knows_which_types_replace():
    able = [name for name, entry in ENTRIES.items() if entry.describe()["replaces"]]
    assert able == ["deglib", "hnswlib-py"]


@pytest.mark.parametrize(
    ("name", "metric", "parameters"),
    [
        ("hnswlib-py", "l2", {}),
        ("hnswlib-py", "cosine", {}),
        ("deglib", "l2", {"presort": True, "refine_iterations": 50}),
        ("deglib", "cosine", {"scheme": "streaming"}),
    ],
    ids=str,
)
def test_holds_exactly_the_rows_that_are_left(tmp_path, name, metric, parameters):
    data = Dataset.seeded(tmp_path)
    with Worker(data, ENTRIES[name].spec.environment) as worker:
        assert churned(worker, data, name, metric, parameters)["seconds"] > 0
        nearest, _ = worker.search(10, {"ef": 300})
        everything, _ = worker.search(300, {"ef": 300}, count=1)
    truth = KEPT[data.distances(metric, data.queries)[:, KEPT].argsort()[:, :10]]
    assert recall(nearest, truth) >= 0.98
    assert set(everything[0]) <= {-1, *KEPT}
    assert len(set(everything[0])) >= 295  # hnswlib may lose the way to a few.


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [("faiss-flat", {}, "cannot remove vectors"), ("deglib", {"prune": True}, "pruned graph")],
)
def test_says_why_it_cannot(tmp_path, name, parameters, cause):
    data = Dataset.seeded(tmp_path)
    with (
        Worker(data, ENTRIES[name].spec.environment) as worker,
        pytest.raises(Refused, match=cause),
    ):
        churned(worker, data, name, "l2", parameters)
