"""`creg regress` and `creg compare` on real indexes."""

import json
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

EG = {"name": "<EG|", "type": "creg", "build": {"degree": 8}, "search": {"eps": [0, 0.1]}}
OWN = ("--config", "study.json", "--references", "references.json")


def test_references_are_written_kept_and_broken(creg, data):
    creg.write_config(algorithms=[EG])
    assert "references.json: cannot be read" in creg.refuses("regress", *OWN)
    creg("regress", *OWN, "--update")
    assert "Passed: 0 of 4" in creg("regress", *OWN).stdout

    creg.write_config(algorithms=[EG | {"build": {"degree": 8, "check_mrng": False}}])
    done = creg("regress", *OWN, "--junit", "x/gate.xml", "--markdown", "gate.md", status=1)
    assert "regress --config=study.json --references=references.json --update`" in done.stdout
    failed = ElementTree.parse(creg.folder / "x/gate.xml").findall(".//testcase[failure]")
    assert "neighbour distance" in [case.get("name") for case in failed]
    assert failed[0].get("classname") == "data, search k=5: <EG|"
    assert "\\<EG\\|" in (creg.folder / "gate.md").read_text()


def test_a_users_class_is_gated_on_speed_and_on_recall(creg, data):
    def waiting(name, seconds, answer="self.exact(v, k)"):
        return creg.user_class(name, query=f"time.sleep({seconds}); return {answer}")

    def gate(baseline, candidate, *flags, status):
        names = "--baseline", baseline, "--candidate", candidate
        return creg("regress", "--config", "study.json", *names, *flags, status=status)

    algorithms = [waiting("old", 0.001), waiting("slow, new", 0.02), waiting("wrong", 0, "[0]")]
    unused = creg.user_class("unused", fit="1 / 0")
    creg.write_config(algorithms=[*algorithms, unused], seconds_per_point=0.2, time_limit_seconds=3)
    slow = gate("old", "slow, new", status=1).stdout
    assert ": QPS near 0.99: " in slow and "--baseline=old '--candidate=slow, new'" in slow
    assert ": recall: 1 became" in gate("old", "wrong", status=1).stdout
    assert "Passed" in gate("slow, new", "old", "--tolerance", "0.1", status=0).stdout
    assert 'did you mean "old"' in gate("olf", "wrong", status=2).stderr
    assert "--tolerance is a share" in gate("old", "wrong", "--tolerance=3", status=2).stderr
    assert "go together" in creg.refuses("regress", "--baseline", "old")


def test_compare_passes_a_copy_and_fails_a_worse_graph(creg, data):
    for out, degree in (("a", 8), ("-b", 4)):
        creg.write_config(algorithms=[EG | {"build": {"degree": degree}}])
        creg("run", "study.json", f"--out={out}", "--no-report")
    assert "Passed" in creg("compare", "a", "a").stdout
    shown = creg("compare", "a", "-b", status=1).stdout
    assert "degree of <EG| differs: 8 in A, 4 in B" in shown and "<EG|: recall: " in shown
    assert "nowhere/results.json: cannot be read" in creg.refuses("compare", "a", "nowhere")


@pytest.fixture
def checkout(lone_creg, tmp_path):
    """A repository of one commit, and a `bazel` that builds by copying the present worker."""
    worker = lone_creg.programs / "baselines/worker/creg_worker"
    root = tmp_path / "root"
    for part in ("baselines/python", "baselines/worker", "configs", "tools"):
        shutil.copytree(lone_creg.root / part, root / part)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], [*identity, "commit", "-m", "Start"]):
        subprocess.run(["git", *words], cwd=root, check=True, capture_output=True)
    bazel = tmp_path / "bin" / "bazel"
    bazel.parent.mkdir()
    bazel.write_text(
        '#!/bin/sh\ntest -f baselines/worker/BUILD && echo >>"$BUILDS" &&\n'
        'install -D "$WORKER" bazel-bin/baselines/worker/creg_worker\n'
    )
    bazel.chmod(0o755)
    lone_creg.root = root
    lone_creg.variables = {
        "CREG_BAZEL": str(bazel),
        "WORKER": str(worker),
        "BUILDS": str(tmp_path / "builds"),
    }
    return lone_creg


def test_against_builds_the_commit_once_and_races_it(checkout, data):
    creg = checkout
    assert 'no commit "--all"' in creg.refuses("regress", "--against=--all")
    creg.write_config(algorithms=[EG], time_limit_seconds=0.1, build_repeats=2)
    for _ in range(2):  # The verdict hangs on a clock.
        done = creg("regress", "--against", "HEAD", "--config", "study.json", status=None)
        assert "QPS near" in done.stdout and "build time" in done.stdout, done.stderr
    assert (creg.folder / "builds").read_text() == "\n"


def test_the_other_worker_runs_the_twin_with_its_own_defaults(checkout, data):
    creg = checkout
    spy = creg.folder / "spy"
    spy.write_text('#!/bin/bash\nread -r line <&3\necho "$line" >request\nexit 7\n')
    spy.chmod(0o755)
    ours, twin = creg.runs(
        "--other-worker", "spy", "--no-report", algorithms=[EG], status=1
    ).values()
    assert ours["status"] == "ok" and "status 7" in twin["error"]
    assert json.loads((creg.folder / "request").read_text())["parameters"] == {"degree": 8}
