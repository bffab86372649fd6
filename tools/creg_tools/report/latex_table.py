"""A table as LaTeX floats that fit a two-column article, with no package and no scaling.

Text wraps where width is scarce. What is still too wide or too long goes on in a further float.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from creg_tools.report import latex_text
from creg_tools.report.table import Cell, Table

# In points: the standard article's, which are narrower than those of ACM and IEEE.
COLUMN_WIDTH = 229
PAGE_WIDTH = 469
_PADDING = 6
_TEXT_WIDTHS = (math.inf, 200, 150, 120, 100, 85, 70, 60)
_NARROWEST_IN_COLUMN = 85
_LINES_IN_FLOAT = 48


def _widths(table: Table, most: float) -> list[float]:
    """Of each column. A head wraps between its words."""
    widths = []
    for place, column in enumerate(table.columns):
        cells = [latex_text.width(row[place].text, row[place].bold) for row in table.rows]
        words = [latex_text.width(word, bold=True) for word in column.head_with_unit.split()]
        widths.append(min(max([8, *cells, *words]), most))
    return widths


def _total(widths: Sequence[float]) -> float:
    return sum(widths) + _PADDING * len(widths)


def _fitting(table: Table, room: float, narrowest: float = 0) -> list[float] | None:
    choices = (_widths(table, most) for most in _TEXT_WIDTHS if most >= narrowest)
    return next((widths for widths in choices if _total(widths) <= room), None)


def _with_columns(table: Table, places: Sequence[int]) -> Table:
    columns = [table.columns[place] for place in places]
    return replace(table, columns=columns, rows=[[row[p] for p in places] for row in table.rows])


def _by_columns(table: Table) -> Iterator[Table]:
    """Each part repeats the columns that name a row, and keeps a group together if it can."""
    widths = _widths(table, _TEXT_WIDTHS[-1])
    naming = itertools.takewhile(lambda column: not column.numeric, table.columns[:3])
    keys = list(range(len(list(naming))))

    def fits(places: list[int]) -> bool:
        return _total([widths[place] for place in keys + places]) <= PAGE_WIDTH

    part: list[int] = []
    others = range(len(keys), len(widths))
    for _, members in itertools.groupby(others, lambda p: table.columns[p].group or p):
        group = list(members)
        for places in [group] if fits(group) else [[place] for place in group]:
            if part and not fits(part + places):
                yield _with_columns(table, keys + part)
                part = []
            part += places
    yield _with_columns(table, keys + part)


def _by_rows(table: Table, widths: Sequence[float]) -> Iterator[Table]:
    caption_lines = latex_text.width(" ".join([table.title, *table.notes])) * 2 / COLUMN_WIDTH
    rows: list[Sequence[Cell]] = []
    used = caption_lines
    for row in table.rows:
        shares = [latex_text.width(c.text, c.bold) / w for c, w in zip(row, widths, strict=True)]
        lines = 1 if max(shares) <= 1 else math.ceil(1.3 * max(shares))
        if rows and used + lines > _LINES_IN_FLOAT:
            yield replace(table, rows=rows)
            rows, used = [], 0
        rows.append(row)
        used += lines
    yield replace(table, rows=rows)


def _box(text: str, width: float, *, bold: bool, ragged: str, anchor: str) -> str:
    fits = latex_text.width(text, bold) <= width
    content = latex_text.escaped(text, math.inf if fits else width)
    content = f"\\textbf{{{content}}}" if bold and content else content
    return (
        content if fits else f"\\parbox[{anchor}]{{{width:.1f}pt}}{{\\{ragged} {content}\\strut}}"
    )


def _tabular(table: Table, widths: Sequence[float]) -> list[str]:
    def line(cells: Sequence[Cell], anchor: str) -> str:
        boxes = (
            _box(
                cell.text,
                width,
                bold=cell.bold,
                ragged="raggedleft" if column.numeric else "raggedright",
                anchor=anchor,
            )
            for cell, column, width in zip(cells, table.columns, widths, strict=True)
        )
        return " & ".join(boxes) + r" \\"

    groups, rest = [], iter(widths)
    for name, count in table.groups():
        room = _total(list(itertools.islice(rest, count))) - _PADDING
        box = _box(name, room, bold=True, ragged="centering", anchor="b")
        groups.append(f"\\multicolumn{{{count}}}{{c}}{{{box}}}")
    return [
        f"\\begin{{tabular}}{{{''.join('r' if c.numeric else 'l' for c in table.columns)}}}",
        r"\hline\noalign{\smallskip}",
        *([" & ".join(groups) + r" \\"] if groups else []),
        line([Cell(column.head_with_unit, bold=True) for column in table.columns], "b"),
        r"\hline\noalign{\smallskip}",
        *(line(row, "t") for row in table.rows),
        r"\hline",
        r"\end{tabular}",
    ]


def as_latex(table: Table, stem: str) -> str:
    """The first float has the label tab:STEM, and any others tab:STEM-2 and so on."""
    in_column = _fitting(table, COLUMN_WIDTH, _NARROWEST_IN_COLUMN)
    environment = "table" if in_column else "table*"
    floats = [
        (part, widths)
        for narrow in _by_columns(table)
        for widths in [in_column or _fitting(narrow, PAGE_WIDTH) or _widths(narrow, 60)]
        for part in _by_rows(narrow, widths)
    ]
    lines = []
    for number, (part, widths) in enumerate(floats, start=1):
        if number == 1:
            caption = latex_text.caption(table.title, list(table.notes), f"tab:{stem}")
        else:
            caption = latex_text.caption(f"{table.title}, continued", [], f"tab:{stem}-{number}")
        lines += [
            f"\\begin{{{environment}}}",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
            *_tabular(part, widths),
            *caption,
            f"\\end{{{environment}}}",
        ]
    return "\n".join(lines) + "\n"
