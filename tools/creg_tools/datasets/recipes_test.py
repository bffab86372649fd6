"""The local recipes, with small stand-ins for apt-get, fasttext and the heavy wheels."""

import gzip
import hashlib
import os
import struct
import subprocess
import sys
import tarfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from PIL import Image

from creg_tools import environments
from creg_tools.datasets import (
    catalog,
    gloss_embeddings,
    gloss_embeddings_worker,
    layout,
    photo_sift,
    pieces,
    word_vectors,
)
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job

PIXELS = np.arange(52, dtype=np.uint8).reshape(13, 4)


@pytest.fixture
def program(tmp_path, monkeypatch):
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    def write(name, script):
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)

    return write


@pytest.fixture
def job(suite, tmp_path):
    suite.describe({"type": "any", "seed": 1, "factor": 10})
    return Job(catalog.load(suite.catalog, "tiny"), tmp_path, tmp_path / "refused")


def read(path):
    with h5py.File(path) as file:
        assert set(file) == {"train", "test"} and file["train"].dtype == np.float32
        return file["train"][:].tolist(), file["test"][:].tolist(), file.attrs["distance"]


def write_images(folder):
    folder.mkdir(parents=True)
    for name, rows in (("train", PIXELS[:10]), ("test", PIXELS[10:])):
        header = struct.pack(">4I", 0x803, len(rows), 2, 2)
        (folder / name).write_bytes(gzip.compress(header + rows.tobytes()))


def images_recipe(folder):
    paths = {"train": f"{folder}/train", "test": f"{folder}/test"}
    return {"type": "idx-images", "package": "tiny", **paths}


def test_images_come_from_the_installed_package_without_apt(suite, tmp_path, program):
    program("apt-get", "echo 'E: Unable to locate package' >&2; exit 100")
    suite.describe(images_recipe(tmp_path / "installed"))
    outcome = suite.get()
    assert outcome.code == 1 and "Unable to locate package; `apt-get update`" in outcome.err
    write_images(tmp_path / "installed")
    assert suite.get().code == 0
    assert read(suite.file) == (PIXELS[:10].tolist(), PIXELS[10:].tolist(), "euclidean")
    (tmp_path / "installed/test").write_bytes(b"\x1f\x8b")
    outcome = suite.get("--force")
    assert outcome.code == 2 and "installed/test: damaged" in outcome.err


def test_images_come_from_the_package_s_address_without_apt(suite, server, tmp_path, program):
    program("apt-get", "exit 100")
    write_images(tmp_path / "package/usr/share/creg-tiny")
    with tarfile.open(tmp_path / "data.tar.xz", "w:xz") as files:
        files.add(tmp_path / "package", ".")
    members = {"debian-binary": b"2.0", "data.tar.xz": (tmp_path / "data.tar.xz").read_bytes()}
    server.body = b"!<arch>\n" + b"".join(
        f"{name:48}{len(body):<10}`\n".encode() + body + b"\n" * (len(body) % 2)
        for name, body in members.items()
    )
    recipe = images_recipe(Path("/usr/share/creg-tiny")) | {"package_url": server.url}
    suite.describe(recipe | {"package_sha256": "0" * 64})
    assert "SHA-256 is" in suite.get().err
    suite.describe(recipe | {"package_sha256": hashlib.sha256(server.body).hexdigest()})
    assert suite.get().code == 0
    assert read(suite.file) == (PIXELS[:10].tolist(), PIXELS[10:].tolist(), "euclidean")


def test_images_come_from_a_fetched_package(suite, tmp_path, program):
    write_images(tmp_path / "package/usr/share/creg-tiny")
    (tmp_path / "package/DEBIAN").mkdir()
    (tmp_path / "package/DEBIAN/control").write_text(
        "Package: tiny\nVersion: 1\nArchitecture: all\nMaintainer: creg\nDescription: test\n"
    )
    build = ["dpkg-deb", "--nocheck", "-Znone", "--build", "package", "tiny.deb"]
    subprocess.run(build, cwd=tmp_path, check=True)
    program("apt-get", f'[ "$1" = download ] && cp "{tmp_path}/$2.deb" .')
    suite.describe(images_recipe("/usr/share/creg-tiny"))
    assert suite.get().code == 0
    assert read(suite.file)[0] == PIXELS[:10].tolist()


def test_the_split_is_shuffled_disjoint_and_repeatable(job):
    layout.write_split(job, PIXELS)
    first = job.output.read_bytes()
    train, test, _ = read(job.output)
    assert sorted(train + test) == PIXELS.tolist() and test != PIXELS[:3].tolist()
    layout.write_split(job, PIXELS)
    assert job.output.read_bytes() == first
    with pytest.raises(DatasetError, match="gave 12 vectors and 13 are needed"):
        layout.write_split(job, PIXELS[:12])
    with pytest.raises(DatasetError, match="NaN"):
        layout.write_split(job, PIXELS * np.nan)


def test_the_corpus_is_lower_case_letters():
    assert word_vectors.corpus(b'Ab"a*cus, n.\n  [1913 Webster]\xe7') == b"ab a cus n webster\n"


def test_word_vectors_keep_the_zero_vector(suite, tmp_path, program):
    (tmp_path / "text.dz").write_bytes(gzip.compress(b"Some words"))
    text = str(tmp_path / "text.dz")
    recipe = {"type": "word-vectors", "package": "tiny", "text": text, "fasttext": {}, "seed": 1}
    suite.describe(recipe, metric="cosine", dimension=2, rows=2, queries=1)
    program("fasttext", "echo 'Empty vocabulary' >&2; exit 1")
    outcome = suite.get()
    assert outcome.code == 1 and "status 1: Empty vocabulary" in outcome.err
    program("fasttext", r"printf '3 2\n</s> 0 0 \nnan 1 -2.5 \nb 3 5e-1 \n' >words.vec")
    assert suite.get().code == 0
    train, test, distance = read(suite.file)
    assert sorted(train + test) == [[0, 0], [1, -2.5], [3, 0.5]] and distance == "angular"


def test_one_version_of_each_picture_is_taken(tmp_path):
    sizes = {
        "Lake/contents/images/8x8.jpg": 8,
        "Lake/contents/images_dark/16x16.jpg": 16,
        "Hill/contents/screenshot.jpg": 8,
        "Tree.jpg": 8,
        "Tree_16x16.jpg": 16,
        "Wood.JPEG": 8,
        "Logo.png": 8,
    }
    for name, size in sizes.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("L", (size, size)).save(tmp_path / name)
    (tmp_path / "default.jpg").symlink_to("Tree.jpg")
    found = [str(path.relative_to(tmp_path)) for path in photo_sift.pictures(tmp_path)]
    assert found == ["Lake/contents/images_dark/16x16.jpg", "Tree_16x16.jpg", "Wood.JPEG"]


def test_distinct_rows_match_a_set():
    rows = np.random.RandomState(1).choice([0, 1, 255], (200, 4)).astype(np.uint8)
    expected = sorted(set(map(tuple, rows.tolist())))
    assert list(map(tuple, photo_sift.distinct(rows).tolist())) == expected


def test_glosses_skip_the_licence_and_repeats(tmp_path):
    (tmp_path / "data.noun").write_text(
        '  1 Licence | text\n001 n | A dog; "a | b"  \n002 n | a cat\n003 n | a Cat \n'
    )
    assert gloss_embeddings.glosses([tmp_path / "data.noun"]) == ["a cat", 'a dog; "a | b"']


def test_batching_by_length_keeps_each_text_its_own_vector():
    random = np.random.RandomState(1)
    table = random.randn(50, 6)
    texts = [random.randint(50, size=random.choice([1, 7, 200, 600])).tolist() for _ in range(40)]
    vectors = gloss_embeddings_worker.embed(texts, lambda tokens: table[tokens].astype(np.float32))
    for text, vector in zip(texts, vectors, strict=True):
        total = table[text].sum(axis=0)
        np.testing.assert_allclose(vector, total / np.linalg.norm(total), atol=1e-5)


WORKER = """
import numpy as np
from creg_tools.datasets import pieces
pieces.serve(lambda recipe: lambda item: np.array([[int(item) * recipe["factor"]]]))
"""


def test_finished_pieces_outlive_a_failed_worker(job, tmp_path, monkeypatch):
    (tmp_path / "tiny_worker.py").write_text(WORKER)
    tools = Path(environments.__file__).parents[1]
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{tools}")
    monkeypatch.setattr(environments, "ensure", lambda _: Path(sys.executable))
    options = {"environment": "any", "worker": "tiny_worker", "label": "Work", "unit": "parts"}
    with pytest.raises(DatasetError, match="status 1: ValueError: invalid literal"):
        pieces.compute(job, ["1", "2", "fault"], **options)
    rows = pieces.compute(job, ["not read", "not read", "3"], **options)
    assert rows.tolist() == [[10], [20], [30]]
