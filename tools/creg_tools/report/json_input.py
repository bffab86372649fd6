"""Reads JSON from outside, with errors that name the file, the key and the cause."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

MAX_FILE_BYTES = 256 << 20
MAX_DEPTH = 64
MAX_MAGNITUDE = 1e60

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\ue000\ufffe\uffff]")


class InputError(Exception):
    """Bad input; the message is meant for the user."""


def printable(text: str) -> str:
    """Spells out the characters that would break a line, a terminal or XML, and maths.MARK."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], text)


@dataclass(frozen=True)
class Node:
    """A JSON value and where it came from. Null and an absent key are the same."""

    value: Any
    file: str
    key: str = ""

    def fail(self, cause: str) -> NoReturn:
        raise InputError(printable(": ".join(filter(None, [self.file, self.key, cause]))))

    @property
    def present(self) -> bool:
        return self.value is not None

    def _expect(self, kind: type | tuple[type, ...], description: str) -> Any:
        if not self.present:
            self.fail(f"is missing; expected {description}")
        if not isinstance(self.value, kind) or (isinstance(self.value, bool) and kind is not bool):
            self.fail(f"expected {description}, found {json.dumps(self.value)[:40]}")
        return self.value

    def mapping(self) -> dict[str, Any]:
        return dict(self._expect(dict, "an object")) if self.present else {}

    def __getitem__(self, name: str) -> "Node":
        value = self._expect(dict, "an object").get(name) if self.present else None
        return Node(value, self.file, f"{self.key}.{name}" if self.key else name)

    def members(self) -> dict[str, "Node"]:
        return {printable(name): self[name] for name in self.mapping()}

    def elements(self) -> list["Node"]:
        values = self._expect(list, "a list") if self.present else []
        return [Node(value, self.file, f"{self.key}[{i}]") for i, value in enumerate(values)]

    def allow_only(self, names: Collection[str]) -> None:
        for name in self.mapping():
            if name not in names:
                self[name].fail(f"unknown key; expected one of {', '.join(names)}")

    def text(self, default: str | None = None) -> str:
        if not self.present and default is not None:
            return default
        return printable(self._expect(str, "a string"))

    def choice(self, options: Collection[str], default: str | None = None) -> str:
        text = self.text(default)
        if self.present and text not in options:
            self.fail(f'"{text}" is not one of {", ".join(options)}')
        return text

    def flag(self) -> bool:
        return self.present and bool(self._expect(bool, "true or false"))

    def number(self, low: float = -MAX_MAGNITUDE, high: float = MAX_MAGNITUDE) -> float:
        number: float = self._expect((int, float), "a number")
        if not low <= number <= high:  # NaN fails too.
            self.fail(f"{str(number)[:40]} is not between {low:g} and {high:g}")
        return number

    def optional_number(
        self, low: float = -MAX_MAGNITUDE, high: float = MAX_MAGNITUDE
    ) -> float | None:
        return self.number(low, high) if self.present else None

    def count(self, low: int = 0) -> int:
        number = self.number(low, 2**63)
        if number != int(number):
            self.fail(f"expected a whole number, found {number}")
        return int(number)

    def optional_count(self, low: int = 0) -> int | None:
        return self.count(low) if self.present else None


def _too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    return bool(level)


def _without_comments(content: bytes) -> str:
    """As in a config. The lines keep their numbers."""
    text = content.decode(json.detect_encoding(content))
    string_or_comment = re.compile(r'"(?:[^"\\]|\\.)*+"?|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
    return string_or_comment.sub(
        lambda m: m[0] if m[0][0] == '"' else "\n" * m[0].count("\n"), text
    )


def read_object(path: Path, *, allow_comments: bool = False) -> Node:
    file = Node(None, str(path))
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            file.fail(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
        content = path.read_bytes()
        value = json.loads(_without_comments(content) if allow_comments else content)
    except OSError as error:
        file.fail(f"cannot be read: {error.strerror}")
    except RecursionError:
        file.fail(f"is nested deeper than {MAX_DEPTH} levels")
    except ValueError as error:
        file.fail(f"is not valid JSON: {error}")
    if not isinstance(value, dict):
        file.fail("expected a JSON object")
    if _too_deep(value):
        file.fail(f"is nested deeper than {MAX_DEPTH} levels")
    return Node(value, str(path))
