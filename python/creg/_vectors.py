"""Turns the vectors that callers bring into arrays that the library can read, and back."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The library reads these as they are. Everything else is converted to float32.
_NATIVE = {np.dtype(name) for name in ("float32", "float16", "int8", "uint8")}
_PACKED_BITS = "p"
_VALUES_PER_BLOCK = 1 << 19

VectorsLike = ArrayLike | Iterator[ArrayLike]


@dataclass(frozen=True)
class VectorType:
    """What one index takes for a vector."""

    dim: int
    dtype: str
    bits: bool

    def native(self, given: ArrayLike) -> tuple[NDArray[Any], str]:
        """A contiguous vector or rows of them, copied only if need be, and their kind."""
        array = np.asarray(given)
        if _is_column_of_vectors(array):
            array = _stacked(array, array[0], 0)
        if array.dtype.kind not in "fiub":
            raise TypeError(f"vectors must hold real numbers, not {array.dtype}")
        if array.shape == (0,):
            array = array.reshape(0, self.dim)
        if array.ndim not in (1, 2):
            raise ValueError(
                f"expected the shape ({self.dim},) or (rows, {self.dim}), not {array.shape}"
            )
        if self.bits and self._is_packed(array):
            return self._packed(array), _PACKED_BITS
        if array.shape[-1] != self.dim:
            raise ValueError(
                f"the vectors have {array.shape[-1]} dimensions, and the index has {self.dim}"
            )
        if not (array.dtype in _NATIVE and array.flags.c_contiguous and array.flags.aligned):
            with np.errstate(over="ignore"):  # The library refuses the infinity, and names its row.
                array = array.astype(np.float32, order="C")
        return array, array.dtype.char

    def blocks(self, given: VectorsLike) -> Iterator[tuple[NDArray[Any], str]]:
        """The same as blocks of rows, none empty, so that no whole copy is ever made."""
        for part in given if isinstance(given, Iterator) else [given]:
            array = np.asarray(part)
            column = _is_column_of_vectors(array)
            if array.size == 0 or not (column or array.ndim == 2):
                rows, kind = self.native(array)
                if rows.size:
                    yield rows.reshape(1, -1), kind
                continue
            step = max(1, _VALUES_PER_BLOCK // self.dim)
            for first in range(0, len(array), step):
                block = array[first : first + step]
                yield self.native(_stacked(block, array[0], first) if column else block)

    def as_stored(self, vectors: NDArray[np.float32]) -> NDArray[Any]:
        if self.bits:
            return np.packbits(vectors != 0, axis=-1)
        return vectors.astype(self.dtype, copy=False)

    def _is_packed(self, array: NDArray[Any]) -> bool:
        width = (self.dim + 7) // 8
        if array.dtype.kind in "iu" and array.shape[-1] == width:
            return self.dim > 1 or array.dtype == np.uint8
        if array.shape[-1] != self.dim or (array.dtype == np.uint8 and array.max(initial=0) > 1):
            raise ValueError(
                f"under hamming, dim counts bits: a vector is {width} packed bytes or {self.dim} "
                f"booleans, not {array.shape[-1]} of {array.dtype}"
            )
        return False

    def _packed(self, array: NDArray[Any]) -> NDArray[np.uint8]:
        if array.itemsize > 1 and array.size and not 0 <= array.min() <= array.max() <= 255:
            raise ValueError("packed bits must be bytes, from 0 to 255")
        packed = np.ascontiguousarray(array, np.uint8)
        if np.any(packed[..., -1] & (1 << -self.dim % 8) - 1):
            raise ValueError(f"a bit beyond the first {self.dim} is set; pack them by np.packbits")
        return packed


def _is_column_of_vectors(array: NDArray[Any]) -> bool:
    """Whether it has a vector in each cell, as a column of pandas or Arrow gives them."""
    return array.dtype.kind == "O" and array.ndim == 1 and any(np.ndim(cell) for cell in array)


def _stacked(cells: NDArray[Any], model: Any, first_row: int) -> NDArray[Any]:
    for row, cell in enumerate(cells, first_row):
        if np.ndim(cell) != 1:
            raise ValueError(f"row {row} holds no vector, but {cell!r:.60}")
        if len(cell) != len(model):
            raise ValueError(f"row {row} has {len(cell)} values, and row 0 has {len(model)}")
    return np.array(cells.tolist())
