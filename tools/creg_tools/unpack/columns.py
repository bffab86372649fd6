"""Which named columns of a table are the vector, by the rules that text files follow too."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum

from creg_tools.unpack.output import UnpackError, listed, quoted

_LABEL = re.compile(r"id|idx|index|key|row|no|label|class|target|category|.*[_ ]id|__index.*", re.I)
_VECTOR = re.compile(r"(.*_)?(embedding|vector)s?|emb|vec", re.I)
_HOW = 'choose with --columns NAME, or "columns" in a config'


class Kind(Enum):
    LIST = "a list of numbers"
    WHOLE_NUMBER = "a whole number"
    NUMBER = "a number"
    OTHER = "no numbers"


def _named(choice: str, names: Sequence[str]) -> list[str]:
    chosen: list[str] = []
    for item in map(str.strip, choice.split(",")):
        span = re.fullmatch(r"(\d{1,9})(-(\d{0,9}))?", item, re.ASCII)
        first = int(span[1]) if span else 0
        last = int(span[3] or len(names)) if span and span[2] else first
        if 1 <= first <= last <= len(names):
            chosen += names[first - 1 : last]
        elif item in names and not span:
            chosen.append(item)
        else:
            raise UnpackError(f"has no column {quoted(item)}; it has {listed(names)}")
    if len(set(chosen)) < len(chosen):
        raise UnpackError("a column is chosen twice")
    return chosen


def _evident(kinds: Mapping[str, Kind], take_all: bool) -> list[str]:
    lists = [name for name, kind in kinds.items() if kind is Kind.LIST]
    numbers = [
        name
        for name, kind in kinds.items()
        if kind in (Kind.NUMBER, Kind.WHOLE_NUMBER) and not _LABEL.fullmatch(name)
    ]
    named = [name for name in kinds if _VECTOR.fullmatch(name) and name not in numbers]
    if len(named) == 1 and named[0] in lists:
        return named
    if named and not set(named) & set(lists):
        raise UnpackError(f"{listed(named)} seems to hold the vector, but not as a list of numbers")
    if len(lists) > 1:
        raise UnpackError(f"{listed(lists)} each hold a list of numbers; {_HOW}")
    # Numbered names, such as x0, x1 and x2, are a vector.
    stems = [re.sub(r"\d+$", "#", name) for name in numbers]
    series = max(map(stems.count, set(stems)), default=0)
    if lists and series >= 3:
        raise UnpackError(f"the vector could be {listed(lists)}, or {listed(numbers)}; {_HOW}")
    if lists:
        return lists
    if not numbers:
        raise UnpackError(f"has no column of numbers, only {listed(list(kinds))}")
    mixed = len({kinds[name] for name in numbers}) > 1 and series < len(numbers)
    if not take_all and (mixed or 3 <= series < len(numbers)):
        raise UnpackError(
            f"some of {listed(numbers)} may not be part of the vector; choose with --columns "
            'FIRST-LAST or all, or "columns" in a config'
        )
    return numbers


def vector_columns(kinds: Mapping[str, Kind], choice: str) -> tuple[list[str], str]:
    """The names, and a remark for the user."""
    explicit = choice not in ("", "all")
    chosen = _named(choice, list(kinds)) if explicit else _evident(kinds, take_all=bool(choice))
    for name in chosen:
        if kinds[name] is Kind.OTHER:
            raise UnpackError(f"the column {quoted(name)} holds no numbers")
    taken = set(chosen)
    rest = [name for name in kinds if name not in taken]
    remark = f"took column{'s' * (len(chosen) > 1)} {listed(chosen)}"
    return chosen, remark + (f"; left out {listed(rest)}" if rest else "")
