"""This process's memory, as Linux counts it."""

import contextlib
import ctypes
import gc
from pathlib import Path


def _status(field: str) -> int:
    status = Path("/proc/self/status").read_bytes()
    return int(status.split(f"\n{field}:".encode())[1].split()[0]) * 1024


def resident_bytes() -> int:
    return _status("VmRSS")


def peak_bytes() -> int:
    return _status("VmHWM")


def restart_peak() -> None:
    """Gives back what has been freed, and counts the peak from here."""
    gc.collect()
    with contextlib.suppress(AttributeError):  # Only glibc has it.
        ctypes.CDLL(None).malloc_trim(0)
    # A sandbox may refuse, and then the peak stays that of the whole process.
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
