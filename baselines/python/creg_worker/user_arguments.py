"""Works out what to pass to the constructor of a user's class."""

from __future__ import annotations

import inspect
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from creg_worker.errors import WorkerError

METRIC_NAMES = {
    "ann-benchmarks": {"l2": "euclidean", "cosine": "angular", "ip": "ip", "hamming": "hamming"},
    "vibe": {"l2": "euclidean", "cosine": "cosine", "ip": "ip", "hamming": "hamming"},
}


@dataclass(frozen=True)
class Options:
    """The protocol's `options`, for the type `python`."""

    positional: bool = False  # The parameters hold a list, under "arguments".
    complete: bool = False  # That list gets no metric put before it.
    cache: bool = False
    batch: bool = False
    metric_names: str = ""


@dataclass(frozen=True)
class Call:
    arguments: list[Any]
    keywords: dict[str, Any] = field(default_factory=dict)


def metric_name(metric: str, options: Options, source: Path) -> str:
    """Unless told, a file that knows "cosine" and not "angular" is taken for one of VIBE's."""
    text = source.read_bytes().replace(b"'", b'"')
    guess = "vibe" if b'"cosine"' in text and b'"angular"' not in text else "ann-benchmarks"
    return METRIC_NAMES[options.metric_names or guess][metric]


def substituted(value: Any, variables: dict[str, Any]) -> Any:
    if value in ("@NaN", "@Infinity", "@-Infinity"):
        return float(value[1:])
    if isinstance(value, dict):
        return {key: substituted(member, variables) for key, member in value.items()}
    if isinstance(value, list):
        return [substituted(member, variables) for member in value]
    return variables.get(value, value) if isinstance(value, str) else value


def _candidates(
    signature: inspect.Signature | None, given: dict[str, Any], options: Options
) -> list[Call]:
    """The ways to read the config, the most likely first."""
    if options.positional:
        arguments = given["arguments"]
        whole = options.complete or "@metric" in arguments
        return [Call(arguments)] if whole else [Call(["@metric", *arguments]), Call(arguments)]
    parameters = list(signature.parameters.values()) if signature else []
    names = [parameter.name for parameter in parameters]
    as_keywords = [Call(["@metric"], given), Call([], given)]
    if names and names[0] != "metric" and "metric" in names:
        as_keywords.insert(0, Call([], {"metric": "@metric", **given}))
    as_dict = [Call(["@metric", given])]
    # `M=16` is a setting of its own, and must not be handed the whole dictionary.
    has_settings = len(parameters) > 1 and isinstance(parameters[1].default, (int, float, str))
    if has_settings:
        return as_keywords
    return as_keywords + as_dict if given and set(given) <= set(names) else as_dict + as_keywords


def constructor_call(
    user_class: Any, given: dict[str, Any], options: Options, variables: dict[str, Any]
) -> Call:
    try:
        signature: inspect.Signature | None = inspect.signature(user_class)
    except ValueError:
        signature = None  # A compiled class does not tell.
    complaints = []
    for call in _candidates(signature, given, options):
        try:
            if signature:
                signature.bind(*call.arguments, **call.keywords)
        except TypeError as error:
            complaints.append(str(error))
        else:
            return Call(*(substituted(part, variables) for part in (call.arguments, call.keywords)))
    raise WorkerError(
        f'{user_class.__name__}{signature} does not take what "build" gives: {complaints[0]}. '
        'A list gives positional arguments, and may hold "@metric" and "@dimension"'
    )
