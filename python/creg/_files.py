"""Paths and file objects, and the library's file errors as Python's."""

import errno
import io
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

AnyPath = str | bytes | os.PathLike[str] | os.PathLike[bytes]


@contextmanager
def native_path(path: AnyPath) -> Iterator[bytes]:
    """Gives the path as bytes, and raises what the system refused meanwhile as an OSError."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(f"{path!r}: a path cannot hold a null byte")
    try:
        yield encoded
    except (KeyError, MemoryError, ValueError) as error:
        # The library's message ends with the system's own.
        cause = error.args[0].rpartition(": ")[2] if error.args else ""
        if cause == "not a regular file":
            number = errno.EISDIR if os.path.isdir(path) else errno.EINVAL
        else:
            number = next((n for n in errno.errorcode if os.strerror(n) == cause), errno.ENOMEM)
        if number == errno.ENOMEM:
            raise
        raise OSError(number, cause, os.fspath(path)) from None


def is_file_object(given: object, method: str) -> bool:
    """Some classes of paths have read() and write() too."""
    return hasattr(given, method) and not isinstance(given, str | bytes | os.PathLike)


@contextmanager
def readable_path(source: AnyPath | BinaryIO) -> Iterator[bytes]:
    """As native_path(). The rest of a file object is first copied to a temporary file."""
    if not is_file_object(source, "read"):
        with native_path(cast(AnyPath, source)) as encoded:
            yield encoded
        return
    with tempfile.NamedTemporaryFile() as copy:
        shutil.copyfileobj(cast(BinaryIO, source), copy)
        copy.flush()
        try:
            yield os.fsencode(copy.name)
        except ValueError as error:
            raise ValueError(str(error).replace(copy.name, "the file object")) from None


def write_whole(file: BinaryIO, data: bytes) -> None:
    """An unbuffered file may take only a part at a time. Some other objects return no count."""
    while data:
        taken: int | None = file.write(data)
        if taken == 0 or (taken is None and isinstance(file, io.RawIOBase)):
            raise BlockingIOError(errno.EAGAIN, "the file object takes no more bytes")
        data = b"" if taken is None else data[taken:]
