"""Runs a study for the gate."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from creg_tools.gate.checks import GateError
from creg_tools.report.json_input import InputError
from creg_tools.report.results import Results, load


def run_study(creg: Path, config: Path, flags: Sequence[str] = ()) -> Results:
    """Builds every index anew. A run that fails is among the results."""
    with tempfile.TemporaryDirectory(prefix="creg-gate-") as out:
        command = [str(creg), "run", str(config.absolute()), f"--out={out}"]
        done = subprocess.run(
            [*command, "--rebuild", "--no-report", *flags],
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        path = Path(out, "results.json")
        if done.returncode in (0, 1) and path.exists() and (results := load(path)).complete:
            return results
    complaint = done.stderr.rpartition("creg: ")[2].strip() or "the study was killed"
    raise (InputError if done.returncode == 2 else GateError)(complaint)
