"""A page quotes results between the lines `<!-- results: NAME -->` and `<!-- end -->`."""

import re
from pathlib import Path

from creg_tools import ROOT
from creg_tools.published import (
    answers,
    benchmarks,
    honesty,
    paper,
    performance,
    precision,
    targets,
    verdicts,
    workloads,
)

_SOURCES = (
    answers,
    benchmarks,
    honesty,
    paper,
    performance,
    precision,
    targets,
    verdicts,
    workloads,
)
QUOTES = {name: quote for module in _SOURCES for name, quote in module.QUOTES.items()}
BLOCK = re.compile(r"(<!-- results: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages() -> list[Path]:
    return [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def refilled(text: str) -> str:
    return BLOCK.sub(lambda block: f"{block[1]}{QUOTES[block[2]]()}\n{block[3]}", text)
