"""What the tests of installation share."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "python" / "examples" / "nearest.py"
# The last would make NumPy use instructions that an emulated CPU lacks.
OWN_VARIABLES = ("PYTHONPATH", "CREG_ROOT", "CREG_HARDWARE", "OPENBLAS_CORETYPE")


def run(*command, cwd, status=0, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in OWN_VARIABLES}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout if status == 0 else done.stderr


COMMIT = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()


def check_out(folder):
    run("git", "clone", "--no-hardlinks", "--no-checkout", ROOT, folder, cwd=ROOT)
    run("git", "checkout", COMMIT, cwd=folder)


def new_environment(folder, python=sys.executable):
    # In a repository of the user's, whose commit must not be taken for ours.
    run("git", "init", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "commit", "--allow-empty", "-m", "Start", cwd=folder)
    run(python, "-m", "venv", "venv", cwd=folder)
    return folder


def package_in(folder):
    (package,) = folder.glob("venv/lib/python*/site-packages/creg")
    return package


def run_study(folder, config, program="venv/bin/creg", **variables):
    out = folder / "out"
    shutil.rmtree(out, ignore_errors=True)
    cache = str(folder.parent / "cache")
    run(program, "run", config, "--out", out, cwd=folder, **{"CREG_CACHE": cache} | variables)
    assert (out / "report.html").stat().st_size > 0 and any((out / "figures").iterdir())
    results = json.loads((out / "results.json").read_text())
    runs = {one["algorithm"]: one for one in results["studies"][0]["runs"]}
    assert all(one["status"] == "ok" for one in runs.values())
    return results["provenance"], runs


def small_quickstart(folder, **keys):
    config = json.loads((ROOT / "configs/quickstart.json").read_text())
    config["datasets"] = [{"name": "part", "source": config["datasets"][0], "base_count": 1000}]
    config["definitions"]["crEG"]["build"]["refine_iterations"] = 200
    (folder / "small.json").write_text(
        json.dumps(config | dict(query_count=50, rounds=2, seconds_per_point=0.1) | keys)
    )
    return "small.json"


def assert_module_and_quickstart_work(folder, **variables):
    assert run("venv/bin/python", EXAMPLE, cwd=folder, **variables).startswith("[0 1 2] [")
    provenance, runs = run_study(folder, small_quickstart(folder), **variables)
    assert provenance["hardware_config"] == "wheel"
    assert max(point["recall"] for point in runs["crEG"]["points"]) >= 0.99
