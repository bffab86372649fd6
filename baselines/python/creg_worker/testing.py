"""For tests: a driver of real worker processes, and seeded data with float64 truth."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_worker.vectors import Vectors

ROOT = Path(__file__).resolve().parents[3]
Message = dict[str, Any]


class Refused(Exception):
    """The worker answered with an error."""


class Dataset:
    def __init__(self, folder: Path, base: Vectors, queries: Vectors) -> None:
        self.folder, self.base, self.queries = folder, base, queries
        for name, vectors in (("base", base), ("queries", queries)):
            header = np.array(vectors.shape, np.uint32).tobytes()
            (folder / f"{name}.fbin").write_bytes(header + vectors.astype(np.float32).tobytes())

    @staticmethod
    def seeded(folder: Path, rows: int = 600, dimension: int = 40, offset: float = 0) -> Dataset:
        """Of varied lengths, so that the metrics disagree, and with one zero vector."""
        random = np.random.default_rng(4)
        points = random.normal(size=(rows + 50, 12)) @ random.normal(size=(12, dimension)) + offset
        vectors = (points * random.uniform(0.7, 1.4, size=(rows + 50, 1))).astype(np.float32)
        vectors[7] = 0
        return Dataset(folder, vectors[:rows], vectors[rows:])

    def distances(self, metric: str, queries: Vectors) -> NDArray[np.float64]:
        base, points = self.base.astype(np.float64), queries.astype(np.float64)
        if metric == "cosine":  # The query's length changes no ranking.
            base /= np.maximum(np.linalg.norm(base, axis=1, keepdims=True), 1e-300)
        products = points @ base.T
        return np.asarray((base**2).sum(axis=1) - 2 * products if metric != "ip" else -products)

    def nearest(self, metric: str, k: int) -> NDArray[np.intp]:
        return np.argsort(self.distances(metric, self.queries), axis=1)[:, :k]


def recall(ids: NDArray[Any], truth: NDArray[Any]) -> float:
    hits = sum(len(set(found) & set(true)) for found, true in zip(ids, truth, strict=True))
    return hits / truth.size


class Worker:
    """Runs in a pinned environment, or else in this interpreter, as with the "python" key."""

    def __init__(self, data: Dataset, environment: str = "", flags: Sequence[str] = ()) -> None:
        self._data = data
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        launcher = [str(ROOT / "tools" / "python"), environment] if environment else []
        command = [sys.executable, *launcher, *flags, "-m", "creg_worker"]
        threads = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
            env={**os.environ, **threads, "PYTHONPATH": str(ROOT / "baselines" / "python")},
        )

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        if failure:
            self._process.kill()
        self._process.communicate(timeout=60)
        with self._log:
            assert failure or self._process.returncode == 0, self.log()

    def log(self) -> str:
        return os.pread(self._log.fileno(), 1 << 20, 0).decode(errors="replace")

    def ask(self, op: str, **fields: Any) -> Message:
        assert self._process.stdin and self._process.stdout
        print(json.dumps({"op": op, **fields}), file=self._process.stdin, flush=True)
        for line in self._process.stdout:
            reply: Message = json.loads(line)
            if "progress" in reply:
                assert 0 <= reply["progress"] <= 1
            elif reply["ok"]:
                return reply
            else:
                raise Refused(reply["error"])
        raise AssertionError(f"exit status {self._process.wait()}: {self.log()[-3000:]}")

    def open(self, type_name: str, metric: str = "l2", **fields: Any) -> Message:
        request = {
            "type": type_name,
            "metric": metric,
            "seed": 2**63 + 5,
            "parameters": {},
            "base": str(self._data.folder / "base.fbin"),
            "base_count": len(self._data.base),
        }
        return self.ask("open", **{**request, **fields})

    def build(self, index: Path | None = None, graph: Path | None = None) -> Message:
        return self.ask(
            "build", index=index and str(index), graph=graph and str(graph), start_from=None
        )

    def search(self, k: int, setting: Message, **fields: Any) -> tuple[NDArray[np.int64], Message]:
        out = self._data.folder / "ids"
        request = {
            "k": k,
            "setting": setting,
            "queries": str(self._data.folder / "queries.fbin"),
            "first": 0,
            "count": len(self._data.queries),
            "min_count": 1,
            "max_seconds": 1000,
            "count_work": False,
            "out": str(out),
        }
        reply = self.ask("pass", **{**request, **fields})
        return np.fromfile(out, np.int64).reshape(reply["count"], k), reply
