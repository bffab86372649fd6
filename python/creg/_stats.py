"""What stats() returns."""

from typing import Literal, TypedDict


class StorageStats(TypedDict):
    """The form that an index has taken, and the memory that its tables use."""

    size: int
    degree: int
    stored_as: Literal["float32", "float16", "int8", "uint8", "bits"]
    code_bits: int  # Of the lossy codes that searches run on: 2 to 8, or 0 without any.
    vectors_on_disk: bool
    mapped: bool
    removed: int  # So many removed vectors still take memory, until compact().
    vector_bytes: int
    code_bytes: int
    graph_bytes: int
    id_bytes: int
    bytes: int  # The sum of those four.
    lifted: bool  # Under ip: whether the graph is built on lifted vectors.
    learnt_entries: int  # Every search scores these, beside `entry_vertices`.


class Stats(StorageStats):
    """That, and the state of the graph. A sound graph has all four properties."""

    regular: bool
    symmetric: bool
    connected: bool
    weights_are_distances: bool
    average_neighbor_distance: float  # Refinement lowers it.
    refine_iterations: int
