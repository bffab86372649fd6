import json
import struct

import h5py
import numpy as np
import pytest

COMMANDS = ["run", "report", "algorithms", "build", "import", "refine", "stats", "search"]
COMMANDS += ["explore", "data list", "data get", "data inspect", "data convert"]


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
    assert "none or auto" in creg.refuses("build", "base.npy", "--index=a.creg", "--codes=4")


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
