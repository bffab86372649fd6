"""Checks the re-implemented NSG and NN-descent against Faiss's, on one thread.

Prints lines of JSON. Exits with 1 if our NSG needs over 10% more work than Faiss's at recall
0.99, or if our NN-descent, under the same rules, falls short of the graph recall of Faiss's.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import faiss
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ids = NDArray[np.int64]

SAMPLE = 1000  # Queries, and vertices whose neighbours are checked.
TARGET_RECALL = 0.99
ALLOWED_RATIO = 1.1
DEGREE = 32
WIDTHS = sorted({round(10 * 1.15**step) for step in range(40)})


@dataclass(frozen=True)
class Probe:
    """The compiled baselines, at work on one set of vectors."""

    binary: Path
    folder: Path
    base: Floats
    queries: Floats

    def __post_init__(self) -> None:
        for name, rows in (("base", self.base), ("queries", self.queries)):
            header = np.array(rows.shape, np.uint32).tobytes()
            (self.folder / name).write_bytes(header + rows.tobytes())

    def run(self, action: str, kind: str, *rest: object) -> list[str]:
        common = [self.folder / "base", len(self.base), self.folder / "index"]
        command = [str(word) for word in (self.binary.absolute(), action, kind, *common, *rest)]
        return subprocess.check_output(command, text=True).splitlines()

    def build(self, kind: str, settings: dict[str, int]) -> None:
        self.run("build", kind, *(f"{name}={value}" for name, value in settings.items()))

    def lists(self) -> list[Ids]:
        """The neighbour lists in the index file; see baselines/graph/index_file.cc."""
        words = np.fromfile(self.folder / "index", np.uint32, offset=16 + self.base.nbytes)
        lists, start = [], 0
        for _ in range(len(self.base)):
            end = start + 1 + int(words[start])
            lists.append(words[start + 1 : end].astype(np.int64))
            start = end
        return lists

    def adopt(self, lists: list[Ids], entries: Ids) -> None:
        """Writes someone else's graph as the index file."""
        size, dimension = self.base.shape
        words = np.concatenate([np.append(len(row), row) for row in (*lists, entries)])
        header = np.array([size, 0, dimension, 0], np.uint32).tobytes()
        content = header + self.base.tobytes() + words.astype(np.uint32).tobytes()
        (self.folder / "index").write_bytes(content)

    def work_at_target(self, truth: Ids) -> tuple[float, float]:
        """Distances and hops per query at the target recall, between the widths around it."""
        k = truth.shape[1]
        points = []
        for width in WIDTHS:
            lines = self.run("search", "nsg", self.folder / "queries", len(truth), k, width)
            table = np.loadtxt(lines, np.int64, ndmin=2)
            points.append((recall(list(table[:, 2:]), truth), *table[:, :2].mean(axis=0)))
            if points[-1][0] >= TARGET_RECALL:
                recalls, distances, hops = zip(*points[-2:], strict=True)
                return (
                    float(np.interp(TARGET_RECALL, recalls, distances)),
                    float(np.interp(TARGET_RECALL, recalls, hops)),
                )
        sys.exit(f"no width up to {WIDTHS[-1]} reaches recall {TARGET_RECALL}")


def cpu_seconds() -> float:
    """Of this process and its children."""
    return sum(os.times()[:4])


def nearest(base: Floats, queries: Floats, k: int, *, skip_own_row: bool = False) -> Ids:
    """Brute force in float64."""
    rows = base.astype(np.float64)
    distances = (rows * rows).sum(axis=1) - 2 * queries.astype(np.float64) @ rows.T
    if skip_own_row:
        np.fill_diagonal(distances, np.inf)
    return np.argpartition(distances, k, axis=1)[:, :k]


def recall(found: list[Ids], truth: Ids) -> float:
    k = truth.shape[1]
    hits = sum(len(set(row[:k]) & set(true)) for row, true in zip(found, truth, strict=False))
    return hits / truth.size


def report(method: str, program: str, **figures: float) -> None:
    rounded = {name: round(value, 4) for name, value in figures.items()}
    print(json.dumps({"method": method, "program": program, **rounded}), flush=True)


def compare_nsg(probe: Probe) -> bool:
    """Both graphs are searched by our traversal, from the same kind of seeds."""
    truth = nearest(probe.base, probe.queries, 10)

    def measure(name: str) -> tuple[float, float]:
        distances, hops = probe.work_at_target(truth)
        degree = np.mean([len(row) for row in probe.lists()])
        report("NSG", name, mean_degree=float(degree), distances=distances, hops=hops)
        return distances, hops

    index = faiss.IndexNSGFlat(probe.base.shape[1], DEGREE)
    index.build_type = 0  # From the exact nearest-neighbour graph: its best case.
    index.add(probe.base)
    graph = index.nsg.get_final_graph()
    table = faiss.rev_swig_ptr(graph.data, graph.N * graph.K).reshape(graph.N, graph.K)
    lists = [row[row >= 0].astype(np.int64) for row in table]
    probe.adopt(lists, np.append(lists[index.nsg.enterpoint], index.nsg.enterpoint))
    theirs = measure("Faiss")

    settings = {"degree": DEGREE, "build_width": index.nsg.L, "candidates": index.nsg.C}
    probe.build("nsg", settings | {"knn_neighbors": index.GK, "knn_pool": index.nndescent_L})
    ours = measure("ours")
    return all(a <= ALLOWED_RATIO * b for a, b in zip(ours, theirs, strict=True))


def compare_nn_descent(probe: Probe) -> bool:
    """Faiss follows EFANNA's rules. kGraph's stop early by design, so are shown but not judged."""
    truth = nearest(probe.base, probe.base[:SAMPLE], DEGREE, skip_own_row=True)

    def measure(name: str, lists: list[Ids], seconds: float) -> float:
        graph_recall = recall(lists, truth)
        report("NN-descent", name, graph_recall=graph_recall, cpu_seconds=seconds)
        return graph_recall

    index = faiss.IndexNNDescentFlat(probe.base.shape[1], DEGREE)
    start = cpu_seconds()
    index.add(probe.base)
    seconds = cpu_seconds() - start
    descent = index.nndescent
    table = faiss.vector_to_array(descent.final_graph).reshape(-1, DEGREE)
    theirs = measure("Faiss", list(table), seconds)

    settings = {
        "knn_neighbors": DEGREE,
        "knn_pool": descent.L,
        "knn_rounds": descent.iter,
        "knn_sample": descent.S,
        "knn_reverse": descent.R,
    }
    ours = {}
    for kind, more in (("efanna", {}), ("kgraph", {"knn_target_recall": 1, "min_degree": DEGREE})):
        start = cpu_seconds()
        probe.build(kind, settings | more)
        seconds = cpu_seconds() - start
        ours[kind] = measure(f"ours, `{kind}` rules", probe.lists(), seconds)
    return ours["efanna"] >= theirs


def read_fbin(path: Path, count: int, *, normalise: bool) -> Floats:
    size, dimension = (int(value) for value in np.fromfile(path, np.uint32, 2))
    rows = np.fromfile(path, np.float32, min(size, count) * dimension, offset=8)
    rows = rows.reshape(-1, dimension)
    if normalise:
        faiss.normalize_L2(rows)
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("probe", type=Path, help="the binary //baselines/comparison:probe")
    parser.add_argument("base", type=Path, help="an .fbin file")
    parser.add_argument("queries", type=Path, help="an .fbin file")
    parser.add_argument("--rows", type=int, default=20000, help="how much of the base to use")
    parser.add_argument("--cosine", action="store_true", help="normalise all vectors")
    arguments = parser.parse_args()

    faiss.omp_set_num_threads(1)
    base = read_fbin(arguments.base, arguments.rows, normalise=arguments.cosine)
    queries = read_fbin(arguments.queries, SAMPLE, normalise=arguments.cosine)
    with tempfile.TemporaryDirectory() as folder:
        probe = Probe(arguments.probe, Path(folder), base, queries)
        nsg_holds = compare_nsg(probe)
        return 0 if compare_nn_descent(probe) and nsg_holds else 1


if __name__ == "__main__":
    sys.exit(main())
