"""The descriptions in configs/datasets: one JSON file per name."""

import dataclasses
import difflib
import json
from pathlib import Path
from typing import Any

from creg_tools import ROOT
from creg_tools.datasets.errors import InputError

FOLDER = ROOT / "configs" / "datasets"


@dataclasses.dataclass(frozen=True)
class Description:
    name: str
    title: str
    credit: str
    licence: str
    metric: str  # "l2", "cosine", "ip" or "hamming"
    dimension: int
    rows: int
    queries: int
    # "type" names the code that makes the set; the other keys are that code's parameters.
    recipe: dict[str, Any]
    stands_in_for: str | None = None


def names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.json"))


def load(folder: Path, name: str) -> Description:
    known = names(folder)
    if name not in known:
        nearest = difflib.get_close_matches(name.lower(), known, n=1)
        hint = f"did you mean '{nearest[0]}'?" if nearest else "`creg data list` shows the names"
        raise InputError(f"no dataset is named {name!r}; {hint}")
    path = folder / f"{name}.json"
    try:
        description = Description(name=name, **json.loads(path.read_bytes()))
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: not a dataset description: {error}") from error
    for key in ("dimension", "rows", "queries"):
        value = getattr(description, key)
        if type(value) is not int or value < 1:
            raise InputError(f"{path}: '{key}' must be a positive integer")
    if description.metric not in ("l2", "cosine", "ip", "hamming"):
        raise InputError(f"{path}: 'metric' must be l2, cosine, ip or hamming")
    if not isinstance(description.recipe, dict) or "type" not in description.recipe:
        raise InputError(f"{path}: 'recipe' must be an object with a 'type'")
    return description
