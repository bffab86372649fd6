"""The keyword options of an index. The library checks their values."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The keywords of Index(), with their defaults. creg/options.h explains each."""

    codes: Literal["none", "auto", "8bit", "4bit"]  # "none". Search is faster on codes.
    seed: int  # 0
    locality_order: bool  # True
    geometry: Literal["auto", "plain", "lifted"]  # "auto". What the graph is built on under ip.

    # Adding
    scheme: Literal["A", "B", "C", "D"]  # "D"
    check_mrng: bool  # True
    extend_k: int  # Twice the degree
    extend_eps: float  # 0.1

    # Refining
    refinement: Literal["auto", "local", "printed", "authors", "longest-edge"]  # "auto"
    local_refinement: bool  # True
    refine_all_edges: bool  # False
    optimize_k: int  # The degree
    optimize_eps: float  # 0.001
    optimize_rounds: int  # 5

    # Searching
    entry_vertices: int  # 16
    look_ahead: bool  # True
    paper_range: bool  # False


def check_names(options: Options) -> None:
    for name in options:
        if name not in Options.__annotations__:
            raise TypeError(f"unknown option {name!r}; known: {', '.join(Options.__annotations__)}")
