"""Reading back, replacing, streams, the other kinds of query, and compact vectors."""

import io
import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tomllib

import creg

ROOT = Path(__file__).parents[1]


def test_the_version_is_the_package_s():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert creg.__version__ == project["version"]


def test_get_and_replace(index, vectors, assert_sound):
    np.testing.assert_array_equal(index.get([5, 2, 5]), vectors[[5, 2, 5]])
    assert index.get(7).shape == (12,) and index.get([]).shape == (0, 12)
    with pytest.raises(KeyError, match="600"):
        index.get([1, 600])
    assert index.add(-vectors[:2], [7, 900], replace=True).tolist() == [7, 900]
    np.testing.assert_array_equal(index.get([7, 900]), -vectors[:2])
    assert len(index) == 601 and index.search(vectors[7], 1, exact=True)[0] != 7
    with pytest.raises(ValueError, match="row 1.*nan"):
        index.add([vectors[0], [np.nan] * 12], [1, 2], replace=True)
    np.testing.assert_array_equal(index.get(1), vectors[1])
    assert_sound(index)


def test_threads_change_no_answer(index, vectors):
    np.testing.assert_array_equal(index.search(vectors, 5, threads=3), index.search(vectors, 5))
    explored = index.explore(index.ids(), 5)
    np.testing.assert_array_equal(index.explore(index.ids(), 5, threads=3), explored)
    np.testing.assert_array_equal(index.knn_graph(5, threads=3), explored)
    with pytest.raises(ZeroDivisionError):
        index.search(vectors, 5, threads=3, filter=creg.Filter.where(lambda id: 1 / 0))
    assert index.refine(600, threads=2) > 0


def test_exact_radius_and_graph_agree_with_float64(index, vectors, distances):
    assert (index.search(vectors, 10, -0.9, exact=True)[0] == distances.argsort()[:, :10]).all()
    assert (index.knn_graph(3, exact=True)[0] == distances.argsort()[:, 1:4]).all()
    ids, found = index.search_radius(vectors[4], 15)
    assert (
        len(ids) > 32
        and ids.tolist() == distances[4].argsort()[: (distances[4] <= 15).sum()].tolist()
    )
    np.testing.assert_allclose(found, distances[4, ids], rtol=1e-5)
    assert index.search_radius(vectors[4], -1)[0].shape == (0,)
    assert creg.Index(2).knn_graph(3)[0].shape == (0, 3)
    with pytest.raises(ValueError, match="one query"):
        index.search_radius(vectors[:2], 1)


def test_a_mask_is_a_filter(index, vectors, distances):
    mask = vectors[:500, 0] > 1  # The ids beyond its end are shut out.
    truth = [id for id in distances[0].argsort() if id < 500 and mask[id]][:5]
    for given in (mask, mask.tolist(), pd.Series(mask), creg.Filter.mask(mask)):
        assert index.search(vectors[0], 5, 1, filter=given)[0].tolist() == truth
    with pytest.raises(TypeError, match="booleans"):
        creg.Filter.mask([0, 1])


def test_a_stream_builds_the_index_of_one_batch(index, vectors):
    streamed = creg.Index(12, degree=10)
    parts = iter([vectors[0], vectors[1:1], vectors[1:300].tolist(), vectors[300:].astype("f8")])
    assert streamed.add(parts).tolist() == list(range(600))
    assert pickle.dumps(streamed) == pickle.dumps(index)

    def broken():
        yield vectors
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="gone"):
        streamed.add(broken())
    with pytest.raises(ValueError, match="3 ids for 600 vectors"):
        streamed.add(iter(vectors), [900, 901, 902])
    assert pickle.dumps(streamed) == pickle.dumps(index)


def test_an_array_of_another_type_is_not_copied_whole():
    rows = np.zeros((1000, 8192))
    rows[:, 0] = np.arange(1000)
    tracemalloc.start()
    creg.Index(8192, degree=4).add(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows.size  # A copy as float32 would take four times that.


def test_a_pandas_column_of_vectors(vectors):
    frame = pd.DataFrame({"id": np.arange(50) + 10, "array": list(vectors[:50])})
    frame["list"] = vectors[:50].tolist()
    frame = frame[::-1]
    for column in ("array", "list"):
        index = creg.Index(12)
        index.add(frame[column], frame["id"])
        assert index.search(frame[column], 1, exact=True)[0].ravel().tolist() == list(frame["id"])
    with pytest.raises(ValueError, match="row 1 holds no vector, but None"):
        index.add(pd.Series([vectors[0], None]))
    with pytest.raises(ValueError, match="row 1 has 2 values, and row 0 has 12"):
        index.add(pd.Series([vectors[0], [1, 2]]))


def test_stats_and_compact(index):
    stats = index.stats()
    assert (stats["stored_as"], stats["code_bits"], stats["bytes"]) == ("float32", 0, 600 * 156)
    index.remove(range(100))
    assert index.stats()["removed"] == 100
    index.compact()
    assert index.stats()["bytes"] == 500 * 156


def test_the_process_shrinks_after_mass_removal_and_survives_a_lack_of_memory(run_python):
    script = """
import pickle, resource, numpy as np, creg

def pages(field):
    return int(open("/proc/self/statm").read().split()[field])

rows = np.zeros((3000, 8192), "f4")
rows[:, 0] = np.arange(3000)
index = creg.Index(8192, degree=4)
index.add(rows)
full = pages(1)
index.remove(range(2950))
freed = (full - pages(1)) * resource.getpagesize()

before = pickle.dumps(index)
resource.setrlimit(resource.RLIMIT_AS, (pages(0) * resource.getpagesize() + 40_000_000, -1))
try:
    index.add(rows)
except MemoryError:
    print(freed > 0.9 * rows.nbytes, pickle.dumps(index) == before, index.add(rows[:2]).tolist())
"""
    assert run_python("-c", script) == "True True [3000, 3001]\n"


@pytest.mark.parametrize("metric", ["l2", "cosine", "ip"])
@pytest.mark.parametrize("dtype, row_bytes", [("float16", 608), (np.int8, 320)])
def test_compact_vectors(tmp_path, metric, dtype, row_bytes):
    rows = (np.random.default_rng(3).normal(size=(300, 300)) * 20).astype(dtype)
    built = creg.Index(300, metric, dtype=dtype)
    built.add(rows)
    built.save(tmp_path / "index")
    index = creg.ReadOnlyIndex.load(tmp_path / "index")
    assert index.stats()["bytes"] == 300 * (row_bytes + 132 + 4 * (metric != "l2"))
    assert index.get([3]).dtype == index.dtype == creg.Index(**index.options).dtype == dtype
    np.testing.assert_array_equal(index.get(index.ids()), rows)
    plain = creg.Index(300, metric)
    plain.add(rows)
    np.testing.assert_allclose(
        index.search(rows[:9], 5, 1)[1], plain.search(rows[:9], 5, exact=True)[1], 1e-5, 1e-6
    )


def test_float16_rounds_as_numpy_does():
    random = np.random.default_rng(4)
    rows = (random.normal(size=(50, 40)) * 10.0 ** random.uniform(-9, 4, (50, 40))).astype("f4")
    index = creg.Index(40, dtype="float16")
    np.testing.assert_array_equal(index.get(index.add(rows)), rows.astype("f2"))


@pytest.mark.parametrize("dim", [12, 256])
def test_hamming(dim):
    bits = np.random.default_rng(5).random((400, dim)) < 0.5
    packed = np.packbits(bits, axis=1)
    index = creg.Index(dim, "hamming")
    index.add(packed[:200])
    index.add(bits[200:])
    np.testing.assert_array_equal(index.get(index.ids()), packed)
    truth = (bits[:20, None] != bits[None]).sum(axis=2)
    for queries in (packed[:20], packed[:20].tolist(), bits[:20]):
        assert (index.search(queries, 5, 0.5)[1] == np.sort(truth)[:, :5]).all()
    assert len(index.search_radius(packed[0], 3)[0]) == (truth[0] <= 3).sum()
    with pytest.raises(ValueError, match="dim counts bits"):
        creg.Index(packed.shape[1], "hamming").add(packed)


def test_vectors_on_disk(index, vectors, tmp_path):
    index.save(tmp_path / "index")
    disk = creg.ReadOnlyIndex.load(tmp_path / "index", vectors="disk")
    assert disk.stats()["vectors_on_disk"] and disk.stats()["vector_bytes"] == 0
    np.testing.assert_array_equal(
        disk.search(vectors + 0.1, 5, 3), index.search(vectors + 0.1, 5, 3)
    )
    with pytest.raises(ValueError, match="memory"):
        creg.ReadOnlyIndex.load(tmp_path / "index", vectors="tape")


def test_file_objects(index, tmp_path):
    class Trickle(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += bytes(data[:10000])
            return min(len(data), 10000)

    index.remove(599)
    index.save(tmp_path / "index")
    index.save(file := Trickle())
    assert file.taken == (tmp_path / "index").read_bytes()
    assert creg.Index.load(io.BytesIO(file.taken)).add(np.ones(12)).tolist() == [600]
    with pytest.raises(ValueError, match="file object.*not a creg index"):
        creg.Index.load(io.BytesIO(b"<html>"))
    with pytest.raises(TypeError):
        index.save(io.StringIO())
    with open("/dev/full", "wb", buffering=0) as full, pytest.raises(OSError, match="No space"):
        index.save(full)


def test_a_path_that_can_read_and_write_is_still_a_path(tmpdir):
    index = creg.Index(1000)
    index.add(np.eye(100, 1000))
    index.save(tmpdir / "index")
    assert len(creg.Index.load(tmpdir / "index")) == 100


def test_a_pickle_of_format_2_keeps_its_next_id():
    index = object.__new__(creg.Index)
    file = (ROOT / "creg/file/testdata/version_2_bytes.creg").read_bytes()
    index.__setstate__({"file": file, "next_id": 20, "attributes": {}})
    assert (len(index), index.add([1, 1]).tolist()) == (12, [20])
