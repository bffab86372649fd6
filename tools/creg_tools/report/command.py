"""The command line."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from creg_tools.report import output_files
from creg_tools.report.claim_definitions import parse_claims
from creg_tools.report.claims import evaluate_all
from creg_tools.report.claims_display import claims_text
from creg_tools.report.findings import Verdict
from creg_tools.report.json_input import InputError, read_object
from creg_tools.report.results_file import load
from creg_tools.report.summary import summary_text


def _check_claims(path: Path) -> None:
    claims = read_object(path)["claims"]
    if not claims.present:
        claims.fail("is missing; expected a list")
    parse_claims(claims)


def _require_claims(directory: Path) -> int:
    outcomes = evaluate_all(load(directory / "results.json"))
    unmet = [
        f"  {number}. {outcome.verdict.value}: {outcome.claim.statement}"
        for number, outcome in enumerate(outcomes, 1)
        if outcome.verdict is not Verdict.HOLDS
    ]
    if unmet:
        heading = f"creg: only {len(outcomes) - len(unmet)} of {len(outcomes)} claims hold:"
        print(heading, *unmet, sep="\n", file=sys.stderr)
    return 1 if unmet else 0


def _report(directory: Path) -> None:
    results = load(directory / "results.json")
    outcomes = evaluate_all(results)
    # Imported late: matplotlib takes a second, which checks and errors need not wait for.
    from creg_tools.report.render import render

    output_files.write_all(directory, render(results, outcomes))
    blocks = [summary_text(results), claims_text(outcomes), f"Report: {directory / 'report.html'}"]
    with contextlib.suppress(BrokenPipeError):  # As under `| head`.
        print("\n".join(filter(None, blocks)), flush=True)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="creg report", description="Makes figures, tables and a page from DIR/results.json."
    )
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("directory", metavar="DIR", type=Path, nargs="?")
    job.add_argument("--check-claims", metavar="FILE", type=Path, help="only check a claims file")
    job.add_argument("--require-claims", metavar="DIR", type=Path, help="exit 1 unless all hold")
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if options.require_claims:
            return _require_claims(options.require_claims)
        if options.check_claims:
            _check_claims(options.check_claims)
        else:
            _report(options.directory)
    except InputError as error:
        print(f"creg: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"creg: cannot write the report: {error}", file=sys.stderr)
        return 1
    return 0
