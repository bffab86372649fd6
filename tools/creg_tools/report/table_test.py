import csv
import io
import re
from xml.etree import ElementTree

from creg_tools.report import table
from creg_tools.report.table import Cell, Column, Table
from creg_tools.report.testing import AWKWARD_NAMES

TABLE = Table(
    "A & B",
    [
        Column("Name", numeric=False),
        Column("Size", group="my_data", unit="MB"),
        Column("%", group="my_data"),
    ],
    [[Cell(name), Cell("1,235", 1234.5, bold=True), Cell("-")] for name in AWKWARD_NAMES],
    ["100% <true>"],
)


def test_csv_keeps_numbers_whole_and_disarms_formulas():
    rows = list(csv.reader(io.StringIO(table.as_csv(TABLE))))
    assert rows[0] == ["Name", "my_data: Size (MB)", "my_data: %"]
    assert rows[1:] == [[name.replace("=", "'="), "1234.5", ""] for name in AWKWARD_NAMES]


def test_html_gives_the_names_back():
    root = ElementTree.fromstring(f"<div>{table.as_html(TABLE)}</div>")
    assert tuple(row[0].text for row in root.iterfind(".//tbody/tr")) == AWKWARD_NAMES


def test_markdown_leaves_no_markup_in_names():
    lines = table.as_markdown(TABLE).splitlines()[4:-2]
    for line, name in zip(lines, AWKWARD_NAMES, strict=True):
        cell = line.removeprefix("| ").removesuffix(" | **1,235** | - |")
        assert re.sub(r"\\(.)", r"\1", cell) == name
        assert not re.search(r"[<>&$_*|\[\]\\~]", re.sub(r"\\.", "", cell))
