"""Every wrapper, in its own environment, against float64 brute force."""

import shutil

import numpy as np
import pytest

from creg_tools import environments
from creg_worker import catalog, testing
from creg_worker.testing import Dataset, Refused, recall

SPECS = {name: entry.spec for name, entry in catalog.entries().items()}
# NGT's tuning takes minutes however small the base is.
QUICK = {"onng": {"edges": 30, "indegree": 30, "tune": False}}
CASES = [
    (name, metric, QUICK.get(name, {}))
    for name in SPECS
    for metric in SPECS[name].metrics
    if metric != "hamming"
] + [
    ("deglib", "l2", {"codes": "8bit", "presort": True}),
    ("deglib", "cosine", {"codes": "8bit", "scheme": "C", "refine_iterations": 50}),
    ("glass", "l2", {"codes": "FP32", "build_codes": "FP32"}),
    ("usearch", "cosine", {"dtype": "f32"}),
    ("deglib", "cosine", {"codes": "8bit-per-dimension", "cosine_as": "l2"}),
    ("glass", "cosine", {"cosine_as": "l2"}),
    ("symphonyqg", "cosine", {"bits": 8, "cosine_as": "ip"}),
    ("faiss-ivfpq", "cosine", {"block": 3, "residual": True, "cosine_as": "ip"}),
    ("scann", "cosine", {"soar": 1.0}),
    ("svs", "l2", {"storage": "float16"}),
]
K = 10


class Worker(testing.Worker):
    def __init__(self, data, environment="", **more):
        if environment and (reason := environments.why_unavailable(environment)):
            pytest.skip(reason)
        super().__init__(data, environment, **more)


@pytest.fixture
def data(tmp_path):
    return Dataset.seeded(tmp_path)


def read_graph(path):
    values, graph = np.fromfile(path, np.uint32).tolist(), []
    position = 0
    while position < len(values):
        graph.append(values[position + 1 : position + 1 + values[position]])
        position += 1 + values[position]
    return graph


@pytest.mark.parametrize(("name", "metric", "parameters"), CASES, ids=str)
def test_builds_saves_loads_and_finds_the_nearest(data, name, metric, parameters):
    if name == "ngt-qg" and not shutil.which("qbg"):
        pytest.skip("NGT's qbg command is not installed")
    index = data.folder / "an index; $(with) 'odd' characters"
    with Worker(data, SPECS[name].environment) as worker:
        opened = worker.open(name, metric, parameters=parameters)
        built = worker.build(index)
    assert any(character.isdigit() for character in opened["library"])
    assert built["seconds"] > 0
    assert built["peak_bytes"] >= opened["idle_bytes"] > 0

    with Worker(data, SPECS[name].environment) as worker:
        worker.open(name, metric, parameters=parameters)
        worker.ask("load", index=str(index), explore=False)
        ladder = worker.ask("ladder", k=K, explore=False)["settings"]
        least, _ = worker.search(K, ladder[0])
        most, reply = worker.search(K, ladder[-1], count_work=True)
        single, _ = worker.search(K, ladder[-1], first=3, count=1)
        by_default, _ = worker.search(K, {})
        zero, _ = worker.search(K, {}, queries=str(data.folder / "base.fbin"), first=7, count=1)
        wide, _ = worker.search(100, worker.ask("ladder", k=100, explore=False)["settings"][-1])

    limits = {parameter.name: parameter for parameter in SPECS[name].search}
    for key, value in (item for setting in ladder for item in setting.items()):
        assert limits[key].min <= value <= limits[key].max
    truth = data.nearest(metric, K)
    assert recall(most, truth) >= 0.98
    assert recall(wide, data.nearest(metric, 100)) >= 0.98
    assert recall(most[:, :1], truth[:, :1]) >= 0.9, "nearest first"
    assert recall(least, truth) < recall(most, truth), "the setting has an effect"
    assert recall(by_default, truth) >= 0.9
    assert least.min() >= -1 and least.max() < len(data.base)
    # Faiss's fast scan finds nothing for a query whose products are all zero.
    lowest = -1 if name == "faiss-ivfpq" and metric != "l2" else 0
    assert not data.base[7].any() and lowest <= zero.max() < len(data.base)
    assert single.tolist() == most[3:4].tolist()
    assert reply.get("distance_computations", np.inf) >= K * len(data.queries)


@pytest.mark.parametrize("name", [name for name in SPECS if name not in ("onng", "ngt-qg")])
def test_answers_alike_on_two_threads_or_says_that_it_uses_one(data, name):
    answers, threads = [], []
    for asked in (1, 2):
        with Worker(data, SPECS[name].environment) as worker:
            threads.append(worker.open(name, threads=asked)["threads"])
            if asked == 1:
                worker.build(data.folder / "index")
            worker.ask("load", index=str(data.folder / "index"), explore=False)
            answers.append(worker.search(K, {}, min_count=len(data.queries))[0])
    assert threads == [1, 1 if name == "vsag" else 2]
    assert recall(*answers) >= 0.99


@pytest.mark.parametrize("name", [name for name in SPECS if "hamming" in SPECS[name].metrics])
def test_finds_the_nearest_bits(data, name):
    bits = Dataset(data.folder, np.float32(data.base > 0), np.float32(data.queries > 0))
    with Worker(bits, SPECS[name].environment) as worker:
        worker.open(name, "hamming")
        worker.build(data.folder / "index")
        worker.ask("load", index=str(data.folder / "index"), explore=False)
        found, _ = worker.search(K, worker.ask("ladder", k=K, explore=False)["settings"][-1])
    distances = bits.distances("hamming", bits.queries)
    assert (np.take_along_axis(distances, found, 1) == np.sort(distances)[:, :K]).mean() >= 0.98


def best_recall(data, name, metric, parameters):
    with Worker(data, SPECS[name].environment) as worker:
        worker.open(name, metric, parameters=parameters)
        worker.build()
        widest = worker.ask("ladder", k=K, explore=False)["settings"][-1]
        return recall(worker.search(K, widest)[0], data.nearest(metric, K))


@pytest.mark.parametrize("name", sorted(set(SPECS) - {"onng", "ngt-qg"}))
def test_is_right_at_a_dimension_that_fills_no_register(tmp_path, name):
    assert best_recall(Dataset.seeded(tmp_path, dimension=100), name, "l2", {}) >= 0.98


def test_usearch_has_no_low_ceiling_when_all_vectors_point_one_way(tmp_path):
    cone = Dataset.seeded(tmp_path, dimension=100, offset=30)
    by_product = best_recall(cone, "usearch", "cosine", {"cosine_as": "ip"})
    assert by_product < 0.97 <= best_recall(cone, "usearch", "cosine", {})


def test_deglib_sweeps_range_and_beam_at_several_depths_of_rerank(data):
    with Worker(data, "deglib") as worker:
        worker.open("deglib", parameters={"codes": "8bit"})
        worker.build()
        reply = worker.ask("ladder", k=K, explore=False)
    firsts = [ladder[0] for ladder in [reply["settings"], *reply["other_ladders"]]]
    assert {("ef" in first, first["rerank"]) for first in firsts} == {
        (beam, depth) for beam in (False, True) for depth in (1.15, 1.4, 2.1)
    }


def test_deglib_pads_what_a_narrow_beam_leaves_unwritten(data, monkeypatch):
    monkeypatch.setenv("MALLOC_PERTURB_", "85")  # New memory then holds no valid id.
    with Worker(data, "deglib") as worker:
        worker.open("deglib", parameters={"degree": 4, "prune": True})
        worker.build()
        ids, _ = worker.search(200, {"ef": 10})
    assert ids.min() == -1 and ids.max() < len(data.base)
    assert (ids[:, 0] >= 0).all()


def test_ngt_qg_says_what_it_lacks(data):
    if shutil.which("qbg"):
        pytest.skip("NGT's qbg command is installed")
    with Worker(data, "ngt") as worker, pytest.raises(Refused, match="missing command.*qbg"):
        worker.open("ngt-qg")


def test_the_reduced_scan_is_exact_on_its_share_and_pads(data):
    with Worker(data, "faiss") as worker:
        worker.open("faiss-flat", base_count=400)
        worker.build()
        ids, reply = worker.search(K, {"fraction": 0.5}, count_work=True)
        everything, _ = worker.search(402, {})
    assert ids.tolist() == data.distances("l2", data.queries)[:, :200].argsort()[:, :K].tolist()
    assert reply["distance_computations"] == 200 * len(data.queries)
    assert sorted(everything[0]) == [-1, -1, *range(400)]


@pytest.mark.parametrize(("name", "level"), [("faiss-flat", "NONE"), ("deglib", "Scalar")])
def test_obeys_a_pinned_instruction_set(data, monkeypatch, name, level):
    monkeypatch.setenv("CREG_INSTRUCTION_SET", "scalar")
    with Worker(data, SPECS[name].environment) as worker:
        assert worker.open(name)["library"].endswith(f"({level})")
        worker.build()
        assert recall(worker.search(K, {})[0], data.nearest("l2", K)) >= 0.9


def test_deglib_refinement_shortens_the_edges_of_a_regular_graph(data):
    def mean_edge(iterations):
        with Worker(data, "deglib") as worker:
            worker.open("deglib", parameters={"degree": 8, "refine_iterations": iterations})
            worker.build(data.folder / f"index{iterations}", data.folder / "graph")
        graph = read_graph(data.folder / "graph")
        assert [len(set(edges)) for edges in graph] == [8] * len(data.base)
        assert all(row in graph[other] for row, edges in enumerate(graph) for other in edges)
        return np.square(data.base[graph] - data.base[:, np.newaxis]).sum(axis=2).mean()

    assert mean_edge(1100) < mean_edge(100) < mean_edge(0)


@pytest.mark.parametrize("parameters", [{}, {"presort": True, "codes": "8bit"}], ids=str)
def test_deglib_explores_from_the_given_seed(data, parameters):
    rows = np.arange(20, 70)
    distances = data.distances("l2", data.base[rows])
    distances[np.arange(len(rows)), rows] = np.inf
    truth = distances.argsort()[:, :K]
    vertices = data.folder / "vertices"
    with Worker(data, "deglib") as worker:
        opened = worker.open("deglib", parameters=parameters)
        assert opened["explores"] and opened["quantised"] == bool(parameters)
        worker.build(graph=data.folder / "graph")
        graph = read_graph(data.folder / "graph")
        ladder = worker.ask("ladder", k=K, explore=True)["settings"]
        for seeds in (rows, rows + 400):
            np.column_stack([rows, seeds]).astype(np.uint32).tofile(vertices)
            least, _ = worker.search(K, ladder[0], vertices=str(vertices))
            most, _ = worker.search(K, ladder[-1], vertices=str(vertices))
            for found, seed in zip(least, seeds, strict=True):
                assert set(found) <= {-1, seed, *graph[seed]}
            assert recall(most, truth) >= 0.97
            assert not (most == rows[:, np.newaxis]).any()
