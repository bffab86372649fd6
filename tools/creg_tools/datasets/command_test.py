import concurrent.futures
import sys
import threading

import pytest

from creg_tools.datasets import cache, catalog, command
from creg_tools.datasets.progress import Progress


def test_lists_the_shipped_descriptions(suite, capsys):
    suite.file.parent.mkdir(parents=True)
    suite.file.with_stem("audio").touch()
    assert command.main(["list"]) == 0
    rows = {row[0]: row[1:7] for row in map(str.split, capsys.readouterr().out.splitlines())}
    assert rows["audio"] == ["53,387", "192", "200", "l2", "download", "yes"]
    assert rows["photo-sift"] == ["1,000,000", "128", "10,000", "l2", "recipe", "no"]


@pytest.mark.parametrize("name", catalog.names(catalog.FOLDER))
def test_shipped_descriptions_are_credited_and_consistent(name):
    entry = catalog.load(catalog.FOLDER, name)
    assert entry.credit and entry.licence
    assert entry.recipe["type"] in cache.LOCAL_RECIPES | cache.DOWNLOADS
    if "bytes" in entry.recipe:
        # Vectors, and 100 ids and distances a query; the rest is HDF5's own.
        payload = 4 * entry.dimension * (entry.rows + entry.queries) + 800 * entry.queries
        assert 0 < entry.recipe["bytes"] - payload < 10_000


@pytest.mark.parametrize("name", ["Tiny", "tiny.hdf5", "../tiny"])
def test_an_unknown_name_gets_the_nearest(suite, name):
    suite.describe({"type": "idx-images"})
    outcome = suite.run("get", name)
    assert outcome.code == 2 and "did you mean 'tiny'?" in outcome.err


@pytest.mark.parametrize(
    ("recipe", "changes", "message"),
    [
        ({"type": "idx-images"}, {"rows": "10"}, "'rows' must be"),
        ({"type": "idx-images"}, {"metric": "jaccard"}, "'metric' must be"),
        ({"type": "idx-images"}, {"colour": 1}, "colour"),
        ({"type": "idx-images"}, {}, "lacks 'package'"),
        ({"type": "magic"}, {}, "unknown recipe type"),
        ([], {}, "'recipe' must be"),
    ],
)
def test_a_faulty_description_is_named(suite, recipe, changes, message):
    suite.describe(recipe, **changes)
    outcome = suite.get()
    assert outcome.code == 2 and "tiny.json: " in outcome.err and message in outcome.err


def test_a_local_recipe_takes_no_source(suite):
    suite.describe({"type": "idx-images"})
    outcome = suite.get("--from", "file")
    assert outcome.code == 2 and "are for downloads" in outcome.err


def test_two_runs_make_the_set_once(suite, monkeypatch):
    waiting = threading.Event()
    jobs = []

    def make(job):
        jobs.append(job)
        job.output.write_text("whole")
        assert waiting.wait(30) and not suite.file.exists()

    monkeypatch.setitem(cache.LOCAL_RECIPES, "slow", make)
    monkeypatch.setattr(cache, "note", lambda text: text.startswith("Waiting") and waiting.set())
    suite.describe({"type": "slow"})
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        paths = list(pool.map(cache.get, [catalog.load(suite.catalog, "tiny")] * 2))
    assert paths == [suite.file] * 2 and len(jobs) == 1 and suite.file.read_text() == "whole"


def test_work_is_resumed_unless_forced_or_the_recipe_changed(suite, monkeypatch):
    resumed = []

    def make(job):
        resumed.append((job.work / "step").exists())
        (job.work / "step").touch()
        job.output.write_text("half")
        raise KeyboardInterrupt

    monkeypatch.setitem(cache.LOCAL_RECIPES, "cut", make)
    for seed, options in [(1, []), (1, []), (1, ["--force"]), (2, [])]:
        suite.describe({"type": "cut", "seed": seed})
        assert suite.get(*options).code == 130
    assert resumed == [False, True, False, False] and not suite.file.exists()


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_a_bar_or_sparse_lines(capsys, monkeypatch, terminal):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with Progress("Work", 1000, "rows") as progress:
        for _ in range(1000):
            progress.advance(1)
    shown = capsys.readouterr().err
    assert "100% (1,000 of 1,000 rows)" in shown
    assert shown.count("\n") == (1 if terminal else 11)
    assert ("#" * 20 in shown) == ("\r" in shown) == terminal
