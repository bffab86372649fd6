"""Saving, loading and pickling."""

import copy
import os
import pickle
from pathlib import Path

import numpy as np
import pytest

import creg

LOADERS = {
    "index": creg.Index.load,
    "read-only": creg.ReadOnlyIndex.load,
    "mapped": lambda path: creg.ReadOnlyIndex.load(path, mmap=True),
}


@pytest.mark.parametrize("loader", LOADERS)
@pytest.mark.parametrize("spell", [str, Path, os.fsencode])
def test_a_loaded_index_answers_the_same(index, vectors, tmp_path, loader, spell):
    path = tmp_path / os.fsdecode(b"caf\xe9 \xc3\xbc.creg")
    index.save(spell(path))
    loaded = LOADERS[loader](spell(path))
    assert (len(loaded), loaded.options, 599 in loaded) == (600, index.options, True)
    np.testing.assert_array_equal(loaded.search(vectors, 5), index.search(vectors, 5))
    np.testing.assert_array_equal(loaded.explore([1, 2], 5), index.explore([1, 2], 5))
    mapped = os.fsencode(path) in Path("/proc/self/maps").read_bytes()
    assert mapped == (loader == "mapped")


@pytest.mark.parametrize("duplicate", [lambda x: pickle.loads(pickle.dumps(x)), copy.deepcopy])
def test_a_pickled_index_goes_on_as_the_original(vectors, tmp_path, duplicate):
    original = creg.Index(12, "cosine", 8, codes="auto", seed=5)
    original.add(vectors[:400])
    original.refine(50)
    original.remove([0, 399])
    original.titles = ["a user's own"]
    twin = duplicate(original)
    assert twin.titles == original.titles
    for name, index in [("original", original), ("twin", twin)]:
        assert index.add(vectors[400:])[0] == 400
        index.refine(50)
        index.save(tmp_path / name)
    assert (tmp_path / "original").read_bytes() == (tmp_path / "twin").read_bytes()
    assert b"creg._" not in pickle.dumps(original)


def test_a_read_only_index_refuses_pickling(index, tmp_path):
    index.save(tmp_path / "index")
    with pytest.raises(TypeError, match="path"):
        pickle.dumps(creg.ReadOnlyIndex.load(tmp_path / "index"))


@pytest.mark.parametrize("loader", LOADERS)
def test_bad_files(index, tmp_path, loader):
    load, path = LOADERS[loader], tmp_path / "index"
    with pytest.raises(FileNotFoundError) as missing:
        load(path)
    assert missing.value.filename == str(path)
    with pytest.raises(IsADirectoryError):
        load(tmp_path)
    index.save(path)
    with pytest.raises(ValueError, match="null"):
        load(f"{path}\0more")
    whole = path.read_bytes()
    for damaged in (b"", b"<html>", whole[:-100], whole[:999] + b"?!" + whole[1001:]):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match=str(path)):
            load(path)


def test_bad_places_to_save(index, tmp_path):
    with pytest.raises(FileNotFoundError):
        index.save(tmp_path / "no" / "folder")
    with pytest.raises(IsADirectoryError):
        index.save(tmp_path)
    with pytest.raises(TypeError):
        index.save(3)


def test_a_failed_write_keeps_the_previous_file(run_python):
    script = """
import errno, os, resource, creg
index = creg.Index(1000)
index.save("index")
index.add([[0.5] * 1000] * 10)
resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))
try:
    index.save("index")
except OSError as error:
    print(errno.errorcode[error.errno], len(creg.Index.load("index")), os.listdir())
"""
    assert run_python("-c", script) == "EFBIG 0 ['index']\n"
