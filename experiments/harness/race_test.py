"""How a race is timed, through the command. No test here depends on the machine being fast."""

import json
import os
import subprocess
import sys

import pytest

EG = {"name": "EG", "type": "creg", "build": {"degree": 6}, "search": {"eps": [0.3]}}
COPY = EG | {"name": "copy"}
PAIR = {"algorithms": [EG, COPY], "reference": "EG"}


def timing(creg, **keys):
    return creg.runs(**PAIR, **keys)["copy"]["timing"]


def test_a_race_says_why_it_ended(creg, data):
    fixed = timing(creg, rounds=3)
    assert (fixed["rounds"], fixed["stopped_by"]) == (3, "rounds")
    assert "The config asked for 3 rounds" in creg.last.stdout

    sharp = timing(creg, rounds=None, precision=0.5)
    assert (
        sharp["stopped_by"] == "precision" and sharp["rounds"] >= 8 and sharp["half_width"] <= 0.5
    )
    assert "The precision of 50% was reached" in creg.last.stdout

    blunt = timing(creg, rounds=4, precision=1e-6, time_limit_seconds=0.01)
    assert (blunt["rounds"], blunt["stopped_by"]) == (4, "time_limit")
    assert "The time limit was spent after 4 rounds" in creg.last.stdout


def test_every_round_has_new_processes_and_pairs_get_the_same_queries(creg, data):
    log = "open('log', 'a').write(f'{__name__[-1]} {os.getpid()} {v[0]}\\n')"
    query = f"{log}; time.sleep(0.001); return self.exact(v, k)"
    creg.runs("--no-report", algorithms=[creg.user_class(n, query=query) for n in "ab"], rounds=3)
    processes = {}
    for line in (creg.folder / "log").read_text().splitlines():
        name, process, value = line.split()
        processes.setdefault(name, {}).setdefault(process, set()).add(value)
    assert [len(own) for own in processes.values()] == [3, 3]
    assert list(processes["a"].values()) == list(processes["b"].values())


def test_an_index_too_slow_to_build_each_round_keeps_its_process_and_says_so(creg, data):
    slow = creg.user_class("slow", fit="time.sleep(0.3)")
    runs = creg.runs(algorithms=[slow, EG], time_limit_seconds=1)
    assert [run["timing"]["fresh_processes"] for run in runs.values()] == [False, True]
    assert "slow stayed in one process" in creg.last.stdout


def test_waiting_and_helper_threads_count_against_a_rival(creg, data):
    burn = "[*iter(lambda end=time.thread_time() + 0.002: time.thread_time() > end, True)]"
    helper = f"import threading; t = threading.Thread(target=lambda: {burn}); t.start(); t.join()"
    queries = {"sleeps": "time.sleep(0.002)", "delegates": helper}
    algorithms = [creg.user_class(n, query=f"{q}; return [0]") for n, q in queries.items()]
    for run in creg.runs("--no-report", algorithms=algorithms).values():
        assert max(run["points"][0]["qps_rounds"]) < 500


def test_a_rivals_background_thread_stands_still_during_the_turns_of_others(creg, data):
    beat = "[open('beats', 'a').write('.') for _ in iter(lambda: time.sleep(0.0002), 1)]"
    restless = f"import threading; threading.Thread(target=lambda: {beat}, daemon=True).start()"
    watch = (
        "size = os.path.getsize('beats'); time.sleep(0.002); "
        "assert os.path.getsize('beats') == size; return [0]"
    )
    algorithms = [creg.user_class("restless", fit=restless), creg.user_class("calm", query=watch)]
    (creg.folder / "beats").touch()
    assert creg.runs("--no-report", algorithms=algorithms)["calm"]["status"] == "ok"
    assert (creg.folder / "beats").stat().st_size > 0


@pytest.mark.skipif(not os.path.exists("/proc/self/schedstat"), reason="the kernel does not tell")
def test_a_busy_core_is_reported(lone_creg, data):
    creg, core = lone_creg, max(os.sched_getaffinity(0))
    spin = f"import os; os.sched_setaffinity(0, [{core}])\nwhile True: pass"
    hogs = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(3)]
    try:
        refined = {"type": "creg", "build": {"refine_iterations": 4000}, "search": {"eps": [0.3]}}
        scan = creg.user_class("scan", query="return [self.exact(v, k) for _ in range(9)][0]")
        runs = creg.runs(algorithms=[refined, scan], rounds=1)
    finally:
        for hog in hogs:
            hog.kill()
            hog.wait()
    assert runs["scan"]["timing"]["too_busy"] and runs["creg"]["build"]["too_busy"]
    for text in (creg.last.stderr, creg.last.stdout, (creg.folder / "out/report.html").read_text()):
        assert "machine is too busy" in text or "machine was too busy" in text


def test_every_graph_on_our_engine_is_swept_by_range_and_by_beam(creg, data):
    algorithms = [
        {"type": "creg", "build": {"degree": 6}},
        {"type": "nsg"},
        {"name": "ours", "type": "hnswlib", "build": {"engine": "creg"}},
        {"type": "hnswlib"},
    ]
    runs = creg.runs(algorithms=algorithms, seconds_per_point=0.2)
    knobs = [
        {key for point in run["points"] + run.get("beaten_points", []) for key in point["setting"]}
        for run in runs.values()
    ]
    assert knobs == [{"eps", "width"}, {"eps", "width"}, {"eps", "ef"}, {"ef"}]
    for run in runs.values():
        assert run["targets"][1]["distance_computations"] > 0
    assert runs["ours"]["targets"][1]["distance_ratio"] == 1  # The first hnswlib is the reference.
    assert (creg.folder / "out/figures/search_anns_k5_distances.pdf").exists()
    assert "Their ratio" in creg.last.stdout


def test_a_failed_search_is_an_error_and_not_a_low_recall(creg, data):
    """Squared, such a component overflows, so crEG refuses the query."""
    worker = creg.programs / "baselines/worker/creg_worker"
    base, queries, _ = data
    queries[3, 0] = 1e30
    for name, vectors in (("base", base), ("queries", queries)):
        shape = len(vectors).to_bytes(4, "little") + (12).to_bytes(4, "little")
        (creg.folder / name).write_bytes(shape + vectors.tobytes())
    opening = {"type": "creg", "metric": "l2", "seed": 0, "parameters": {}, "base_count": 400}
    limits = {"first": 0, "count": 9, "min_count": 9, "max_seconds": 0, "count_work": False}
    requests = [
        {"op": "open", "base": "base", **opening},
        {"op": "build", "index": "index"},
        {"op": "load", "index": "index", "explore": False},
        {"op": "pass", "k": 1, "setting": {}, "queries": "queries", "out": "ids", **limits},
    ]
    replies = subprocess.check_output(
        ["sh", "-c", '"$0" 3<&0 4>&1', worker],
        input="".join(json.dumps(request) + "\n" for request in requests),
        cwd=creg.folder,
        text=True,
    )
    last = json.loads(replies.splitlines()[-1])
    assert not last["ok"] and last["error"].startswith("query 3 failed: ")


def claim(measure, expect, **keys):
    part = {"title": "", "paper": "", "test": "ratio", "subject": "copy", "rivals": ["EG"]}
    return {"statement": measure, "parts": [part | {"measure": measure, "expect": expect} | keys]}


def test_a_build_that_a_claim_uses_is_repeated_once_for_all_runs(lone_creg, data):
    creg = lone_creg
    (creg.folder / "claims.json").write_text(
        json.dumps({"claims": [claim("build_speed", {"above": 0})]})
    )
    algorithms = [EG, COPY | {"build": {"degree": 6, "refine_iterations": 9}}, {"type": "scan"}]
    runs = creg.runs(algorithms=algorithms, claims="claims.json")
    first, later, scan = (run["build"] for run in runs.values())
    assert "seconds_repeats" not in scan and len(set(first["seconds_repeats"])) == 3
    assert first["seconds_low"] < first["seconds"] < first["seconds_high"]
    assert all(map(float.__gt__, later["seconds_repeats"], first["seconds_repeats"]))
    assert "single measurement" not in (creg.folder / "out/tables/claims.md").read_text()

    again = creg.runs(algorithms=algorithms, build_repeats=4)["EG"]["build"]["seconds_repeats"]
    assert len(again) == 4 and (again[:3] == first["seconds_repeats"] or first["too_busy"])


def test_required_claims_set_the_exit_status(creg, data):
    def run(*claims, status):
        (creg.folder / "claims.json").write_text(json.dumps({"claims": claims}))
        creg.runs("--require-claims", "--no-report", claims="claims.json", **PAIR, status=status)
        return creg.last.stderr

    holding = claim("distance_computations", {"at_most": 1}, recall=0.5)
    run(holding, status=0)
    failing = claim("distance_computations", {"below": 1}, recall=0.5)
    assert "2. does not hold" in run(holding, failing, status=1)
    assert "1. not measured" in run(claim("file_bytes", {"above": 0}, subject="absent"), status=1)
    assert "has none" in creg.refuses("run", creg.write_config(), "--require-claims")


def test_the_cpu_is_recorded_beyond_its_name(creg, data):
    provenance = creg.run(creg.write_config(algorithms=[EG]), "--no-report")["provenance"]
    with open("/proc/cpuinfo") as file:
        facts = dict(map(str.strip, line.split(":", 1)) for line in iter(file.readline, "\n"))
    assert (provenance["cpu_family"], provenance["cpu_model"], provenance["cpu_flags"]) == (
        int(facts["cpu family"]),
        int(facts["model"]),
        facts["flags"],
    )
