"""What the NGT types share: building an ONNG."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import ngtpy

from creg_worker.wrapper import BuildContext, Wrapper, installed

INDEX = "onng"  # Within the index's folder.
_INPUT_GRAPH = "anng"


@contextlib.contextmanager
def _inside(folder: Path) -> Iterator[None]:
    before = Path.cwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


class NgtWrapper(Wrapper):
    cosine_as = "l2"  # NGT's own cosine refuses a zero vector.
    note = "NGT's wheel is compiled without AVX, and is slower than a build for this CPU."

    def library(self) -> str:
        return installed("ngt")

    def build_onng(self, context: BuildContext) -> None:
        # NGT pastes paths into shell commands, so it sees only names of ours.
        with _inside(context.folder):
            for leftover in (_INPUT_GRAPH, INDEX):
                shutil.rmtree(leftover, ignore_errors=True)
            self._build_input_graph(context)
            optimizer = ngtpy.Optimizer(self.parameters["outdegree"], self.parameters["indegree"])
            optimizer.set_processing_modes(
                search_parameter_optimization=False,
                prefetch_parameter_optimization=False,
                accuracy_table_generation=False,
            )
            optimizer.execute(_INPUT_GRAPH, INDEX)
            shutil.rmtree(_INPUT_GRAPH)

    def save(self, folder: Path) -> None:
        """NGT builds on disk."""

    def _build_input_graph(self, context: BuildContext) -> None:
        ngtpy.create(
            _INPUT_GRAPH,
            self.base.dimension,
            edge_size_for_creation=self.parameters["edges"],
            edge_size_for_search=0,  # All of them.
            distance_type="L2",
        )
        index = ngtpy.Index(_INPUT_GRAPH)
        for _, vectors in self.blocks(lambda fraction: context.progress(0.8 * fraction)):
            index.batch_insert(vectors, num_threads=1)
        index.save()
        index.close()
