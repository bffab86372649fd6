"""What is asked for, and the .npy file that answers it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

MAX_COLUMNS = 65536
_HEADER_BYTES = 128


class UnpackError(Exception):
    """A fault of the input. The message does not name the file."""


@dataclass(frozen=True)
class Source:
    path: Path
    format: str
    key: str
    columns: str
    usual_names: Sequence[str]


def quoted(value: object) -> str:
    """Text from a file, made short and harmless to a terminal."""
    text = json.dumps(value, default=str)
    return text if len(text) <= 44 else text[:40] + "..."


def listed(names: Sequence[str]) -> str:
    shown = [quoted(name) for name in names]
    return ", ".join(shown if len(shown) <= 8 else [*shown[:6], "...", shown[-1]])


class NpyOutput:
    """Takes blocks of rows. The header is written last, once their number is known."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._type: np.dtype[Any] | None = None
        self._columns = 0
        self.rows = 0
        file.write(bytes(_HEADER_BYTES))

    def append(self, block: NDArray[Any]) -> None:
        if self._type is None:
            self._type, self._columns = block.dtype, block.shape[1]
        if block.shape[1] != self._columns:
            raise UnpackError(
                f"row {self.rows} has {block.shape[1]} numbers, and the first has {self._columns}"
            )
        self._file.write(np.ascontiguousarray(block, self._type).tobytes())
        self.rows += len(block)

    def finish(self) -> None:
        if self._type is None or not self.rows:
            raise UnpackError("holds no vectors")
        self._file.seek(0)
        shape = (self.rows, self._columns)
        header = {"descr": self._type.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(self._file, header)
        assert self._file.tell() == _HEADER_BYTES
