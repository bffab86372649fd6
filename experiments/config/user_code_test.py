"""The type `command`, with the example that the docs give."""

import shutil
import sys

import numpy as np
import pytest

SCAN = {"name": "scan", "type": "command", "command": "scan_worker.py"}


@pytest.fixture
def example(creg):
    (creg.folder / "sub").mkdir()
    return shutil.copy(creg.root / "baselines/examples/scan_worker.py", creg.folder / "sub")


def run(creg, algorithm, *flags, status=0):
    keys = {"datasets": [{"path": "../data.hdf5"}], "seconds_per_point": 0.5}
    config = creg.write_config("sub/study.json", algorithms=[algorithm], **keys)
    return creg.run(config, "--no-report", *flags, status=status)["studies"][0]["runs"][0]


def test_the_example_is_short_is_swept_and_agrees_with_numpy(creg, data, example):
    base, _, distances = data
    with open(example) as source:
        assert len(source.readlines()) < 100
    result = run(creg, SCAN)
    ranks = np.argsort(np.argsort(np.linalg.norm(base, axis=1)))
    for point in result["points"]:
        scanned = point["distance_computations"]
        assert scanned == pytest.approx(400 * point["setting"]["share"], abs=1)
        assert point["recall"] == (ranks[np.argsort(distances)[:, :5]] < scanned).mean()
    assert result["targets"][1]["kind"] == "interpolated" and result["search_peak_bytes"] > 1e6


def test_its_index_is_cached_until_one_of_its_files_changes(creg, data, example):
    (creg.folder / "sub/library").mkdir()
    command = {"command": [sys.executable, "scan_worker.py", 7], "sources": ["library"]}
    algorithm = SCAN | command | {"search": {"share": [1]}}
    assert [run(creg, algorithm)["build"]["cached"] for _ in range(2)] == [False, True]
    for changed in (example, creg.folder / "sub/library/part"):
        with open(changed, "a") as file:
            file.write("# Changed.\n")
        assert not run(creg, algorithm)["build"]["cached"]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        ('{"ok": true, "quantised": "yes"}', "in its reply to open: quantised"),
        ('{"ok": true}', "a build without its seconds"),
        ('{"ok": true, "seconds": 1, "settings": [3]}', "not objects"),
        ('{"ok": true, "seconds": 1, "settings": [{}], "count": -1}', "queries in 1 s"),
    ],
)
def test_a_reply_that_makes_no_sense_fails_the_algorithm(creg, data, example, reply, reason):
    script = 'while read -r _ <&3; do echo "$0" >&4; done'
    result = run(creg, SCAN | {"command": ["sh", "-c", script, reply]}, status=1)
    assert reason in result["error"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"command": "no-such-program"}, "command: there is no program"),
        ({"command": "python3 worker.py"}, "give its arguments as a list"),
        ({"command": "data.hdf5"}, "is not executable"),
        ({"command": []}, "must not be empty"),
        ({"command": "sh", "module": "x"}, 'only the type "python"'),
        ({"command": "sh", "sources": "nowhere"}, "there is no file"),
    ],
)
def test_a_faulty_entry_is_refused(creg, data, keys, message):
    assert message in creg.refuses("run", creg.write_config(algorithms=[SCAN | keys]))
