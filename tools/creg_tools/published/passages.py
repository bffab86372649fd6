"""What the quoted passages are made of: results/, and pieces of Markdown."""

import functools
import json
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.report import formatting
from creg_tools.report.comparison import Comparison
from creg_tools.report.results import Results, Run, group_runs
from creg_tools.report.results_file import load
from creg_tools.report.table import markdown_rows

Line = dict[str, Any]


@functools.cache
def results_in(folder: str) -> Results:
    return load(ROOT / "results" / folder / "results.json")


def json_lines(path: Path) -> list[Line]:
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def races_of(runs: Iterable[Run]) -> dict[tuple[str, int], dict[str, Run]]:
    """By dataset and k, and then by algorithm."""
    races = group_runs(runs, lambda run: (run.data_label, run.k))
    return {case: {run.algorithm: run for run in race} for case, race in races.items()}


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return markdown_rows([heads, ["---"] * len(heads), *rows])


def paragraph(text: str) -> str:
    return textwrap.fill(text, 120, break_on_hyphens=False)


def ratio_text(ratio: Estimate | None) -> str:
    return formatting.with_interval(ratio, "{:.2f}".format) if ratio else "none"


def qps_text(run: Run, recall: float = 0.99) -> str:
    """Its queries a second at that recall."""
    qps = run.target(recall).qps
    return formatting.count(qps.value if qps else None)


def distances_text(comparison: Comparison) -> str:
    """To stand after a ratio of speeds: the ratio of the distances, where both sides count them."""
    pair = comparison.distances
    return f" ({pair[0] / pair[1]:.2f})" if pair else ""
