"""Files as other tools write them, through the command."""

import gzip
import json
import subprocess

import h5py
import numpy as np
import pytest

X = np.random.default_rng(0).normal(size=(30, 6)).astype(np.float32)
ROWS = X.tolist()


def converted(creg, name, *flags):
    creg.last = creg("data", "convert", name, "out.npy", *flags)
    return np.load(creg.folder / "out.npy").astype(np.float32).tolist()


def big_ann(values, rows=None):
    return np.array([rows or len(values), values.shape[1]], np.uint32).tobytes() + values.tobytes()


def lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows).encode()


WORDS = b"30 6\n" + b"".join(b"w\xc3\xa9%d " % i + row.tobytes() + b"\n" for i, row in enumerate(X))
OBJECTS = [{"id": i, "text": "a", "n_tokens": 7, "embedding": row} for i, row in enumerate(ROWS)]
CSV = "".join(",".join(map(repr, row)) + "\n" for row in ROWS).encode()
FILES = {
    "objects.jsonl": lines(OBJECTS),
    "lists.ndjson": lines(ROWS).decode().encode("utf-16"),
    "nested.jsonl": lines({"response": {"data": [{"index": 0, "embedding": row}]}} for row in ROWS),
    "reply.json": json.dumps({"data": OBJECTS, "model": "m"}).encode(),
    "indented.json": json.dumps(ROWS, indent=1).encode(),
    "words.bin": WORDS,
    "words.bin.gz": gzip.compress(WORDS),
    "plain.csv.gz": gzip.compress(CSV),
    "objects.jsonl.gz": gzip.compress(lines(OBJECTS)),
    "secretly_packed.fbin": gzip.compress(big_ann(X)),
    "wikipedia_base.bin": big_ann(X),
    "base.1B.fbin.crop_nb_30": big_ann(X),
    "cut.fbin.crop_nb_30": big_ann(X, rows=10**9),
}


@pytest.mark.parametrize("name", FILES)
def test_each_gives_the_same_vectors(creg, name):
    (creg.folder / name).write_bytes(FILES[name])
    assert converted(creg, name) == ROWS
    (matrix,) = json.loads(creg("data", "inspect", name).stdout)["matrices"]
    assert (matrix["rows"], matrix["element_type"][:5]) == (30, "float")
    assert not list(creg.cache.glob("scratch/*"))


@pytest.mark.parametrize("name", FILES)
def test_each_is_refused_by_its_own_name_if_cut_short(creg, name):
    (creg.folder / name).write_bytes(FILES[name][:-14])
    complaint = creg.refuses("data", "convert", name, "out.npy")
    assert complaint.splitlines()[-1].startswith(f"creg: {name}: ")
    assert "scratch" not in complaint


WRITE_WITH_THEIR_LIBRARIES = """
import ml_dtypes, numpy as np, pyarrow as pa, pyarrow.parquet as pq, safetensors.numpy as st
x = np.load("x.npy")
ids, lists = np.arange(len(x)), pa.array(list(x))
fixed = pa.FixedSizeListArray.from_arrays(x.ravel(), 6)
columns = {f"x{i}": x[:, i] for i in range(6)}
for name, table in {
    "lists": {"id": ids, "score": x[:, 0], "emb": lists},
    "fixed": {"features": fixed, "title": ["a"] * len(x)},
    "strings": {"n": ids, "v": [str(row) for row in x.tolist()]},
    "wide": {"id": ids, **columns},
    "odd": {"n_tokens": ids, **columns},
    "two": {"a": pa.array(list(-x)), "b": lists},
    "gap": {"emb": pa.array([*x[:7], None])},
}.items():
    pq.write_table(pa.table(table), f"{name}.parquet", row_group_size=8)
st.save_file({"weights": x, "bias": x[0]}, "one.safetensors")
st.save_file({"a": x, "b": x.astype(ml_dtypes.bfloat16)}, "two.safetensors")
"""


def test_parquet_and_safetensors(creg):
    np.save(creg.folder / "x.npy", X)
    command = [creg.root / "tools/python", "formats", "-c", WRITE_WITH_THEIR_LIBRARIES]
    subprocess.run(command, cwd=creg.folder, check=True)
    for name in (
        "one.safetensors",
        "fixed.parquet",
        "strings.parquet",
        "wide.parquet",
        "lists.parquet",
    ):
        assert converted(creg, name) == ROWS, name
    assert 'took column "emb"; left out "id", "score"' in creg.last.stderr
    assert converted(creg, "two.parquet", "--columns=b") == ROWS
    assert converted(creg, "odd.parquet", "--columns=2-") == ROWS
    assert np.allclose(converted(creg, "two.safetensors", "--base-key=b"), X, rtol=2**-8)
    for name, complaint in {
        "two.parquet": '"a", "b" each hold a list',
        "odd.parquet": "may not be part of the vector",
        "gap.parquet": 'row 7: "emb" holds no numbers',
        "two.safetensors": 'it holds "a", "b"',
    }.items():
        assert complaint in creg.refuses("data", "inspect", name)


def test_an_npz_may_hold_a_whole_dataset(creg):
    np.savez_compressed(creg.folder / "a.npz", train=X, test=X[:3], names=np.array(["a"], object))
    creg("data", "convert", "a.npz", "a.hdf5")
    with h5py.File(creg.folder / "a.hdf5") as file:
        assert (file["train"][:].tolist(), file["test"][:].tolist()) == (ROWS, ROWS[:3])
    assert "no matrix of numbers" in creg.refuses("data", "inspect", "a.npz", "--key=names")


def test_bytes_without_an_extension_need_their_format_named(creg):
    (creg.folder / "a.bin").write_bytes(big_ann(np.array([[200, 1, 2]], np.uint8)))
    assert "--format u8bin or i8bin" in creg.refuses("data", "inspect", "a.bin")
    assert converted(creg, "a.bin", "--format=i8bin", "--columns=3,1") == [[2, -56]]


def test_a_lone_hdf5_dataset_needs_no_key_and_one_that_cannot_be_opened_is_named(creg):
    with h5py.File(creg.folder / "lone.h5", "w") as file:
        file["group/mine"], file["ids"] = X, np.arange(30)
    assert converted(creg, "lone.h5") == ROWS and "group/mine" in creg.last.stderr
    with h5py.File(creg.folder / "broken.h5", "w") as file:
        file["train"], file["test"] = X, X
        header = h5py.h5o.get_info(file["train"].id).addr
    with open(creg.folder / "broken.h5", "r+b") as file:
        file.seek(header)
        file.write(b"\xff")
    for words in (("inspect", "broken.h5"), ("convert", "broken.h5", "b.npy")):
        assert '"train": cannot be opened' in creg.refuses("data", *words)


def test_queries_can_be_held_out_of_a_lone_file(creg):
    (creg.folder / "a.csv").write_bytes(CSV)
    creg("data", "convert", "a.csv", "a.hdf5", "--hold-out=5")
    with h5py.File(creg.folder / "a.hdf5") as file:
        base, queries = (file[key][:].astype(np.float32).tolist() for key in ("train", "test"))
    assert len(queries) == 5 and sorted(base + queries) == sorted(ROWS) and queries != ROWS[-5:]
    datasets = [{"path": "a.csv", "hold_out": 5}, {"name": "b", "path": "a.hdf5"}]
    first, second = creg.run(creg.write_config(datasets=datasets), "--no-report")[
        "datasets"
    ].values()
    assert first["checksum"] == second["checksum"]
    assert "cannot be held out" in creg.refuses("data", "convert", "a.csv", "b.h5", "--hold-out=30")


def test_every_command_says_which_columns_it_took_and_lets_them_be_chosen(creg):
    text = "".join(f"{','.join(map(repr, row))},{1000 + i}\n" for i, row in enumerate(ROWS))
    (creg.folder / "a.csv").write_text(text)
    config = creg.write_config(datasets=[{"path": "a.csv", "queries": "a.csv", "columns": "1-6"}])
    said = "took columns 1-6 of 7; left out column 7"
    for words in (
        ("build", "a.csv", "--index=i.creg"),
        ("search", "i.creg", "a.csv", "--k=1", "--out=ids.npy"),
        ("data", "convert", "a.csv", "a.npy"),
        ("data", "inspect", "a.csv"),
    ):
        assert "column 7 counts the rows" in creg.refuses(*words)
        done = creg(*words, "--columns=1-6")
        assert said in done.stderr + done.stdout
    for _ in range(2):  # The second time from the cache.
        assert said in creg("run", config, "--dry-run").stderr


@pytest.mark.parametrize("words", [("data", "inspect", "x.npy"), ("--help",), ("data", "list")])
def test_output_that_cannot_be_written_is_a_failure(creg, words):
    np.save(creg.folder / "x.npy", X)
    with open("/dev/full", "w") as full, creg.start(*words, stdout=full) as process:
        assert "No space left" in process.communicate()[1] and process.returncode != 0
