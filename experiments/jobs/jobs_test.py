"""The plan, the cache and resuming, through the command."""

import os
import shutil
import subprocess
import time

EG = {"name": "EG", "type": "creg", "build": {"degree": 6}, "search": {"eps": [0.1]}}
CREG = EG | {"name": "crEG, refined", "build": {"degree": 6, "refine_iterations": 50}}
SCAN = {"name": "exact", "type": "scan", "search": {"fraction": [1]}}
TWO_SETS = [{"path": "data.hdf5"}, {"name": "part", "path": "data.hdf5", "base_count": 200}]


def plan(creg, *flags):
    """(kind, state, the start of what) for each job."""
    lines = creg("run", "study.json", "--out", "out", "--dry-run", *flags).stdout.splitlines()
    return [(line[:8].strip(), line[9:20].strip(), line[21:]) for line in lines[:-1]]


def states(creg, kind, *flags):
    return [state for found, state, _ in plan(creg, *flags) if found == kind]


def run(creg, *flags, status=0):
    results = creg.run("study.json", "--no-report", *flags, status=status)
    return [run for study in results["studies"] for run in study["runs"]]


def indexes(creg):
    return sorted(path.name for path in creg.cache.glob("indexes/*"))


def test_studies_share_builds_and_a_dry_run_shows_what_is_cached(lone_creg, data):
    creg = lone_creg
    studies = [{"algorithms": [CREG]}, {"study": "exploration", "algorithms": [EG, CREG]}]
    creg.write_config(studies=studies, budgets=[50], explorations=20)
    jobs = plan(creg)
    kinds = ["prepare", "build", "build", "measure", "measure", "report"]
    assert [kind for kind, _, _ in jobs] == kinds
    assert [state for _, state, _ in jobs[1:]] == ["to do"] * 5
    assert "from crEG, refined (earlier stage)" in jobs[2][2]
    assert not indexes(creg) and not (creg.folder / "out").exists()

    first = run(creg)
    assert len(indexes(creg)) == 2
    assert first[2]["points"][0]["setting"] == {"budget": 50}
    assert first[0]["build"] == first[2]["build"] and first[0]["cpu"] == first[0]["build"]["cpu"]
    assert states(creg, "build") + states(creg, "measure") == ["cached"] * 4
    assert states(creg, "build", "--rebuild") == states(creg, "measure", "--remeasure")
    assert states(creg, "build", "--rebuild") == ["to do"] * 2

    kept, again = run(creg)[0], run(creg, "--remeasure")[0]
    assert kept["cached"] and kept["points"] == first[0]["points"]
    assert not again["cached"] and again["build"]["cached"] and again["points"] != kept["points"]


def test_a_dry_run_downloads_nothing(lone_creg):
    shown = lone_creg("run", lone_creg.root / "configs/paper/all.json", "--dry-run").stdout
    assert "prepare  to do       sift1m" in shown and "NSG on sift1m (1000000 vectors)" in shown
    assert not lone_creg.cache.exists() and "hours of building" in shown


def test_a_dry_run_adds_up_the_estimates_of_what_is_left(lone_creg, data):
    def costing(minutes, building, searching):
        return {"estimate": dict(build_minutes=minutes, build_mb=building, search_mb=searching)}

    refined = EG | {"name": "crEG", "build": EG["build"] | {"refine_iterations": 10}}
    algorithms = [EG | costing(60, 1500, 1000), refined | costing(90, 1500, 1200)]
    lone_creg.write_config(algorithms=algorithms, time_limit_seconds=600, build_repeats=2)
    shown = lone_creg("run", "study.json", "--dry-run").stdout
    assert shown.endswith("3.0 hours of building, 0.5 of racing, and 2.2 GB of memory.\n")
    lone_creg.write_config(algorithms=[EG | {"estimate": {"build_minutes": 1}}])
    assert "build_mb" in lone_creg.refuses("run", "study.json", "--dry-run")


def test_each_part_of_the_key_counts(lone_creg, data):
    creg = lone_creg
    creg.write_config(algorithms=[EG])
    run(creg)
    for change in (
        {"seed": 1},
        {"algorithms": [EG | {"build": {"degree": 8}}]},
        {"datasets": [{"path": "data.hdf5", "metric": "cosine"}]},
        {"datasets": [{"path": "data.hdf5", "base_count": 399}]},
    ):
        creg.write_config(**{"algorithms": [EG], **change})
        assert states(creg, "build") == ["to do"], change
    for change in ({"rounds": 3}, {"k": 4}, {"algorithms": [EG | {"search": {"eps": [0.2]}}]}):
        creg.write_config(**{"algorithms": [EG], **change})
        assert states(creg, "build") + states(creg, "measure") == ["cached", "to do"], change


def test_changed_code_outdates_its_indexes_alone_and_prune_removes_them(lone_creg, data, tmp_path):
    creg = lone_creg
    for part in ("baselines/python", "tools", "configs"):
        shutil.copytree(creg.root / part, tmp_path / "root" / part)
    creg.root = tmp_path / "root"
    rival = {"type": "hnswlib-py", "search": {"ef": [10]}}
    creg.write_config(algorithms=[EG, rival])
    run(creg)
    with open(creg.root / "baselines/python/creg_worker/wrappers/hnswlib_py.py", "a") as source:
        source.write("CHANGED = True\n")
    assert states(creg, "build") + states(creg, "measure") == ["cached", "to do", "to do"]
    assert "outdated  hnswlib-py on data (400 vectors)" in creg("cache").stdout

    ours, _ = both = indexes(creg)
    assert "Would remove 1 " in creg("cache", "prune", "--dry-run").stdout and indexes(creg) == both
    creg("cache", "prune", "--older-than", "2")
    assert indexes(creg) == [ours]
    os.utime(creg.cache / "indexes" / ours, (0, time.time() - 3 * 86400))
    creg("cache", "prune", "--older-than", "2")
    assert not indexes(creg)


def test_a_worker_with_other_code_reuses_no_index(lone_creg, data, tmp_path, monkeypatch):
    creg = lone_creg
    built = creg.programs
    for program in ("experiments/creg", "baselines/worker/creg_worker"):
        (tmp_path / program).parent.mkdir(parents=True)
        shutil.copy(built / program, tmp_path / program)
    monkeypatch.setenv("CREG_BINARY", str(tmp_path / "experiments/creg"))
    creg.write_config(algorithms=[EG, SCAN])
    run(creg)

    worker = tmp_path / "baselines/worker/creg_worker"
    lines = subprocess.check_output([worker, "--code-digests"]).splitlines()
    digests = {name: digest for digest, name in map(bytes.split, lines)}
    assert len(set(digests.values())) == len(digests) >= 8
    changed = worker.read_bytes().replace(digests[b"scan"], b"0" * 16)
    worker.unlink()
    worker.write_bytes(changed)
    worker.chmod(0o755)
    assert states(creg, "build") == ["cached", "to do"]


def test_only_picks_datasets_and_algorithms(creg, data):
    creg.write_config(datasets=TWO_SETS, algorithms=[EG, CREG, SCAN], reference="exact")

    def picked(*flags):
        return [(one["dataset"], one["algorithm"]) for one in run(creg, *flags)]

    assert picked("--only", "part,scan") == [("part", "exact")]
    assert picked("--only", CREG["name"], "--only", "data")[1:] == [("data", CREG["name"])]
    assert 'did you mean "part"' in creg.refuses("run", "study.json", "--only", "prat")


def blocking_class(creg):
    """Its build on the smaller dataset waits for the file `go`."""
    wait = "len(X) == 200 and open('waiting', 'w') and any(iter(lambda: os.path.exists('go'), 2))"
    return creg.user_class("mine", fit=wait)


def test_a_killed_run_loses_only_the_job_in_hand(lone_creg, data):
    creg = lone_creg
    creg.write_config(datasets=TWO_SETS, algorithms=[EG, blocking_class(creg), SCAN])
    with creg.start("run", "study.json", "--out", "out") as process:
        try:
            creg.wait_until((creg.folder / "waiting").exists)
            assert "Removed 0 indexes" in creg("cache", "prune", "--all").stdout
        finally:
            process.kill()
    before = creg.results()
    assert before["unfinished_races"] == 1
    assert states(creg, "build") == ["cached", "cached", "cached", "to do"]

    (creg.folder / "go").touch()
    after = run(creg)
    assert [one["points"] for one in after[:3]] == [
        one["points"] for one in before["studies"][0]["runs"]
    ]
    assert [one["build"]["cached"] for one in after[3:]] == [True, False, False]
    assert "unfinished_races" not in creg.results() and not list(creg.cache.glob("scratch/*"))
    assert states(creg, "measure") == ["to do"] * 2, "no key covers what a user's class imports"


def test_runs_killed_at_any_moment_end_with_the_same_counts(lone_creg, creg, data):
    creg.write_config(datasets=TWO_SETS, algorithms=[EG, CREG, SCAN], k=[5, 10])
    for step in range(12):
        with lone_creg.start("run", "study.json", "--out", "out", "--no-report") as process:
            time.sleep(0.01 * 1.4**step)
            process.kill()

    def counts(runs):
        return [(p["recall"], p["distance_computations"]) for one in runs for p in one["points"]]

    assert counts(run(lone_creg)) == counts(run(creg, "--remeasure"))


def test_two_runs_share_a_cache_and_build_each_index_once(lone_creg, data):
    creg = lone_creg
    creg.write_config(algorithms=[CREG | {"build": {"degree": 6, "refine_iterations": 20000}}])
    both = [creg.start("run", "study.json", "--out", out, "--no-report") for out in "ab"]
    for process in both:
        _, complaints = process.communicate()
        assert process.returncode == 0, complaints
    a, b = (creg.results(out)["studies"][0]["runs"][0]["build"] for out in "ab")
    assert a["seconds"] == b["seconds"] and (a["cached"] or b["cached"])


def test_a_job_over_its_time_limit_fails_alone_and_is_tried_again(creg, data):
    endless = EG | {"name": "endless", "build": {"degree": 6, "refine_iterations": 10**9}}
    creg.write_config(algorithms=[endless, EG], job_timeout_seconds=2)
    failed, sound = run(creg, status=1)
    assert "its job took more than 2 s" in failed["error"] and sound["status"] == "ok"
    assert states(creg, "build") + states(creg, "measure") == ["cached", "to do", "to do"]


def test_a_slow_algorithm_does_not_use_up_its_rivals_time(creg, data):
    slow = creg.user_class("slow", query="time.sleep(0.05); return [0]")
    creg.write_config(algorithms=[EG, slow], job_timeout_seconds=3)
    assert [one["status"] for one in run(creg, status=1)] == ["ok", "failed"]


def test_a_shared_build_gets_the_loosest_limit(lone_creg, data):
    lone_creg.write_config(algorithms=[CREG], studies=[{"memory_limit_mb": 1}, {"name": "free"}])
    assert [one["status"] for one in run(lone_creg, status=1)] == ["failed", "ok"]


def test_a_killed_rebuild_goes_on_without_its_flag(lone_creg, data):
    creg = lone_creg
    creg.write_config(datasets=TWO_SETS, algorithms=[blocking_class(creg), EG])
    run(creg, "--only", "EG")
    with creg.start("run", "study.json", "--out", "out", "--rebuild") as process:
        try:
            creg.wait_until((creg.folder / "waiting").exists)
        finally:
            process.kill()
    assert states(creg, "build") == ["cached", "to do"]


def test_an_export_that_has_gone_is_made_again(creg, data):
    creg.write_config(algorithms=[EG], k=[5, 6])
    for _ in range(2):
        run(creg, "--export-ann-benchmarks")
        assert len(list(creg.folder.glob("out/ann-benchmarks/**/*.hdf5"))) == 2
        shutil.rmtree(creg.folder / "out/ann-benchmarks")
