import gzip
import io
import struct
import tarfile

import h5py
import numpy as np
import pytest

from creg_tools.datasets import download, fvecs_archive

BASE, QUERIES = np.split(np.random.RandomState(1).randn(13, 4).astype(np.float32), [10])


def fvecs(rows):
    return b"".join(struct.pack(f"<i{len(row)}f", len(row), *row) for row in rows)


def tar(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


MEMBERS = {
    "set/._a_base.fvecs": b"resource fork",
    "set/a_explore_query.fvecs": fvecs(BASE[:3]),
    "set/a_query.fvecs": fvecs(QUERIES),
    "set/a_base.fvecs": fvecs(BASE),
    "set/a_groundtruth.ivecs": bytes(8),
}
ARCHIVE = gzip.compress(tar(MEMBERS))


@pytest.fixture
def convert(suite, tmp_path, monkeypatch):
    monkeypatch.setattr(fvecs_archive, "_BLOCK_ROWS", 4)

    def run(data, **recipe):
        suite.describe({"type": "fvecs-archive", **recipe})
        (tmp_path / "mine.tar.gz").write_bytes(data)
        return suite.get("--from", tmp_path / "mine.tar.gz")

    return run


def assert_converted(path, base=BASE, queries=QUERIES):
    with h5py.File(path) as file:
        assert set(file) == {"train", "test"} and file.attrs["distance"] == "euclidean"
        np.testing.assert_array_equal(file["train"][:], base, strict=True)
        np.testing.assert_array_equal(file["test"][:], queries, strict=True)


@pytest.mark.parametrize("data", [ARCHIVE, tar(MEMBERS)], ids=["gzip", "plain"])
def test_finds_the_files_by_suffix(suite, convert, data):
    assert convert(data).code == 0
    assert_converted(suite.file)


def test_keeps_the_vertices_that_the_authors_explore_from(suite, convert):
    def with_vertices(*words):
        return tar(MEMBERS | {"a_explore_entry_vertex.ivecs": np.array(words, "<i4").tobytes()})

    assert "row 1 names no vector" in convert(with_vertices(1, 9, 1, 10)).err
    for words in [(), (1, 9, 1), (0, 0), (-3, 1), (1, 2, 3, 4)]:
        assert "cut short or not .ivecs" in convert(with_vertices(*words)).err
    assert convert(with_vertices(1, 9, 1, 0, 1, 4)).code == 0
    with h5py.File(suite.file) as file:
        assert file["explore"][:].tolist() == [[9], [0], [4]]


def test_a_cut_download_of_unknown_size_is_refused_then_fetched_afresh(suite, server):
    suite.describe({"type": "fvecs-archive", "url": server.url})
    server.body, server.tells_length, server.cuts = ARCHIVE, False, [200]
    outcome = suite.get()
    assert outcome.code == 2 and f"{server.url}: cut short" in outcome.err
    assert suite.get().code == 0
    assert_converted(suite.file)


def test_member_names_never_reach_the_disk(suite, convert, tmp_path):
    members = {"../../a_base.fvecs": fvecs(BASE), f"{tmp_path}/a_query.fvecs": fvecs(QUERIES)}
    assert convert(tar(members)).code == 0
    assert_converted(suite.file)
    assert list(tmp_path.rglob("*.fvecs")) == []


def with_base(data):
    return tar({**MEMBERS, "set/a_base.fvecs": data})


FAULTS = {
    "holds 9 x 4; expected 10 x 4": with_base(fvecs(BASE[:9])),
    "holds 10 x 3; expected 10 x 4": with_base(fvecs(BASE[:, :3])),
    "is cut short or not .fvecs": with_base(fvecs(BASE)[:-3]),
    "row 9 holds NaN": with_base(fvecs([*BASE[:9], [0, np.nan, 0, 0]])),
    "row 8 does not have dimension 4": with_base(fvecs([*BASE[:8], [0] * 3, [0] * 5])),
    "ends in _query.fvecs": tar({"a_base.fvecs": fvecs(BASE)}),
    "both 'set/a_base.fvecs' and 'b_base.fvecs'": tar({**MEMBERS, "b_base.fvecs": fvecs(BASE)}),
    "CRC check failed": ARCHIVE[:-8] + bytes(4) + ARCHIVE[-4:],
    "cut short, damaged": ARCHIVE[:-1],
    "unexpected end of data": tar({"a_base.fvecs": fvecs(BASE)})[:550],
    "not a tar archive": fvecs(BASE),
    "empty file": b"",
}


@pytest.mark.parametrize("message", FAULTS)
def test_names_the_archive_and_its_fault(suite, convert, message):
    outcome = convert(FAULTS[message])
    assert outcome.code == 2 and "mine.tar.gz: " in outcome.err and message in outcome.err
    assert not suite.file.exists()


def test_refuses_an_archive_that_unpacks_past_the_limit(convert, monkeypatch):
    monkeypatch.setattr(download, "MOST_BYTES", 20_000)
    outcome = convert(gzip.compress(tar({"padding": bytes(30_000), **MEMBERS})))
    assert outcome.code == 2 and "20,000 bytes" in outcome.err


@pytest.mark.parametrize("last_length", [1, 2])
def test_tells_whether_vectors_have_unit_length_and_never_rescales(suite, convert, last_length):
    base, queries = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (BASE, QUERIES))
    base[-1] *= last_length
    members = {"a_base.fvecs": fvecs(base), "a_query.fvecs": fvecs(queries)}
    outcome = convert(tar(members), expect_unit_length=True)
    assert ("1 vectors are not of unit length" in outcome.err) == (last_length != 1)
    assert_converted(suite.file, base, queries)
    with h5py.File(suite.file) as file:
        assert file.attrs["unit_length"] == (last_length == 1)
