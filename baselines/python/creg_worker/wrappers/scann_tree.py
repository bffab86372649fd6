"""Google's ScaNN: a partition, anisotropic product codes, and a rerank."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import scann

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting, Wrapper, installed

SPEC = Spec(
    name="scann",
    summary="Google's ScaNN: leaves of 4-bit product codes, reranked on float32",
    environment="scann",
    build=(
        Parameter("leaves", 0, "parts of the base; 0 for twice the square root of the base's size"),
        Parameter("block", 2, "components that share four bits", 1, 64),
        Parameter(
            "threshold", 0.2, "of its anisotropic loss under cosine; 0 for the plain loss", 0, 1
        ),
        Parameter("soar", 0.0, "if not 0, SOAR's lambda for a second leaf; not under L2"),
        Parameter("cosine_as", "ip", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(
        Parameter("probes", 48, "leaves to scan", 1),
        Parameter("rerank", 10.0, "candidates to rerank, as a multiple of k", 1, 10000),
    ),
)

_TRAINING_ROWS = 250_000  # As in its authors' example.


class Index(Wrapper):
    quantised = True
    threaded = True

    def library(self) -> str:
        return installed("scann")

    def build(self, context: BuildContext) -> None:
        given, by_product = self.parameters, not self.uses_l2
        measure = "dot_product" if by_product else "squared_l2"
        # Both counts of results are set again by every search.
        builder = scann.scann_ops_pybind.builder(self.all_vectors(), 10, measure).reorder(100)
        builder.set_n_training_threads(1)
        builder.tree(
            self.cluster_count("leaves"),
            num_leaves_to_search=1,
            training_sample_size=_TRAINING_ROWS,
            min_partition_size=1,
            spherical=by_product and self.metric == "cosine",
            quantize_centroids=True,
            soar_lambda=given["soar"] if by_product and given["soar"] else None,
        )
        # The threshold is a product with a unit vector, so it means nothing for other lengths.
        anisotropic = by_product and self.metric == "cosine" and given["threshold"]
        builder.score_ah(given["block"], given["threshold"] if anisotropic else math.nan)
        self._searcher = builder.build()

    def save(self, folder: Path) -> None:
        self._searcher.serialize(str(folder), relative_path=True)

    def load(self, folder: Path) -> None:
        self._searcher = scann.scann_ops_pybind.load_searcher(str(folder))
        if self.threads > 1:
            self._searcher.set_num_threads(self.threads)

    def ladder(self, k: int) -> list[Setting]:
        return self._ladders()[0]

    def other_ladders(self, k: int) -> list[list[Setting]]:
        return self._ladders()[1:]

    def configure(self, setting: Setting, k: int) -> None:
        self._candidates = round(setting["rerank"] * k)
        self._probes = min(setting["probes"], self.cluster_count("leaves"))

    def search(self, queries: Vectors, k: int) -> Ids:
        arguments = queries, k, self._candidates, self._probes
        if self.threads > 1:
            share = math.ceil(len(queries) / self.threads)
            ids, distances = self._searcher.search_batched_parallel(*arguments, share)
        else:
            ids, distances = self._searcher.search_batched(*arguments)
        # It pads a short answer with row 0, at a distance that is not a number.
        return np.where(np.isnan(distances), -1, ids.view(np.int32))

    def _ladders(self) -> list[list[Setting]]:
        return ladders.probes_by_rerank(self.cluster_count("leaves"))
