"""What a wrapper declares about itself. Standard library only."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """One key of a config's "build" or "search" object. The default also gives the type."""

    name: str
    default: bool | int | float | str
    help: str
    min: float = 0
    max: float = 1e9
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Spec:
    """Read from a wrapper's source without running it, so write it with literals alone."""

    name: str
    summary: str
    environment: str  # tools/requirements/ENVIRONMENT.txt
    build: tuple[Parameter, ...] = ()
    search: tuple[Parameter, ...] = ()
    metrics: tuple[str, ...] = ("l2", "cosine", "ip")
    persistent: bool = True  # It can save an index and load it in another process.
    # Build parameters that act on a finished index, last first. One that is not at its default
    # goes on from the index built without it, which studies then share.
    stages: tuple[str, ...] = ()
