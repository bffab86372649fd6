"""Files of several arrays under names: NumPy's .npz, and safetensors."""

import contextlib
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from creg_tools.unpack.output import NpyOutput, Source, UnpackError, listed, quoted

FORMATS = ("npz", "safetensors")
_BLOCK_VALUES = 1 << 22


@dataclass(frozen=True)
class _Array:
    shape: tuple[int, ...]
    numeric: bool
    read: Callable[[], Any]  # Gives something whose rows can be sliced.


@contextlib.contextmanager
def _npz(source: Source) -> Iterator[dict[str, _Array]]:
    def describe(archive: zipfile.ZipFile, member: str) -> _Array:
        with archive.open(member) as file:
            first_version = np.lib.format.read_magic(file) == (1, 0)
            formats = np.lib.format
            read = formats.read_array_header_1_0 if first_version else formats.read_array_header_2_0
            shape, _, kind = read(file)
        return _Array(shape, kind.kind in "fiu", lambda: formats.read_array(archive.open(member)))

    try:
        with zipfile.ZipFile(source.path) as archive:
            members = [name for name in archive.namelist() if name.endswith(".npy")]
            if "indptr.npy" in members:
                raise UnpackError("holds a sparse matrix; save it dense, with toarray()")
            yield {name.removesuffix(".npy"): describe(archive, name) for name in members}
    except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError) as error:
        raise UnpackError(f"is not a readable .npz file: {error}") from None


@contextlib.contextmanager
def _safetensors(source: Source) -> Iterator[dict[str, _Array]]:
    import ml_dtypes  # noqa: F401 (it teaches NumPy bfloat16)
    import safetensors

    def describe(tensor: Any) -> _Array:
        numeric = tensor.get_dtype() != "BOOL" and not tensor.get_dtype().startswith(("F8", "C"))
        return _Array(tuple(tensor.get_shape()), numeric, lambda: tensor)

    try:
        with safetensors.safe_open(source.path, "numpy") as file:
            yield {name: describe(file.get_slice(name)) for name in file.keys()}  # noqa: SIM118
    except safetensors.SafetensorError as error:
        raise UnpackError(f"is not a readable safetensors file: {error}") from None


def _open(source: Source) -> contextlib.AbstractContextManager[dict[str, _Array]]:
    return _npz(source) if source.format == "npz" else _safetensors(source)


def _wanted(source: Source, arrays: dict[str, _Array]) -> str | None:
    names = [source.key] if source.key else source.usual_names
    return next((name for name in names if name in arrays), None)


def holds(source: Source) -> bool:
    with _open(source) as arrays:
        return _wanted(source, arrays) is not None


def unpack(source: Source, output: NpyOutput) -> str:
    with _open(source) as arrays:
        matrices = [name for name, one in arrays.items() if len(one.shape) == 2 and one.numeric]
        name = _wanted(source, arrays)
        if name is None and not source.key and len(matrices) == 1:
            name = matrices[0]
        if name is None:
            wanted = " or ".join(map(quoted, [source.key] if source.key else source.usual_names))
            held = f"{listed(list(arrays))}; name one as the key" if arrays else "none"
            raise UnpackError(f"has no array {wanted}; it holds {held}")
        if name not in matrices:
            raise UnpackError(f"{quoted(name)} is no matrix of numbers: {arrays[name].shape}")
        (rows, columns), values = arrays[name].shape, arrays[name].read()
        step = max(1, _BLOCK_VALUES // max(1, columns))
        for first in range(0, rows if columns else 0, step):
            block = values[first : min(first + step, rows)]
            output.append(block if block.dtype.kind in "fiu" else block.astype(np.float32))
    return f"took the array {quoted(name)}"
