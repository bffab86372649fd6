"""All that a user's Python class can take part in, through the command."""

import sys
import textwrap

import h5py
import numpy as np
import pytest

SCAN = """
import numpy as np
from vibe.algorithms.base.module import BaseANN

class Scan(BaseANN):
    def __init__(self, *arguments):
        self.arguments, self.rows, self.total = arguments, 10**9, 0
    def fit(self, X):
        print(repr(self.arguments), file=open("fits", "a"))
        self.X, self.ids = X, np.arange(len(X))
    def set_query_arguments(self, rows):
        self.rows = rows
    def nearest(self, v, k):
        self.total += len(self.X[: self.rows])
        return self.ids[np.argsort(((self.X[: self.rows] - v) ** 2).sum(axis=1))[:k]]
"""
QUERY = "query = nearest\n"


def scan(creg, more=QUERY, **keys):
    (creg.folder / "module.py").write_text(SCAN + textwrap.indent(textwrap.dedent(more), "    "))
    return {"name": "S", "type": "python", "module": "module.py", "class": "Scan", **keys}


def run(creg, algorithm, *flags, **keys):
    return creg.runs("--no-report", *flags, algorithms=[algorithm], **keys)["S"]


def fits(creg):
    return (creg.folder / "fits").read_text().splitlines()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"build": [64]}, {"('euclidean', 64)"}),
        ({"build": ["@dimension", "@metric", {"k": "@count"}]}, {"(12, 'euclidean', {'k': 5})"}),
        ({"build": ["@M"], "grid": {"M": [1, 2]}}, {"('euclidean', 1)", "('euclidean', 2)"}),
    ],
)
def test_a_list_gives_positional_arguments(creg, data, keys, expected):
    assert run(creg, scan(creg, **keys))["points"][0]["recall"] == 1
    assert set(fits(creg)) == expected


def test_a_range_is_swept_around_the_targets_and_counts_are_its_own(creg, data):
    counting = QUERY + 'get_additional = lambda self: {"dist_comps": self.total}'
    points = run(creg, scan(creg, counting, search={"rows": {"from": 10, "to": 400}}))["points"]
    truth = data[2].argsort(axis=1)[:, :5]
    for point in points:
        assert point["distance_computations"] == point["setting"]["rows"]
        assert point["recall"] == pytest.approx((truth < point["setting"]["rows"]).mean())
    assert 3 < len(points) < 30 and points[0]["recall"] < 0.95 and points[-1]["recall"] == 1


SAVING = """
query = nearest
def __getstate__(self):
    raise TypeError("a native handle")
def save(self, path):
    np.save(open(path, "wb"), self.X)
def load(self, path):
    self.X = np.load(path)
    self.ids = np.arange(len(self.X))
"""


@pytest.mark.parametrize("more", [QUERY, SAVING], ids=["pickled", "saved"])
def test_a_cached_index_is_fitted_once_until_what_it_imports_changes(creg, data, more):
    algorithm = scan(creg, more + "import sibling\n", cache=True)
    for content, count in (("A = 1", 1), ("A = 1", 1), ("A = 2", 2)):
        (creg.folder / "sibling.py").write_text(content)
        found = run(creg, algorithm)
        assert found["points"][0]["recall"] == 1 and found["build"]["file_bytes"] > 400 * 12 * 4
        assert len(fits(creg)) == count


PREPARED = """
def prepare_query(self, v, k):
    self.asked = v, k
def run_prepared_query(self):
    self.answer = self.nearest(*self.asked)
def get_prepared_query_results(self):
    return self.answer
"""
BATCH = """
def batch_query(self, X, k):
    self.answers = [self.nearest(v, k) for v in X]
def get_batch_results(self):
    return self.answers
"""


@pytest.mark.parametrize(("more", "batch"), [(PREPARED, False), (BATCH, True)])
def test_prepared_queries_and_batches(creg, data, more, batch):
    (point,) = run(creg, scan(creg, more, batch=batch))["points"]
    assert point["recall"] == 1 and (point["latency_us"] is None) == batch


def test_it_explores_from_the_given_vertex_at_its_own_settings(creg, data):
    more = QUERY + "query_from = lambda self, v, start, k: self.nearest(self.X[start], k)"
    algorithm = scan(creg, more, search={"rows": [400]})
    config = creg.write_config(
        study="exploration",
        algorithms=[algorithm],
        variants=[{"task": "explore_random_seed"}],
        explorations=40,
    )
    own, random = creg.run(config, "--no-report")["studies"][0]["runs"]
    assert own["points"][0]["recall"] == 1 > 0.3 > random["points"][0]["recall"]
    assert own["points"][0]["setting"] == {"rows": 400} and "cannot start" not in own["note"]


CHANGING = """
query = nearest
def remove(self, ids):
    kept = ~np.isin(self.ids, ids)
    self.X, self.ids = self.X[kept], self.ids[kept]
def add(self, X, ids):
    self.X, self.ids = np.vstack([self.X, X]), np.concatenate([self.ids, ids])
"""


@pytest.mark.parametrize("cache", [False, True])
def test_it_can_be_churned(creg, data, cache):
    runs = creg.runs(
        "--no-report", study="streaming", algorithms=[scan(creg, CHANGING, cache=cache)]
    )
    churned = runs["S, churned"]
    assert churned["points"][0]["recall"] == 1 and churned["churn"]["replaced"] == 400
    assert churned["build"]["seconds"] > runs["S"]["build"]["seconds"]


def test_fit_ood_gets_the_learn_set_and_its_true_neighbours(creg, data):
    base, learn = data[0], data[1][::-1] + 1
    with h5py.File(creg.folder / "data.hdf5", "a") as file:
        file["learn"] = learn
    more = QUERY + 'def fit_ood(self, X, *more):\n    self.fit(X)\n    np.savez("seen", *more)'
    run(creg, scan(creg, more))
    queries, neighbors = np.load(creg.folder / "seen.npz").values()
    distances = ((learn[:, None].astype(np.float64) - base[None]) ** 2).sum(axis=2)
    assert (queries == learn).all() and (neighbors == distances.argsort(axis=1)[:, :100]).all()


DEFINITIONS = """
float:
  any:
    - {name: other, constructor: Absent, disabled: true, run_groups: {}}
  %s:
    - name: scan
      %s: scan
      constructor: Scan
      base_args: ["@metric", "@dimension"]
      run_groups:
        first:
          args: {M: [4, .inf]}
          query_args: [[50, 400]]
"""


@pytest.mark.parametrize(
    ("branch", "image", "expected"),
    [
        ("angular", "docker_tag", {"('angular', 12, {'M': 4})", "('angular', 12, {'M': inf})"}),
        ("cosine", "singularity_image", {"('cosine', 12, 4)", "('cosine', 12, inf)"}),
    ],
)
def test_a_config_yml_gives_the_grid_as_its_suite_would(creg, data, branch, image, expected):
    scan(creg)
    (creg.folder / "config.yml").write_text(DEFINITIONS % (branch, image))
    algorithm = {"name": "S", "type": "python", "config": "config.yml"}
    found = run(creg, algorithm, datasets=[{"path": "data.hdf5", "metric": "cosine"}])
    assert set(fits(creg)) == expected and found["builds"][0]["grid"] == {"M": 4}
    assert {p["setting"]["rows"] for p in found["points"] + found["beaten_points"]} == {50, 400}
    config = creg.write_config(algorithms=[algorithm | {"definition": "scan"}])
    assert 'config.yml: has no "scan" for the metric l2' in creg.refuses("run", config)


@pytest.mark.parametrize(
    ("more", "keys", "complaint"),
    [
        (QUERY, {"class": "Scna"}, "has no class 'Scna'; it has Scan"),
        ("", {}, "has no method 'query'"),
        (QUERY, {"batch": True}, "has no method 'batch_query'"),
        (QUERY + "def __init__(self, metric, a, b): pass", {"build": [1]}, "missing a required"),
        ("import absent", {}, "No module named 'absent'"),
    ],
)
def test_a_dry_run_catches_a_class_that_cannot_run(creg, data, more, keys, complaint):
    config = creg.write_config(algorithms=[scan(creg, more, **keys)])
    assert complaint in creg.refuses("run", config, "--dry-run")


@pytest.mark.parametrize("home", [".", "gate"])
def test_an_installed_package_is_not_hidden_by_its_source_in_the_callers_folder(creg, data, home):
    for folder, version in (("installed", "released"), (".", "checkout")):
        (creg.folder / folder).mkdir(exist_ok=True)
        (creg.folder / folder / "mine.py").write_text(f"VERSION = {version!r}")
    (creg.folder / "only_here.py").touch()
    creg.variables["PYTHONPATH"] = str(creg.folder / "installed")
    algorithm = scan(creg, python=sys.executable, module=f"{home}/bench.py")
    (creg.folder / home).mkdir(exist_ok=True)
    source = (creg.folder / "module.py").read_text().replace("self.arguments)", "mine.VERSION)")
    (creg.folder / home / "bench.py").write_text("import mine, only_here" + source)
    run(creg, algorithm)
    assert set(fits(creg)) == {"'released'"}
