"""Turns a config.yml of ann-benchmarks or VIBE into builds.

`python -m creg_worker.definitions FILE NAME METRIC` prints them as JSON. NAME may be empty.
"""

from __future__ import annotations

import itertools
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

MAX_FILE_BYTES = 1 << 20
MAX_COMBINATIONS = 1000
MAX_VALUES = 100_000  # Aliases can make a small file stand for a huge one.

# The names that the two suites have for each metric.
_BRANCHES = {
    "l2": ("euclidean",),
    "cosine": ("angular", "cosine", "normalized"),
    "ip": ("ip", "dot"),
    "hamming": ("hamming",),
}


class DefinitionError(Exception):
    """A fault of the file; the message does not name it."""


def _expect(value: Any, kind: type, place: str) -> Any:
    if not isinstance(value, kind):
        raise DefinitionError(f"{place}: expected {'a list' if kind is list else 'a mapping'}")
    return value


def _check_size(document: Any) -> None:
    pending = [document]
    for _ in range(MAX_VALUES):
        if not pending:
            return
        value = pending.pop()
        if isinstance(value, (list, dict)):
            pending += value.values() if isinstance(value, dict) else value
    raise DefinitionError(f"holds more than {MAX_VALUES} values")


def _product(choices: list[Any]) -> list[list[Any]]:
    """Every way to take one of each. What is no list is the only choice."""
    lists = [choice if isinstance(choice, list) else [choice] for choice in choices]
    if math.prod(map(len, lists)) > MAX_COMBINATIONS:
        raise DefinitionError(f"a run group gives more than {MAX_COMBINATIONS} combinations")
    return [list(values) for values in itertools.product(*lists)]


def _mappings(choices: dict[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(choices, values, strict=True)) for values in _product([*choices.values()])]


def _calls(group: dict[str, Any], prefix: str, vibe: bool) -> list[tuple[list[Any], Any]]:
    """Each list of arguments, with what names it in a table."""
    if (grouped := group.get(f"{prefix}arg_groups")) is not None:
        parts = _expect(grouped, list, f"{prefix}arg_groups")
        choices = [_mappings(part) if isinstance(part, dict) else part for part in parts]
        return [(values, values) for values in _product(choices)]
    plain = group.get(f"{prefix}args")
    if isinstance(plain, dict):
        # VIBE passes a mapping's values one by one, and ann-benchmarks the mapping as one argument.
        return [(list(one.values()) if vibe else [one], [one]) for one in _mappings(plain)]
    if plain is None:
        return []
    calls = _product(_expect(plain, list, f"{prefix}args"))
    if vibe:
        return [([list(v.values()) if isinstance(v, dict) else v for v in c], c) for c in calls]
    return [(values, values) for values in calls]


def _grid(values: list[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for position, value in enumerate(values, start=1):
        named |= value if isinstance(value, dict) else {f"argument {position}": value}
    return named


def _choose(document: Any, name: str, metric: str) -> dict[str, Any]:
    branches = _expect(_expect(document, dict, "the top").get("float"), dict, "float")
    offered: dict[str, Any] = {}
    for branch in reversed((*_BRANCHES[metric], "any")):
        for entry in _expect(branches.get(branch, []), list, f"float.{branch}"):
            offered[str(_expect(entry, dict, f"float.{branch}").get("name"))] = entry
    enabled = [key for key, entry in offered.items() if not entry.get("disabled")] or list(offered)
    if name in offered or (not name and len(enabled) == 1):
        return dict(offered[name or enabled[0]])
    if not offered:
        raise DefinitionError(f"defines nothing for the metric {metric}")
    wanted = f'has no "{name}" for the metric {metric}' if name else "defines several algorithms"
    raise DefinitionError(f'{wanted}; set "definition" to one of {", ".join(offered)}')


def builds_of(document: Any, name: str, metric: str) -> Iterator[dict[str, Any]]:
    _check_size(document)
    entry = _choose(document, name, metric)
    if not isinstance(entry.get("constructor"), str):
        raise DefinitionError(f'{entry.get("name")}: "constructor" must name a class')
    vibe = "singularity_image" in entry
    first = _expect(entry.get("base_args", []), list, "base_args")
    for title, group in _expect(entry.get("run_groups"), dict, "run_groups").items():
        _expect(group, dict, f"run_groups.{title}")
        for arguments, shown in _calls(group, "", vibe) or [([], [])]:
            yield {
                "constructor": entry["constructor"],
                "arguments": first + arguments,
                "grid": _grid(shown),
                "query_arguments": [values for values, _ in _calls(group, "query_", vibe)],
                "metric_names": "vibe" if vibe else "ann-benchmarks",
            }


def main(path: str, name: str, metric: str) -> int:
    try:
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise DefinitionError("is larger than the limit of 1 MiB")
        document = yaml.safe_load(Path(path).read_bytes())
        builds = list(itertools.islice(builds_of(document, name, metric), MAX_COMBINATIONS + 1))
        if not 0 < len(builds) <= MAX_COMBINATIONS:
            raise DefinitionError(f"must give from 1 to {MAX_COMBINATIONS} builds")
        # JSON has no NaN or infinity, which ScaNN's settings use. The worker turns these back.
        print(json.dumps(json.loads(json.dumps(builds), parse_constant=lambda name: f"@{name}")))
    except (
        DefinitionError,
        OSError,
        ValueError,
        TypeError,
        RecursionError,
        yaml.YAMLError,
    ) as error:
        print(f"{path}: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
