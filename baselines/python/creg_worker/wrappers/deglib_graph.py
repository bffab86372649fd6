"""deglib, the library of the paper's authors: EG, and crEG once it is refined."""

from __future__ import annotations

import math
import time
import timeit
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import deglib
import numpy as np
from deglib.builder import GraphBuilder, OptimizationTarget
from deglib.cpu import InstructionSet
from numpy.typing import NDArray

from creg_worker import ladders
from creg_worker.errors import WorkerError
from creg_worker.replacer import Replacer, Rows
from creg_worker.retuning import retune_until_lucky
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import (
    BuildContext,
    Ids,
    Problem,
    Setting,
    installed,
    pinned_instruction_set,
)

SPEC = Spec(
    name="deglib",
    summary="the paper's authors' own library: EG, or crEG with refine_iterations",
    environment="deglib",
    build=(
        Parameter("degree", 30, "edges of every vertex; even", 4, 126),
        Parameter(
            "scheme",
            "D",
            "D suits low intrinsic dimension, C high, and streaming a changing set",
            choices=("C", "D", "streaming"),
        ),
        Parameter("k_ext", 60, "candidates for a new vertex; more than the degree", 5, 255),
        Parameter("eps_ext", 0.1, "search range for a new vertex", 0, 100),
        Parameter("refine_iterations", 0, "runs of the paper's Algorithm 5 after the build"),
        Parameter("k_opt", 30, "candidates for a swap of edges", 1, 255),
        Parameter("eps_opt", 0.001, "search range for a swap of edges", 0, 100),
        Parameter("i_opt", 5, "swaps in one attempt to improve an edge", 1, 255),
        Parameter("presort", False, "first sort the vectors, to store near ones near each other"),
        Parameter("prune", False, "at the end, drop the edges that fail the MRNG check"),
        Parameter(
            "codes",
            "none",
            "search on bytes, with one range or one for each dimension, then rerank",
            choices=("none", "8bit", "8bit-per-dimension"),
        ),
        Parameter("cosine_as", "ip", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(
        Parameter("eps", 0.1, "how far beyond the k-th result it searches", -0.99, 0.99),
        Parameter("ef", 0, "if not 0, the width of a beam search to run in place of eps"),
        Parameter("rerank", 1.5, "with codes: candidates to rerank, as a multiple of k", 1, 100),
        Parameter("budget", 0, "if not 0, the distance computations that end an exploration"),
    ),
    stages=("codes", "prune", "refine_iterations"),
)

_SCHEMES = {
    "C": OptimizationTarget.HighLID,
    "D": OptimizationTarget.LowLID,
    "streaming": OptimizationTarget.StreamingData,
}
# With avx512 it chooses for itself, since it has two levels of that.
_INSTRUCTIONS = {"scalar": InstructionSet.Scalar, "avx2": InstructionSet.AVX2}
_REFINEMENT_STEP = 1000
_BLOCK_ROWS = 1024
_SPARE = (0.3, 0.05, 1.0)  # Candidates to rerank beyond k + 1, as a share of k.
_FLOAT16_MAX = 65504
_PROBE_QUERIES = 200
_PROBE_WIDTH = 100


class Index(Replacer):
    explores = True
    threaded = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.quantised = self.parameters["codes"] != "none"
        self._lossless = False
        self._replaced = 0
        if self.parameters["degree"] % 2:
            raise WorkerError("degree must be even")
        if self.parameters["k_ext"] <= self.parameters["degree"]:
            raise WorkerError("k_ext must be more than the degree")

    def library(self) -> str:
        return f"{installed('deglib')} ({self._space('FP32').get_instruction().name})"

    def resume(self, folder: Path) -> None:
        self._graph = deglib.load_mutable_graph(folder / "graph")
        if self.parameters["presort"]:
            self._order = np.load(folder / "order.npy")

    def build(self, context: BuildContext) -> None:
        if context.resumed and self.quantised:
            return  # The codes are made while loading.
        if not context.resumed:
            self._extend(context.progress)
        if self.parameters["refine_iterations"] and not (
            context.resumed and self.parameters["prune"]
        ):
            self._refine(context)
        if self.parameters["prune"]:
            deglib.optimization.prune_non_rng_edges(self._graph, num_threads=1)

    def replace(self, removed: Rows, added: Rows, vectors: Vectors) -> None:
        if self.parameters["prune"]:
            raise WorkerError("deglib cannot remove from a pruned graph")
        seed = (self.seed + 1 + self._replaced) % 2**31
        builder = self._builder(seed, tries=0, repair=True)
        for row in removed.tolist():
            builder.remove_entry(row)
        builder.build()

        order = np.arange(len(added))
        if self.parameters["presort"]:
            order = deglib.optimization.presort(vectors, self._space("FP32"), threads=1)
        builder = self._builder(seed, tries=0)
        for first in range(0, len(order), _BLOCK_ROWS):  # It copies what waits to be added.
            block = order[first : first + _BLOCK_ROWS]
            builder.add_entry(added[block], vectors[block])
            builder.build()

        # As much refinement per added vector as the build had.
        done = self._replaced * self.parameters["refine_iterations"] // self.base.count
        self._replaced += len(added)
        due = self._replaced * self.parameters["refine_iterations"] // self.base.count
        if due > done:
            self._builder(seed, tries=due - done).build()

    def neighbors(self) -> Iterable[Iterable[int]]:
        for row in range(self.base.count):  # A pruned edge leads back to its own vertex.
            yield [other for other in self._graph.get_neighbors(row) if other != row]

    def save(self, folder: Path) -> None:
        self._graph.save_graph(folder / "graph")
        if self.parameters["presort"]:
            np.save(folder / "order.npy", self._order)

    def load(self, folder: Path) -> None:
        self._graph = deglib.load_readonly_graph(folder / "graph")
        order = np.load(folder / "order.npy") if self.parameters["presort"] else None
        self._slots = None if order is None else np.argsort(order).astype(np.uint32)
        reranking: tuple[Any, ...] = ()
        if self.quantised:
            reranking = self._quantise()
        elif pinned_instruction_set() in _INSTRUCTIONS:
            self._graph = self._graph.to_readonly(self._space("FP32"))
        self._searcher = deglib.search.create_searcher(self._graph, *reranking)
        # Chooses entry vertices and times its ways of prefetching. Every query scores all the
        # entries, so its default of 256 suits only a large base.
        entries = min(256, math.isqrt(self.base.count) // 4 + 1)
        self._searcher.optimize(entries, seed=self.seed, num_threads=1)
        self._retune(deglib.search.create_searcher(self._graph, *reranking), entries)

    def ladder(self, k: int) -> list[Setting]:
        return self._ladders(k)[0]

    def other_ladders(self, k: int) -> list[list[Setting]]:
        return self._ladders(k)[1:]

    def exploration_ladder(self, k: int) -> list[Setting]:
        # Its authors sweep the budget at eps 0, where the search soon ends by itself.
        return [
            {"budget": budget, "eps": round(min(0.99, 0.1 * math.log2(max(1, budget / k / 4))), 3)}
            for budget in ladders.widths(k, self.base.count)
        ]

    def configure(self, setting: Setting, k: int) -> None:
        self._setting = setting

    def search(self, queries: Vectors, k: int) -> Ids:
        effort = self._setting["ef"] or self._setting["eps"]
        rerank = self._setting["rerank"] if self.quantised else 1
        found = self._searcher.search(queries, k, effort, rerank, threads=self.threads)
        if 0 < self._setting["ef"] < k:
            # A beam this narrow may meet fewer than k vertices, and leaves the rest uninitialised.
            found[found >= self.base.count] = np.iinfo(np.uint32).max
        return _signed(found, len(queries))

    def explore(self, vertices: NDArray[np.uint32], queries: Vectors, k: int) -> Ids:
        options = {
            "eps": self._setting["eps"],
            "max_distance_computation_count": self._setting["budget"],
            "threads": 1,
            "return_distances": False,
        }
        if np.array_equal(vertices[:, 0], vertices[:, 1]):
            found = self._graph.explore(vertices[:, 0], k, include_entry=False, **options)
            return _signed(found, len(vertices))
        # Its explore() starts at the query. Any other seed takes a search for each query.
        if self.quantised:
            queries = self._quantiser.quantize(queries, num_threads=1)
        ids = np.full((len(vertices), k), -1, np.int32)
        for target, query, (row, seed) in zip(ids, queries, vertices.tolist(), strict=True):
            self._graph.set_entry_vertex_indices(
                [seed if self._slots is None else self._slots[seed]]
            )
            found = self._graph.search(query, k=min(k + 1, self.base.count), **options)
            others = found[found != row][:k].view(np.int32)
            target[: len(others)] = others
        return ids

    def _ladders(self, k: int) -> list[list[Setting]]:
        """Its range search and its beam search, on codes each at several depths of rerank."""
        efforts: list[list[Setting]] = [
            [{"eps": eps} for eps in ladders.margins(-0.3, 0.99)],
            [{"ef": ef} for ef in ladders.widths(max(1, k // 5), self.base.count)],
        ]
        if not self.quantised:
            return efforts
        depths = [1.0] if self._lossless else [round(1 + spare + 1 / k, 2) for spare in _SPARE]
        return [[one | {"rerank": depth} for one in rungs] for depth in depths for rungs in efforts]

    def _space(self, storage: str) -> Any:
        metric = deglib.Metric[f"{storage}_{'L2' if self.uses_l2 else 'InnerProduct'}"]
        instructions = _INSTRUCTIONS.get(pinned_instruction_set(), InstructionSet.Auto)
        return deglib.FloatSpace.create(self.base.dimension, metric, instructions)

    def _builder(self, seed: int, tries: int, repair: bool = False) -> Any:
        """With `repair`, it tries to improve the edges that a removal makes."""
        builder = GraphBuilder(
            self._graph,
            seed=seed,
            optimization_target=_SCHEMES[self.parameters["scheme"]],
            extend_k=self.parameters["k_ext"],
            extend_eps=self.parameters["eps_ext"],
            improve_k=self.parameters["k_opt"] if tries or repair else 0,
            improve_eps=self.parameters["eps_opt"],
            max_path_length=self.parameters["i_opt"],
            improve_tries=tries,
        )
        builder.set_thread_count(1)
        return builder

    def _extend(self, progress: Callable[[float], None]) -> None:
        space = self._space("FP32")
        self._graph = deglib.create_empty(self.base.count, space, self.parameters["degree"])
        builder = self._builder(self.seed, tries=0)
        blocks = self.blocks(progress)
        if self.parameters["presort"]:
            self._order = deglib.optimization.presort(self.all_vectors(), space, threads=1)
            blocks = self._sorted_blocks(progress)
        for rows, vectors in blocks:
            builder.add_entry(rows, vectors)
            builder.build()

    def _refine(self, context: BuildContext) -> None:
        iterations = self.parameters["refine_iterations"]
        start = time.perf_counter()
        for done in range(0, iterations, _REFINEMENT_STEP):
            # With nothing to add, a build makes its tries and ends. A try is Algorithm 5.
            tries = min(_REFINEMENT_STEP, iterations - done)
            self._builder(self.seed + 1 + done // _REFINEMENT_STEP, tries).build()
            context.progress((done + tries) / iterations)
        context.details["refine_seconds"] = time.perf_counter() - start

    def _sorted_blocks(
        self, progress: Callable[[float], None]
    ) -> Iterator[tuple[NDArray[np.uint32], Vectors]]:
        for first in range(0, self.base.count, _BLOCK_ROWS):
            rows = self._order[first : first + _BLOCK_ROWS]
            yield rows, self.prepare(self.base.gather(rows))
            progress((first + len(rows)) / self.base.count)

    def _retune(self, spare_searcher: Any, entries: int) -> None:
        """One tuning in three can be a fifth slower than the rest. The prefetching belongs to the
        graph and the entries to the searcher, so a spare one tunes again without clustering."""
        rows = np.linspace(0, self.base.count - 1, _PROBE_QUERIES).astype(np.uint32)
        queries = self.prepare(self.base.gather(rows))

        def probe() -> None:
            self._searcher.search(queries, 1, _PROBE_WIDTH, 1, threads=1)

        retune_until_lucky(
            lambda: spare_searcher.optimize(entries, n_iter=1, sample_size=entries, num_threads=1),
            lambda: min(timeit.repeat(probe, number=1, repeat=2)),
        )

    def _quantise(self) -> tuple[Any, ...]:
        """Swaps the graph's vectors for codes, and gives what a searcher needs to rerank.

        It cannot save codes, so this is part of loading.
        """
        vectors = self.all_vectors()
        storage = "Uint8" if self.uses_l2 else "Int8"
        ranges = "" if self.parameters["codes"] == "8bit" else "PerDim"
        self._quantiser = getattr(deglib.optimization, f"ScalarQuantizer{storage}{ranges}")()
        self._quantiser.fit(vectors)
        codes = self._quantiser.quantize(vectors, num_threads=1)
        self._lossless = np.array_equal(codes, vectors)
        self._graph = self._graph.to_readonly(self._space(storage), codes)
        # Its authors rerank from float16.
        fits = max(vectors.max(), -vectors.min()) <= _FLOAT16_MAX
        self._originals = deglib.distances.floats_to_fp16(vectors) if fits else vectors
        space = self._space("FP16" if fits else "FP32")
        return self._quantiser, space, self._originals


def _signed(ids: NDArray[np.uint32], count: int) -> Ids:
    """It pads with the largest uint32, and drops the first axis for a single query."""
    return ids.view(np.int32).reshape(count, -1)
