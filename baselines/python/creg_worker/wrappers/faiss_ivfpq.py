"""Faiss's inverted file of 4-bit product codes, with fast scan and an exact rerank."""

from __future__ import annotations

from pathlib import Path

import faiss
import numpy as np

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Setting
from creg_worker.wrappers.faiss_common import FaissWrapper

SPEC = Spec(
    name="faiss-ivfpq",
    summary="Faiss's IndexIVFPQFastScan, reranked on float32",
    environment="faiss",
    build=(
        Parameter("clusters", 0, "inverted lists; 0 for twice the square root of the base's size"),
        Parameter("block", 2, "components that share four bits", 1, 64),
        Parameter("residual", False, "encode the difference from the centroid: finer and slower"),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(
        Parameter("probes", 48, "clusters to scan", 1),
        Parameter("rerank", 10.0, "candidates to rerank, as a multiple of k", 1, 10000),
    ),
)


class Index(FaissWrapper):
    quantised = True

    def prepare(self, vectors: Vectors) -> Vectors:
        vectors = super().prepare(vectors)
        missing = -self.base.dimension % self.parameters["block"]
        return np.pad(vectors, ((0, 0), (0, missing))) if missing else vectors

    def build(self, context: BuildContext) -> None:
        vectors = self.all_vectors()
        dimension = vectors.shape[1]
        blocks = dimension // self.parameters["block"]
        residual = "r" if self.parameters["residual"] else ""
        recipe = f"IVF{self.cluster_count('clusters')},PQ{blocks}x4fs{residual},RFlat"
        self._index = faiss.index_factory(dimension, recipe, self.faiss_metric)
        faiss.extract_index_ivf(self._index).cp.seed = self.seed
        self._index.train(vectors)
        self._index.add(vectors)

    def save(self, folder: Path) -> None:
        faiss.write_index(self._index, str(folder / "index"))

    def load(self, folder: Path) -> None:
        self._index = faiss.read_index(str(folder / "index"))

    def ladder(self, k: int) -> list[Setting]:
        return self._ladders()[0]

    def other_ladders(self, k: int) -> list[list[Setting]]:
        return self._ladders()[1:]

    def configure(self, setting: Setting, k: int) -> None:
        faiss.extract_index_ivf(self._index).nprobe = setting["probes"]
        self._index.k_factor = setting["rerank"]

    def search(self, queries: Vectors, k: int) -> Ids:
        return np.asarray(self._index.search(queries, k)[1])

    def _ladders(self) -> list[list[Setting]]:
        return ladders.probes_by_rerank(self.cluster_count("clusters"))
