"""Ant Group's VSAG: its HGraph, searched on codes and reranked."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyvsag

from creg_worker import ladders
from creg_worker.spec import Parameter, Spec
from creg_worker.vectors import Vectors
from creg_worker.wrapper import BuildContext, Ids, Problem, Setting, Wrapper, installed, padded

SPEC = Spec(
    name="vsag",
    summary="VSAG's HGraph, searched on codes and reranked",
    environment="vsag",
    build=(
        Parameter("degree", 32, "most edges of a vertex on the bottom layer", 4, 1024),
        Parameter("ef_construction", 200, "width of the beam while building", 1),
        Parameter(
            "codes",
            "sq8_uniform",
            "what it searches on; all but fp32 are reranked on float32",
            choices=("fp32", "fp16", "sq8", "sq8_uniform", "sq4_uniform", "rabitq"),
        ),
        Parameter("cosine_as", "l2", "what ranks unit vectors under cosine", choices=("ip", "l2")),
    ),
    search=(Parameter("ef", 100, "width of the search beam", 1),),
)


class Index(Wrapper):
    note = "Its wheel has no batch call, so each query also pays for a call from Python."

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.quantised = self.parameters["codes"] != "fp32"
        pyvsag.set_logger_off()

    def library(self) -> str:
        return installed("pyvsag")

    def build(self, context: BuildContext) -> None:
        self._index = self._empty()
        rows = np.arange(self.base.count, dtype=np.int64)
        self._index.build(self.all_vectors().ravel(), rows, self.base.count, self.base.dimension)

    def save(self, folder: Path) -> None:
        self._index.save(str(folder / "index"))

    def load(self, folder: Path) -> None:
        self._index = self._empty()
        self._index.load(str(folder / "index"))

    def ladder(self, k: int) -> list[Setting]:
        widest = min(self.base.count, max(1000, 100 * k))  # It refuses more.
        return [{"ef": ef} for ef in ladders.widths(k, widest)]

    def configure(self, setting: Setting, k: int) -> None:
        self._setting = json.dumps({"hgraph": {"ef_search": setting["ef"]}})

    def search(self, queries: Vectors, k: int) -> Ids:
        search, setting = self._index.knn_search, self._setting
        return padded([search(query, k, setting)[0] for query in queries], len(queries), k)

    def _empty(self) -> Any:
        options = {
            "dtype": "float32",
            "metric_type": "l2" if self.uses_l2 else "ip",
            "dim": self.base.dimension,
            "index_param": {
                "max_degree": self.parameters["degree"],
                "ef_construction": self.parameters["ef_construction"],
                "base_quantization_type": self.parameters["codes"],
                "use_reorder": self.quantised,
                "precise_quantization_type": "fp32",
                "build_thread_count": 1,
            },
        }
        return pyvsag.Index("hgraph", json.dumps(options))
