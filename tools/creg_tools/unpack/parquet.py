"""Parquet, with the vector as a list in one column or spread over many."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet
from numpy.typing import NDArray

from creg_tools.unpack.columns import Kind, vector_columns
from creg_tools.unpack.json_rows import numbers_in
from creg_tools.unpack.output import NpyOutput, Source, UnpackError, quoted

_BATCH_ROWS = 2048


def _is_number(kind: Any) -> bool:
    return bool(
        pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)
    )


def _plain(column: Any) -> Any:
    return column.storage if isinstance(column, pa.ExtensionArray) else column


def _kind(column: Any) -> Kind:
    kind = _plain(column).type
    if _is_number(kind):
        return Kind.WHOLE_NUMBER if pa.types.is_integer(kind) else Kind.NUMBER
    if pa.types.is_nested(kind) and _is_number(getattr(kind, "value_type", pa.null())):
        return Kind.LIST
    is_text = pa.types.is_string(kind) or pa.types.is_large_string(kind)
    return Kind.LIST if is_text and any(map(numbers_in, column[:100].to_pylist())) else Kind.OTHER


def _block(column: Any, name: str, first_row: int) -> NDArray[Any]:
    def fault(rows: NDArray[np.bool_], cause: str) -> UnpackError:
        return UnpackError(f"row {first_row + int(rows.argmax())}: {quoted(name)} {cause}")

    column = _plain(column)
    if not _is_number(column.type) and not pa.types.is_nested(column.type):
        column = pa.array(map(numbers_in, column.to_pylist()), pa.list_(pa.float64()))
    if column.null_count:
        raise fault(np.asarray(column.is_null()), "holds no numbers")
    values = column
    if pa.types.is_nested(column.type):
        lengths = np.asarray(pyarrow.compute.list_value_length(column))
        if (lengths != lengths[0]).any():
            raise fault(lengths != lengths[0], f"does not have {lengths[0]} numbers like the rest")
        values = column.flatten()
    if values.null_count or pa.types.is_decimal(values.type):
        values = values.cast(pa.float64())  # A null becomes NaN, which is refused by its row.
    flat: NDArray[Any] = values.to_numpy(zero_copy_only=False)
    return flat.reshape(len(column), len(flat) // len(column))


def unpack(source: Source, output: NpyOutput) -> str:
    try:
        with source.path.open("rb") as raw, pyarrow.parquet.ParquetFile(raw) as file:
            sample = next(file.iter_batches(_BATCH_ROWS), None)
            if not sample:
                raise UnpackError("holds no vectors")
            kinds = dict(zip(sample.schema.names, map(_kind, sample.columns), strict=True))
            chosen, remark = vector_columns(kinds, source.columns)
            for batch in filter(len, file.iter_batches(_BATCH_ROWS, columns=chosen)):
                output.append(np.hstack([_block(batch[n], n, output.rows) for n in chosen]))
    except (pa.ArrowException, OSError, UnicodeError, KeyError) as error:
        if isinstance(error, OSError) and error.errno:
            raise  # The machine's fault; Arrow's own complaints have no number.
        raise UnpackError(f"is not a readable Parquet file: {error}") from None
    return remark
