"""Every wrapper that filters, against float64 brute force among the admitted rows."""

import numpy as np
import pytest

from creg_worker import catalog
from creg_worker.testing import Dataset, Refused, Worker

SPECS = {n: e.spec for n, e in catalog.entries().items() if e.describe()["filters"]}
K = 5


@pytest.mark.parametrize(("metric", "form"), [("l2", "mask"), ("ip", "ids")])
@pytest.mark.parametrize("name", SPECS)
def test_each_query_gets_the_nearest_that_its_own_filter_admits(tmp_path, name, metric, form):
    data, random = Dataset.seeded(tmp_path, rows=301), np.random.default_rng(2)
    masks = random.random((3, 301)) < [[0.1], [0.3], [0.6]]
    choices = random.integers(3, size=50).astype(np.uint32)
    files = {"masks": str(tmp_path / "masks"), "choices": str(tmp_path / "choices"), "form": form}
    masks.tofile(files["masks"])
    with Worker(data, SPECS[name].environment) as worker:
        assert worker.open(name, metric)["filters"]
        worker.build()
        (choices + 1).tofile(files["choices"])
        with pytest.raises(Refused, match="names a mask beyond the 3"):
            worker.ask("filters", **files)
        choices.tofile(files["choices"])
        worker.ask("filters", **files)
        widest = worker.ask("ladder", k=K)["settings"][-1]
        ids, reply = worker.search(K, widest, first=7, count=43, count_work=True)
    distances = np.where(masks[choices], data.distances(metric, data.queries), np.inf)
    assert (ids == distances.argsort(axis=1)[7:, :K]).all()
    assert reply["distance_computations"] >= masks[choices[7:]].sum()
