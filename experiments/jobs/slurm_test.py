"""`creg run --executor slurm` against a real slurmctld and slurmd."""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EG = {"name": "EG", "type": "creg", "build": {"degree": 6}, "search": {"eps": [0, 0.2]}}
CREG = EG | {"name": "crEG", "build": {"degree": 6, "refine_iterations": 100}}
HNSW = {"type": "hnswlib", "build": {"M": 4}, "search": {"ef": [5, 20]}}
ODD_FOLDER = "out $(touch x) %j 'a'"


@pytest.fixture(scope="module")
def cluster():
    # Not pytest's folder, whose path may be too long for a socket.
    with (
        tempfile.TemporaryDirectory(prefix="slurm-") as folder,
        subprocess.Popen([ROOT / "tools" / "local_slurm", folder]) as daemons,
    ):
        try:
            while not Path(folder, "ready").exists():
                assert daemons.poll() is None
                time.sleep(0.1)
            yield {"SLURM_CONF": f"{folder}/slurm.conf"}
        finally:
            daemons.terminate()


@pytest.fixture
def slurm(cluster, lone_creg):
    lone_creg.variables = cluster

    def ask(*command):
        return subprocess.check_output(command, env=os.environ | cluster, text=True)

    yield ask
    ask("scancel", "--partition=bench")


def submit(creg, *flags, out="out", status=0):
    return creg("run", "study.json", "--executor", "slurm", "--out", out, *flags, status=status)


def job_ids(done):
    return re.search("as the jobs (.*)", done.stdout)[1].split()


def counts(results):
    return [
        (run["dataset"], run["algorithm"], run["k"], run["graph"], run["build"]["file_bytes"])
        + tuple((p["recall"], p["distance_computations"], p["hops"]) for p in run["points"])
        for run in results["studies"][0]["runs"]
    ]


def test_it_listens_on_loopback_alone(cluster):
    ports = re.findall(r"Port=(\d+)", Path(cluster["SLURM_CONF"]).read_text())
    sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    listening = [fields[1].split(":") for fields in sockets if fields[3] == "0A"]
    ours = [address for address, port in listening if str(int(port, 16)) in ports]
    assert len(ours) == 2 and all(address.endswith("7F") for address in ours)


def test_the_jobs_are_as_asked_and_give_the_local_counts(slurm, lone_creg, creg, data):
    creg.write_config(
        datasets=[{"path": "data.hdf5"}, {"name": "a;b", "path": "data.hdf5", "base_count": 200}],
        k=[5, 10],
        algorithms=[EG, CREG, HNSW],
        slurm={
            "partition": "bench",
            "constraint": "local",
            "memory_mb": 900,
            "time_minutes": 7,
            "options": ["--hold"],
        },
    )
    ids = job_ids(submit(lone_creg, out=ODD_FOLDER))
    array, first, second, report = (slurm("scontrol", "show", "job", one) for one in ids)
    for job in (array, first, second, report):
        for fact in ("Partition=bench", "Features=local", "MinMemoryNode=900M", "Limit=00:07:00"):
            assert fact in job
    assert "ArrayTaskId=0-3" in array, "EG and crEG are one task"
    assert "OverSubscribe=NO" in first and "OverSubscribe=NO" in second
    assert re.findall(r"afterany:([\d_]+)", second) == [f"{ids[0]}_2", f"{ids[0]}_3"]
    assert re.findall(r"afterany:(\d+)", report) == ids[:3]
    assert "still in the queue" in submit(lone_creg, out=ODD_FOLDER + "/").stdout
    assert "other work" in submit(lone_creg, "--only", "EG", out=ODD_FOLDER, status=2).stderr

    slurm("scontrol", "release", ",".join(ids))
    assert "QPS at 0.99" in submit(lone_creg, "--wait", out=ODD_FOLDER).stdout
    results = creg.results(ODD_FOLDER)
    assert counts(results) == counts(creg.run("study.json", "--no-report"))
    assert (creg.folder / ODD_FOLDER / "report.html").exists()
    for run in results["studies"][0]["runs"]:
        assert run["cpu"] == run["build"]["cpu"] and run["cpu"] in Path("/proc/cpuinfo").read_text()
        assert not run["build"]["cached"]


def test_what_slurm_kills_is_submitted_again(slurm, lone_creg, data):
    creg = lone_creg
    creg.write_config(algorithms=[EG, HNSW], slurm={"options": ["--hold"]})
    creg.run("study.json", "--no-report")  # Its indexes must not pass for the rebuilt ones.
    array, *others = job_ids(submit(creg, "--rebuild"))
    slurm("scancel", f"{array}_1")
    slurm("scontrol", "release", ",".join([f"{array}_0", *others]))

    def held():
        queue = slurm("squeue", "--noheader", "--format=%F %r").splitlines()
        return [line.split()[0] for line in queue if "JobHeld" in line]

    creg.wait_until(lambda: len(held()) == 3)
    ours, theirs = creg.results()["studies"][0]["runs"]
    assert ours["status"] == "ok" and "build job did not finish" in theirs["error"]
    slurm("scontrol", "release", ",".join(held()))
    submit(creg, "--wait")
    assert [run["status"] for run in creg.results()["studies"][0]["runs"]] == ["ok", "ok"]
    assert [log.name for log in creg.folder.glob("out/jobs/build*.try2.log")] == [
        "build-0-0.try2.log"
    ]


def test_a_build_that_fails_for_good_gives_its_reason(slurm, lone_creg, data):
    endless = EG | {"name": "endless", "build": {"degree": 6, "refine_iterations": 10**9}}
    lone_creg.write_config(algorithms=[endless], job_timeout_seconds=1, slurm={"retries": 0})
    assert "its job took more than 1 s" in submit(lone_creg, "--wait", status=1).stdout


def test_a_job_refuses_a_plan_that_has_changed(slurm, lone_creg, data):
    lone_creg.write_config(algorithms=[EG], slurm={"options": ["--hold"]})
    submit(lone_creg)
    lone_creg.write_config(algorithms=[CREG])
    assert "has changed since" in lone_creg.refuses("job", "out", "report")


def test_what_slurm_refuses_is_said_and_leaves_no_job(slurm, lone_creg, data):
    lone_creg.write_config(slurm={"partition": "nowhere"})
    assert "nvalid partition" in submit(lone_creg, status=1).stderr
    assert slurm("squeue", "--noheader", "--states=PD") == ""
