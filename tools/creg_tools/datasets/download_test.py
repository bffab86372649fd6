import hashlib
import random

import pytest

from creg_tools.datasets import download

BODY = random.Random(1).randbytes(5000)
PAGE = b"\n<!DOCTYPE html><html>Please sign in</html>"


@pytest.fixture(autouse=True)
def published(suite, server):
    server.body = BODY
    digest = hashlib.sha256(BODY).hexdigest()
    suite.describe({"type": "hdf5-download", "url": server.url, "bytes": 5000, "sha256": digest})


def test_downloads_once_and_prints_only_the_path(suite, server):
    first, second = suite.get(), suite.get()
    assert (first.code, first.out) == (second.code, second.out) == (0, f"{suite.file}\n")
    assert "Downloading: 100%" in first.err and second.err == ""
    assert suite.file.read_bytes() == BODY
    assert server.ranges == [None]
    assert {path.name for path in suite.file.parent.iterdir()} == {
        "tiny.hdf5",
        "tiny.hdf5.sha256",
        ".tiny.lock",
    }


@pytest.mark.parametrize("tells_length", [True, False])
@pytest.mark.parametrize("honours_range", [True, False])
def test_gets_past_a_busy_server_and_a_cut(suite, server, honours_range, tells_length):
    server.honours_range, server.tells_length = honours_range, tells_length
    server.errors, server.cuts = [503], [1200]
    assert suite.get().code == 0
    assert server.ranges == [None, None, "bytes=1200-"]
    assert suite.file.read_bytes() == BODY


def test_a_later_run_resumes_even_after_an_error_page(suite, server):
    server.cuts = [100] * 4
    outcome = suite.get()
    assert outcome.code == 1 and f"creg: {server.url}: cut off after 400 of 5,000" in outcome.err
    server.body, server.honours_range = PAGE, False
    outcome = suite.get()
    assert outcome.code == 2 and f"creg: {server.url}: this is a web page" in outcome.err
    assert not suite.file.exists()
    server.body, server.honours_range = BODY, True
    assert suite.get().code == 0
    assert server.ranges[-1] == "bytes=400-" and suite.file.read_bytes() == BODY


@pytest.mark.parametrize("change", ["version", "address"])
def test_parts_of_different_files_are_not_joined(suite, server, change):
    server.body, server.cuts = BODY[::-1], [100] * 4
    assert suite.get().code == 1
    server.body = BODY
    if change == "version":
        server.tag = '"2"'
    assert suite.get("--url", server.url + ("-mirror" if change == "address" else "")).code == 0
    assert suite.file.read_bytes() == BODY


def test_starts_again_when_the_server_sends_the_wrong_part(suite, server):
    server.cuts, server.range_error = [100], 7
    assert suite.get().code == 0
    assert server.ranges == [None, "bytes=100-", None]


def test_a_whole_download_is_not_fetched_again(server, tmp_path):
    for _ in range(2):
        download.fetch(server.url, tmp_path / "file")
    assert server.ranges == [None, "bytes=5000-"]
    assert (tmp_path / "file").read_bytes() == BODY


def test_a_missing_page_is_not_retried(suite, server):
    server.errors = [404]
    outcome = suite.get()
    assert outcome.code == 1 and "answered 404" in outcome.err and len(server.ranges) == 1


@pytest.mark.parametrize(
    ("tells_length", "message"), [(True, "has 10,000 bytes, not 5,000"), (False, "larger than")]
)
def test_refuses_a_file_of_another_size(suite, server, tells_length, message):
    server.body, server.tells_length = BODY * 2, tells_length
    outcome = suite.get()
    assert outcome.code == 2 and message in outcome.err and not suite.file.exists()


def test_a_wrong_hash_is_set_aside_and_the_cached_file_survives(suite, server):
    suite.get()
    server.body = BODY[::-1]
    outcome = suite.get("--force")
    assert outcome.code == 2 and "SHA-256" in outcome.err
    assert suite.file.read_bytes() == BODY
    assert suite.file.with_suffix(".refused").read_bytes() == BODY[::-1]


@pytest.mark.parametrize("url", ["", "tiny.hdf5", "http://", "http://127.0.0.1:port/", "http://["])
def test_refuses_what_is_not_a_web_address(suite, server, url):
    outcome = suite.get("--url", url)
    assert outcome.code == 2 and "not an http or https address" in outcome.err
    assert server.ranges == []


def test_copies_the_users_file(suite, server, tmp_path):
    (tmp_path / "mine").write_bytes(BODY)
    assert suite.get("--from", tmp_path / "mine").code == 0
    assert suite.file.read_bytes() == (tmp_path / "mine").read_bytes() == BODY
    assert server.ranges == []


@pytest.mark.parametrize(
    ("contents", "message"),
    [(None, "no such file"), (PAGE, "web page"), (BODY[:99], "cut short"), (BODY[::-1], "SHA-256")],
    ids=["missing", "page", "cut", "damaged"],
)
def test_refuses_the_users_file_by_name(suite, tmp_path, contents, message):
    path = tmp_path / "mine.hdf5"
    if contents is not None:
        path.write_bytes(contents)
    outcome = suite.get("--from", path)
    assert outcome.code == 2 and f"creg: {path}: " in outcome.err and message in outcome.err
    assert [path.name for path in suite.file.parent.iterdir()] == [".tiny.lock"]
