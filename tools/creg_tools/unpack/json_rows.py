"""JSON Lines, or one JSON list. A row is a list of numbers, or an object that holds the vector."""

import contextlib
import io
import itertools
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from creg_tools.unpack.columns import Kind, vector_columns
from creg_tools.unpack.output import NpyOutput, Source, UnpackError, quoted

MAX_LINE_CHARACTERS = 64 << 20
MAX_DOCUMENT_BYTES = 2 << 30
_MAX_NESTING = 8
_SAMPLE_ROWS = 100


def _parse(text: str, place: str) -> Any:
    try:
        return json.loads(text)
    except RecursionError:
        raise UnpackError(f"{place} is nested too deeply") from None
    except ValueError as error:
        raise UnpackError(f"{place} is not valid JSON: {error}") from None


def _rows(source: Source) -> Iterator[tuple[str, Any]]:
    """Each row, with where it is."""
    with source.path.open("rb") as raw:
        encoding = json.detect_encoding(raw.read(4))
        raw.seek(0)
        # Only labels can hold anything but ASCII, so a wrong guess at a code page does no harm.
        file = io.TextIOWrapper(raw, encoding, errors="replace")
        start = file.read(4096).lstrip()
        file.seek(0)
        is_list_of_rows = start[:1] == "[" and start[1:].lstrip()[:1] in ("[", "{")
        if source.format == "json" and (is_list_of_rows or start.startswith(("{\n", "[\n"))):
            if source.path.stat().st_size > MAX_DOCUMENT_BYTES:
                raise UnpackError("is larger than 2 GiB; write it as JSON Lines, a row a line")
            yield from _rows_within(_parse(file.read(), "it"))
            return
        for number in itertools.count(1):
            if not (line := file.readline(MAX_LINE_CHARACTERS)):
                return
            if line.strip(" \t\n\x1a"):
                row = _parse(line, f"line {number}")
                yield from (
                    _rows_within(row) if source.format == "json" else [(f"line {number}", row)]
                )


def _rows_within(document: Any) -> Iterator[tuple[str, Any]]:
    """An embedding service's reply has its rows in a list under one key."""

    def is_rows(value: Any) -> bool:
        return isinstance(value, list) and bool(value) and isinstance(value[0], (list, dict))

    inner = list(filter(is_rows, document.values())) if isinstance(document, dict) else []
    rows = inner[0] if len(inner) == 1 else document if is_rows(document) else [document]
    return ((f"row {number}", row) for number, row in enumerate(rows))


def _flattened(row: Any, prefix: str = "", depth: int = 0) -> dict[str, Any]:
    """Members of inner objects are named as in "data.0.embedding"."""
    holds_objects = isinstance(row, list) and bool(row) and isinstance(row[0], dict)
    if depth == _MAX_NESTING or not (isinstance(row, dict) or holds_objects):
        return {prefix.removesuffix(".") or "vector": row}
    flat: dict[str, Any] = {}
    for key, value in row.items() if isinstance(row, dict) else enumerate(row):
        flat |= _flattened(value, f"{prefix}{key}.", depth + 1)
    return flat


def numbers_in(value: Any) -> list[Any] | None:
    """A list of numbers, which may have been written into a string."""
    if isinstance(value, str) and value.startswith("["):
        with contextlib.suppress(ValueError, RecursionError):
            value = json.loads(value)
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], list):
        value = value[0]
    numeric = isinstance(value, list) and bool(value) and set(map(type, value)) <= {int, float}
    return value if numeric else None


def _kind(values: list[Any]) -> Kind:
    """By any row, so that a gap in the first is reported and does not hide its column."""
    if any(map(numbers_in, values)):
        return Kind.LIST
    types = set(map(type, values))
    return Kind.NUMBER if float in types else Kind.WHOLE_NUMBER if int in types else Kind.OTHER


def unpack(source: Source, output: NpyOutput) -> str:
    rows = ((place, _flattened(row)) for place, row in _rows(source))
    sample = list(itertools.islice(rows, _SAMPLE_ROWS))
    if not sample:
        raise UnpackError("holds no vectors")
    names = dict.fromkeys(name for _, row in sample for name in row)
    kinds = {name: _kind([row.get(name) for _, row in sample]) for name in names}
    chosen, remark = vector_columns(kinds, source.columns)
    dimension = 0
    for place, row in itertools.chain(sample, rows):
        vector = []
        for name in chosen:
            value = row.get(name)
            numbers = numbers_in(value if kinds[name] is Kind.LIST else [value])
            if numbers is None:
                found = f"holds {quoted(value)}" if name in row else "is missing"
                raise UnpackError(f"{place}: {quoted(name)} {found}; expected {kinds[name].value}")
            vector += numbers
        dimension = dimension or len(vector)
        if len(vector) != dimension:
            raise UnpackError(f"{place} has {len(vector)} numbers, and the first has {dimension}")
        try:
            output.append(np.array([vector], np.float64))
        except OverflowError:
            raise UnpackError(f"{place} holds a number that is too large") from None
    return remark
