"""One table, written as plain text, Markdown, CSV or HTML. LaTeX has a file of its own."""

import csv
import html
import io
import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from creg_tools.report import formatting, maths


@dataclass(frozen=True)
class Column:
    head: str
    numeric: bool = True
    group: str = ""
    unit: str = ""  # Set under the head where width is scarce.

    @property
    def head_with_unit(self) -> str:
        return f"{self.head} ({self.unit})" if self.unit else self.head

    @property
    def full_head(self) -> str:
        return f"{self.group}: {self.head_with_unit}" if self.group else self.head_with_unit


@dataclass(frozen=True)
class Cell:
    text: str
    value: float | None = None  # What CSV gets, unrounded, in place of the text.
    bold: bool = False


def number_cell(
    value: float | None, show: Callable[[float | None], str] = formatting.number
) -> Cell:
    return Cell(show(value), value)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = field(default_factory=list)

    def groups(self) -> list[tuple[str, int]]:
        """The upper header row as (name, columns spanned), if there is one."""
        names = [column.group for column in self.columns]
        spans = [(name, len(list(same))) for name, same in itertools.groupby(names)]
        return spans if any(names) else []


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    def inert(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        # A spreadsheet would run such text as a formula.
        formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if formula and value != "-" else value

    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return output.getvalue()


def as_csv(table: Table) -> str:
    def content(cell: Cell, column: Column) -> object:
        return cell.value if column.numeric else maths.plain(cell.text)

    heads: list[object] = [column.full_head for column in table.columns]
    return csv_text([heads, *(map(content, row, table.columns) for row in table.rows)])


def as_text(table: Table) -> str:
    rows = [[column.full_head for column in table.columns]]
    rows += [[cell.text for cell in row] for row in table.rows]
    widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]

    def align(text: str, width: int, column: Column) -> str:
        return text.rjust(width) if column.numeric else text.ljust(width)

    lines = ["  ".join(map(align, row, widths, table.columns)).rstrip() for row in rows]
    return "\n  ".join([table.title, *lines, *table.notes]) + "\n"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&$~#]", r"\\\g<0>", maths.plain(text))


def markdown_rows(rows: Iterable[Sequence[str]]) -> str:
    """The texts must be Markdown already."""
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def as_markdown(table: Table) -> str:
    def content(cell: Cell) -> str:
        return f"**{_markdown(cell.text)}**" if cell.bold else _markdown(cell.text)

    rows = [
        [_markdown(column.full_head) for column in table.columns],
        ["---:" if column.numeric else ":---" for column in table.columns],
        *([content(cell) for cell in row] for row in table.rows),
    ]
    body = markdown_rows(rows)
    return "\n\n".join([f"### {_markdown(table.title)}", body, *map(_markdown, table.notes)]) + "\n"


def as_html(table: Table) -> str:
    def element(tag: str, cell: Cell, column: Column) -> str:
        text = html.escape(maths.plain(cell.text))
        kind = ' class="number"' if column.numeric else ""
        return f"<{tag}{kind}>{f'<b>{text}</b>' if cell.bold else text}</{tag}>"

    def line(tag: str, cells: Iterable[Cell]) -> str:
        return f"<tr>{''.join(map(element, itertools.repeat(tag), cells, table.columns))}</tr>\n"

    groups = "".join(f'<th colspan="{n}">{html.escape(name)}</th>' for name, n in table.groups())
    head = f'<tr class="groups">{groups}</tr>' if groups else ""
    head += line("th", [Cell(column.head_with_unit) for column in table.columns])
    body = "".join(line("td", row) for row in table.rows)
    notes = "".join(f'<p class="note">{html.escape(maths.plain(note))}</p>' for note in table.notes)
    return (
        f'<h4>{html.escape(table.title)}</h4><div class="scroll" tabindex="0"><table>'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>{notes}\n"
    )
