"""The command line."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from creg_tools.report import output_files
from creg_tools.report.json_input import InputError
from creg_tools.report.results import load
from creg_tools.report.summary import summary_text


def _report(directory: Path) -> None:
    results = load(directory / "results.json")
    # Imported late: matplotlib takes a second, which checks and errors need not wait for.
    from creg_tools.report.render import render

    output_files.write_all(directory, render(results))
    print(summary_text(results))
    print(f"Report: {directory / 'report.html'}")


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="creg report", description="Makes figures, tables and a page from DIR/results.json."
    )
    parser.add_argument("directory", metavar="DIR", type=Path)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _report(options.directory)
    except InputError as error:
        print(f"creg: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"creg: cannot write the report: {error}", file=sys.stderr)
        return 1
    return 0
