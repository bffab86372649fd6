"""Times batch search from Python against C++ programs, on one index file, in alternating turns."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Literal

import h5py
import numpy as np
from numpy.typing import NDArray

import creg

CODES: list[Literal["none", "auto"]] = ["none", "auto"]


def time_python(path: Path, queries: NDArray[np.float32], k: int, eps: float) -> tuple[float, int]:
    # Loaded for each turn, as in C++, since where its pages land changes the speed.
    index = creg.Index.load(path)
    index.search(queries, k, eps)
    start = time.process_time()
    ids, _ = index.search(queries, k, eps)
    return time.process_time() - start, int(ids.sum())


def time_cpp(timer: str, path: Path, queries: Path, k: int, eps: float) -> tuple[float, int]:
    seconds, id_sum = subprocess.check_output([timer, path, queries, str(k), str(eps)]).split()
    return float(seconds), int(id_sum)


def race(
    codes: str, path: Path, queries: NDArray[np.float32], arguments: argparse.Namespace
) -> None:
    query_file = path.with_name("queries")
    queries.tofile(query_file)
    seconds: dict[str, list[float]] = {name: [] for name in ["Python", *arguments.timers]}
    id_sums = set()
    for turn in range(arguments.rounds):
        for name in list(seconds)[:: -1 if turn % 2 else 1]:
            taken, id_sum = (
                time_python(path, queries, arguments.k, arguments.eps)
                if name == "Python"
                else time_cpp(name, path, query_file, arguments.k, arguments.eps)
            )
            seconds[name].append(taken)
            id_sums.add(id_sum)
    ours = seconds.pop("Python")
    for name, theirs in seconds.items():
        line = {
            "codes": codes,
            "kernels": creg.simd_level(),
            "timer": name,
            "qps": round(len(queries) / statistics.median(ours)),
            "share_quartiles": np.quantile(np.divide(theirs, ours), [0.25, 0.5, 0.75])
            .round(3)
            .tolist(),
            "ids_agree": len(id_sums) == 1,
        }
        print(json.dumps(line), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", help="an HDF5 file in the layout of ann-benchmarks")
    parser.add_argument("timers", nargs="+", help="builds of //python/benchmark:search_timer")
    parser.add_argument("--k", type=int, default=10)
    parser.add_argument("--eps", type=float, default=0.1)
    parser.add_argument("--rounds", type=int, default=21)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    with h5py.File(arguments.dataset) as file:
        base, queries = file["train"][:], file["test"][:1000].astype(np.float32)
        metric = str(np.array(file.attrs["distance"], dtype=str))
    with tempfile.TemporaryDirectory() as folder:
        for codes in CODES:
            index = creg.Index(base.shape[1], metric, codes=codes)
            index.add(base)
            index.save(path := Path(folder, "index.creg"))
            race(codes, path, queries, arguments)


if __name__ == "__main__":
    main()
