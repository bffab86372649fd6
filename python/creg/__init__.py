"""crEG, the continuously refining Exploration Graph: approximate nearest-neighbour search."""

from creg import _native
from creg._filter import Filter
from creg._index import Index
from creg._options import Options
from creg._searching import Explorer, ReadOnlyIndex
from creg._stats import Stats, StorageStats

__version__ = "0.1.0"
__all__ = [
    "Explorer",
    "Filter",
    "Index",
    "Options",
    "ReadOnlyIndex",
    "Stats",
    "StorageStats",
    "simd_level",
]

# Pickles name a class by its module, and must outlive the private ones.
for _public in (Explorer, Filter, Index, ReadOnlyIndex):
    _public.__module__ = __name__


def simd_level() -> str:
    """The kernels chosen for this CPU: "avx512", "avx2", "neon" or "scalar"."""
    return _native.simd_level()
