"""The keyword options of an index, to and from the library's numbers."""

from typing import Any, Literal, TypedDict

import numpy as np


class Options(TypedDict, total=False):
    """The keywords of Index(), with their defaults. creg/options.h explains each."""

    codes: Literal["none", "auto"]  # "none". With "auto", search runs on short codes, faster.
    seed: int  # 0
    scheme: Literal["A", "B", "C", "D"]  # "D"
    check_mrng: bool  # True
    extend_k: int  # Twice the degree
    extend_eps: float  # 0.1
    optimize_k: int  # The degree
    optimize_eps: float  # 0.001
    optimize_rounds: int  # 5
    refine_all_edges: bool  # False
    entry_vertices: int  # 16
    locality_order: bool  # True
    look_ahead: bool  # True
    local_refinement: bool  # True


# In the order of the library's enumerations, whose values are part of the file format.
_CHOICES = {"codes": ["none", "auto"], "scheme": ["A", "B", "C", "D"]}


def to_native(options: Options) -> dict[str, Any]:
    native: dict[str, Any] = dict(options)
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"unknown option {name!r}; known: {', '.join(Options.__annotations__)}")
        if name in _CHOICES:
            choices = [choice.lower() for choice in _CHOICES[name]]
            if not isinstance(value, str) or value.lower() not in choices:
                raise ValueError(f"{name} must be one of {_CHOICES[name]}, not {value!r}")
            native[name] = choices.index(value.lower())
    return native


def from_native(native: dict[str, Any]) -> dict[str, Any]:
    options = dict(native)
    for name, value in native.items():
        if name in _CHOICES:
            options[name] = _CHOICES[name][value]
        elif isinstance(value, float):
            options[name] = float(str(np.float32(value)))  # 0.1, not 0.10000000149
    return options
