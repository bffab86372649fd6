import json
import struct

import h5py
import numpy as np
import pytest

COMMANDS = ["run", "report", "algorithms", "build", "import", "refine", "calibrate", "stats"]
COMMANDS += ["search", "explore", "knn-graph", "get"]
COMMANDS += ["data list", "data get", "data inspect", "data convert"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_listed_and_has_help(creg, command):
    assert f"  {command} " in creg("--help").stdout
    assert creg(*command.split(), "--help").stdout.startswith(f"Usage: creg {command}")


def test_build_search_explore_refine_and_stats(creg, data, tmp_path):
    base, _, distances = data
    creg("build", "data.hdf5", "--index", "a.creg", "--degree", 8)
    before = json.loads(creg("stats", "a.creg").stdout)
    creg("refine", "a.creg", "--iterations", 300)
    after = json.loads(creg("stats", "a.creg").stdout)
    assert (after["size"], after["degree"], after["refine_iterations"]) == (400, 8, 300)
    assert after["regular"] and after["connected"] and after["symmetric"]
    assert after["average_neighbor_distance"] < before["average_neighbor_distance"]

    creg("build", "data.hdf5", "--index=b.creg", "--degree=8", "--refine=300")
    assert (tmp_path / "a.creg").read_bytes() == (tmp_path / "b.creg").read_bytes()

    creg("search", "a.creg", "data.hdf5", "--k=5", "--eps=2", "--out=i.npy", "--distances=d.npy")
    assert np.array_equal(np.load(tmp_path / "i.npy"), np.argsort(distances)[:, :5])
    assert np.allclose(np.load(tmp_path / "d.npy"), np.sort(distances)[:, :5])

    creg("explore", "a.creg", "--ids", "3,17", "--k", 401, "--out", "e.npy")
    for row, vertex in zip(np.load(tmp_path / "e.npy"), (3, 17), strict=True):
        others = np.argsort(((base.astype(float) - base[vertex]) ** 2).sum(axis=1))[1:]
        assert row.tolist() == [*others, -1, -1]


def test_a_recall_is_met_for_the_queries_of_a_calibration_or_a_fitting(creg, tmp_path):
    random = np.random.default_rng(3)
    base = random.normal(size=(6000, 8)) @ random.normal(size=(8, 16))
    queries, sample = np.split(8 * random.normal(size=(2300, 16)), [300])
    with h5py.File(tmp_path / "data.hdf5", "w") as file:
        file["train"], file["test"], file["learn"] = base, queries, sample
    truth = np.argsort((base**2).sum(axis=1) - 2 * queries @ base.T)[:, :10]
    creg("build", "data.hdf5", "--index=a.creg", "--degree=12", "--extend-eps=0")
    for tuning in (["calibrate"], ["refine", "--iterations=2000"]):
        creg(*tuning, "a.creg", "--queries=data.hdf5")
        creg("search", "a.creg", "data.hdf5", "--k=10", "--recall=0.85", "--out=i.npy")
        recall = (np.load(tmp_path / "i.npy")[:, :, None] == truth[:, None]).any(axis=2).mean()
        assert 0.845 <= recall < 0.97

    search = ["search", "a.creg", "data.hdf5", "--k=1", "--out=i.npy"]
    assert "recall must be above 0 and at most 1, not 95" in creg.refuses(*search, "--recall=95")
    assert "only one of them" in creg.refuses(*search, "--recall=0.9", "--eps=0.1")
    np.save(tmp_path / "short.npy", sample[:, :3])
    assert "has 3 dimensions" in creg.refuses("calibrate", "a.creg", "--queries=short.npy")


def test_codes_and_the_papers_algorithms_are_flags(creg, tmp_path):
    base = np.random.default_rng(2).normal(size=(300, 40))
    np.save(tmp_path / "base.npy", base)
    truth = ((base[:, None] - base[None]) ** 2).sum(axis=2).argsort()[:, :3]
    files = set()
    for flags, codes in (([], "none"), (["--codes", "auto"], "auto"), (["--paper"], "none")):
        creg("build", "base.npy", "--index", "a.creg", "--refine", 20, *flags)
        assert json.loads(creg("stats", "a.creg").stdout)["codes"] == codes
        creg("search", "a.creg", "base.npy", "--k=3", "--eps=1", "--out=i.npy")
        assert np.array_equal(np.load(tmp_path / "i.npy"), truth)
        files.add((tmp_path / "a.creg").read_bytes())
    assert len(files) == 3
    assert "--codes must be one of none, auto" in creg.refuses(
        "build", "base.npy", "--index=a.creg", "--codes=4"
    )


def test_get_knn_graph_and_the_flags_of_a_search(creg, data, tmp_path):
    base, _, distances = data
    creg("build", "data.hdf5", "--index=a.creg", "--extend-eps=0.2", "--look-ahead=false")
    stats = json.loads(creg("stats", "a.creg").stdout)
    assert (stats["extend_eps"], stats["look_ahead"], stats["stored_as"]) == (0.2, False, "float32")
    creg("get", "a.creg", "--ids=17,3", "--out=v.npy")
    assert np.array_equal(np.load(tmp_path / "v.npy"), base[[17, 3]])

    creg("knn-graph", "a.creg", "--k=2", "--exact", "--threads=2", "--out=g.npy", "--row-ids=r.npy")
    between = ((base[:, None].astype(float) - base[None]) ** 2).sum(axis=2)
    assert np.array_equal(np.load(tmp_path / "g.npy"), between.argsort()[:, 1:3])
    assert np.load(tmp_path / "r.npy").ravel().tolist() == list(range(400))

    flags = ["--k=5", "--eps=2", "--radius=7", "--vectors=disk", "--threads=2", "--out=i.npy"]
    creg("search", "a.creg", "data.hdf5", *flags)
    within = np.where(np.sort(distances) <= 7, np.argsort(distances), -1)[:, :5]
    assert np.array_equal(np.load(tmp_path / "i.npy"), within) and within.min() < 0 < within.max()


@pytest.fixture
def bits():
    rows = np.random.default_rng(3).random((440, 40)) < 0.5
    return rows[:400], rows[400:]


def test_bits_come_as_booleans_or_packed(creg, bits, tmp_path):
    base, queries = bits
    np.save(tmp_path / "packed.npy", np.packbits(base, axis=1))
    np.save(tmp_path / "booleans.npy", base)
    np.save(tmp_path / "queries.npy", np.packbits(queries, axis=1))
    for name in ("packed", "booleans"):
        creg("build", f"{name}.npy", "--metric=hamming", f"--index={name}.creg")
    assert (tmp_path / "packed.creg").read_bytes() == (tmp_path / "booleans.creg").read_bytes()
    creg(
        "search",
        "packed.creg",
        "queries.npy",
        "--k=3",
        "--out=i.npy",
        "--distances=d.npy",
        "--exact",
    )
    truth = np.sort((queries[:, None] != base[None]).sum(axis=2))[:, :3]
    assert np.array_equal(np.load(tmp_path / "d.npy"), truth)
    np.save(tmp_path / "halves.npy", base / 2)
    refusal = creg.refuses("build", "halves.npy", "--metric=hamming", "--index=x")
    assert "row 0 holds 0.5; under hamming" in refusal


@pytest.mark.parametrize("packed", [False, True])
def test_a_study_of_bits_does_not_count_ties_as_misses(creg, bits, tmp_path, packed):
    base, queries = bits
    with h5py.File(tmp_path / "data.hdf5", "w") as file:
        file["train"], file["test"] = (np.packbits(x, axis=1) if packed else x for x in bits)
        # Its ties are in another order than any search gives them.
        differing = (queries[:, None] != base[None]).sum(axis=2)
        file["neighbors"] = (differing - np.arange(400) / 1000).argsort()[:, :10]
        file.attrs["distance"] = "hamming"
    mine = creg.user_class("mine", query="return np.argsort((self.X ^ v).sum(axis=1))[:k]")
    runs = creg.runs(algorithms=[{"type": "creg"}, {"type": "scan"}, mine])
    assert [max(point["recall"] for point in run["points"]) for run in runs.values()] == [1, 1, 1]
    assert creg.results()["datasets"]["data"]["dimension"] == 40


def test_a_study_can_store_float16(creg, data):
    half = {"name": "half", "type": "creg", "build": {"dtype": "float16"}}
    runs = creg.runs(algorithms=[{"type": "creg"}, half])
    assert runs["half"]["quantised"] and max(p["recall"] for p in runs["half"]["points"]) >= 0.99
    assert runs["creg"]["build"]["file_bytes"] - runs["half"]["build"]["file_bytes"] >= 400 * 24


def test_the_metric_comes_from_the_data_and_stays_in_the_index(creg, data, tmp_path):
    base, queries, _ = data
    with h5py.File(tmp_path / "data.hdf5", "a") as file:
        file.attrs["distance"] = "angular"
    creg("build", "data.hdf5", "--index", "a.creg", "--threads", 2)
    creg("search", "a.creg", "data.hdf5", "--k", 1, "--eps", 2, "--out", "i.npy")
    nearest = (queries @ (base / np.linalg.norm(base, axis=1)[:, None]).T).argmax(axis=1)
    assert np.array_equal(np.load(tmp_path / "i.npy")[:, 0], nearest)


def test_every_format_gives_the_same_index(creg, data, tmp_path):
    creg("build", "data.hdf5", "--index", "expected.creg", "--degree", 4)
    for suffix in ("npy", "fvecs", "fbin", "csv"):
        creg("data", "convert", "data.hdf5", f"data.{suffix}")
        assert "400" in creg("data", "inspect", f"data.{suffix}").stdout
        creg("build", f"data.{suffix}", "--index", "other.creg", "--degree", 4)
        assert (tmp_path / "other.creg").read_bytes() == (tmp_path / "expected.creg").read_bytes()


def write_deg(path, steps):
    """Eight points on a line, each joined to those `steps` away around a ring."""
    with open(path, "wb") as file:
        file.write(struct.pack("<BHIB", 1, 1, 8, 4))
        for i in range(8):
            neighbors = sorted((i + step) % 8 for step in steps)
            weights = [(i - j) ** 2 for j in neighbors]
            file.write(struct.pack("<f4I4fI", i, *neighbors, *weights, 100 + i))


def test_a_deglib_graph_keeps_its_edges_and_labels(creg, tmp_path):
    write_deg(tmp_path / "g.deg", (-2, -1, 1, 2))
    creg("import", "g.deg", "--index", "g.creg")
    stats = json.loads(creg("stats", "g.creg").stdout)
    assert stats["average_neighbor_distance"] == (7 * 1 + 49 + 6 * 4 + 2 * 36) / 16
    creg("explore", "g.creg", "--ids", 100, "--k", 2, "--out", "e.npy")
    assert np.load(tmp_path / "e.npy").tolist() == [[101, 102]]

    write_deg(tmp_path / "g.deg", (-1, 1, 2, 3))
    assert "g.deg: the graph is not symmetric" in creg.refuses("import", "g.deg", "--index", "x")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("serach", 'did you mean "search"'),
        ("build", "DATA is missing"),
        ("build data.hdf5", "--index FILE is missing"),
        ("build data.hdf5 --index x --degre 4", 'did you mean "--degree"'),
        ("build data.hdf5 --index x --degree 7", "degree must be even"),
        ("build data.hdf5 --index x --threads 0", "--threads must be a whole number from 1"),
        ("build data.hdf5 --index x --metric jaccard", '"jaccard" is not supported'),
        ("build data.hdf5 --index data.hdf5", "is the input too"),
        ("build data.hdf5 --index no/folder/x", "no/folder/x: cannot write"),
        ("build absent.npy --index x", "absent.npy"),
        ("build nan.npy --index x", "row 2"),
        ("stats data.hdf5", "data.hdf5: not a creg index file"),
        ("search a.creg nan.npy --k 1 --out x", "nan.npy has 2 dimensions, and a.creg has 12"),
        ("search a.creg data.hdf5 --k 0 --out x", "--k must be"),
        ("search a.creg data.hdf5 --k 1 --eps -3 --out x", "eps must be above -1"),
        ("search a.creg data.hdf5 --k 1 --out a.creg", "would overwrite a.creg"),
        ("search a.creg data.hdf5 --k 1 --out x --distances ./x", "would overwrite x"),
        ("explore a.creg --ids 3,400 --k 1 --out x", 'a.creg has no id "400"'),
        ("report .", "results.json"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(creg, data, tmp_path, words, message):
    np.save(tmp_path / "nan.npy", np.array([[0, 1], [2, 3], [4, np.nan]]))
    creg("build", "data.hdf5", "--index", "a.creg", "--degree", 4)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert message in creg.refuses(*words.split())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_algorithms_lists_types_with_defaults(creg):
    listing = creg("algorithms").stdout
    for name in ("creg", "hnswlib", "scan", "kgraph", "efanna", "dpg", "nsg", "nssg", "onng"):
        assert f"\n{name}: " in f"\n{listing}"
    assert "ef_construction = 200" in listing
    assert "a re-implementation" in listing
