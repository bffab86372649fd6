"""Long work in another Python environment, cut into pieces that survive an interruption.

`compute` runs in the recipe and `serve` in the worker, whose environment has NumPy but no h5py.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_tools import environments
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job
from creg_tools.datasets.progress import Progress

Transform = Callable[[Any], NDArray[Any]]


def compute(
    job: Job, inputs: list[Any], *, environment: str, worker: str, label: str, unit: str
) -> NDArray[Any]:
    """Has the module `worker` turn each input into rows, and returns them all in order."""
    outputs = [job.work / f"piece-{index}.npy" for index in range(len(inputs))]
    pending = [
        (item, str(path)) for item, path in zip(inputs, outputs, strict=True) if not path.exists()
    ]
    if pending:
        plan = job.work / "plan.json"
        plan.write_text(json.dumps({"recipe": job.description.recipe, "pending": pending}))
        command = [
            str(environments.ensure(environment)),
            str(environments.RUN_MODULE),
            worker,
            str(plan),
        ]
        with Progress(label, len(inputs), unit, done=len(inputs) - len(pending)) as progress:
            _run(command, job.work / "worker.log", progress)
    return np.concatenate([np.load(path) for path in outputs])


def _run(command: list[str], log: Path, progress: Progress) -> None:
    # The worker finds its module through the PYTHONPATH that tools/python set. It gets one thread,
    # since more may add up a matrix product in another order.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with (
        log.open("wb") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, env=environment) as worker,
    ):
        assert worker.stdout is not None
        try:
            for _ in worker.stdout:
                progress.advance(1)
        except BaseException:
            worker.kill()
            raise
    if worker.returncode != 0:
        last_line = "".join(log.read_text(errors="replace").strip().splitlines()[-1:])
        raise DatasetError(
            f"the recipe's worker ended with status {worker.returncode}: "
            f"{last_line or 'no message'} (see {log})"
        )


def serve(prepare: Callable[[dict[str, Any]], Transform]) -> None:
    """A worker's main. `prepare` takes the recipe's parameters."""
    plan = json.loads(Path(sys.argv[1]).read_text())
    transform = prepare(plan["recipe"])
    for item, output in plan["pending"]:
        rows = transform(item)
        with open(f"{output}.{os.getpid()}", "wb") as file:
            np.save(file, rows)
            file.flush()
            os.fsync(file.fileno())
        os.replace(file.name, output)
        print("done", flush=True)
