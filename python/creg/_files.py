"""Paths, and the library's file errors as Python's."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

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
