"""What the Faiss types share."""

from __future__ import annotations

from typing import Any

import faiss
import numpy as np
from numpy.typing import NDArray

from creg_worker.wrapper import Problem, Wrapper, installed, pinned_instruction_set

# With avx512 Faiss chooses for itself, since it has several levels of that.
_LEVELS = {"scalar": faiss.SIMDLevel_NONE, "avx2": faiss.SIMDLevel_AVX2}


def bitmap_selector(mask: NDArray[np.bool_]) -> Any:
    """Faiss's Python constructor keeps the bits alive."""
    return faiss.IDSelectorBitmap(np.packbits(mask, bitorder="little"))


class FaissWrapper(Wrapper):
    threaded = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        faiss.omp_set_num_threads(self.threads)
        if pinned_instruction_set() in _LEVELS:
            faiss.SIMDConfig.set_level(_LEVELS[pinned_instruction_set()])
        self.faiss_metric = faiss.METRIC_L2 if self.uses_l2 else faiss.METRIC_INNER_PRODUCT

    def library(self) -> str:
        return f"{installed('faiss-cpu')} ({faiss.SIMDConfig.get_level_name()})"
