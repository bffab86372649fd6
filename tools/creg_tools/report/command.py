"""The command line."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from creg_tools.folder.document import text_of
from creg_tools.folder.merging import merge
from creg_tools.report import output_files
from creg_tools.report.claim_definitions import parse_claims
from creg_tools.report.claims import evaluate_all
from creg_tools.report.claims_display import claims_text
from creg_tools.report.findings import Verdict
from creg_tools.report.json_input import InputError, Node, read_object
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results import Results
from creg_tools.report.results_file import load, parse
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


def _read(folders: Sequence[Path], out: Path) -> tuple[Results, dict[str, bytes]]:
    """The results, and the file to keep them in if `out` is not their own folder."""
    target = out / "results.json"
    sources = [folder / "results.json" for folder in folders]
    is_source = any(source.resolve() == target.resolve() for source in sources)
    if len(folders) == 1:
        results = load(sources[0])
        content = sources[0].read_bytes()
    elif is_source:
        raise InputError(f"--out {out}: is one of the folders to merge; name another")
    else:
        merged, messages = merge(folders)
        print(*messages, sep="\n", end="\n" * bool(messages), file=sys.stderr)
        results, content = parse(Node(merged, str(target))), text_of(merged).encode()
    if is_source:
        return results, {}
    if target.exists() and target.read_bytes() != content and not output_files.wrote(target):
        raise InputError(f"--out {out}: has results of its own; name another, or merge it too")
    return results, {target.name: content}


def _report(folders: Sequence[Path], style_name: str | None, out: Path | None) -> None:
    out = out or (folders[0] if len(folders) == 1 else Path("out", "merged"))
    results, copy = _read(folders, out)
    outcomes = evaluate_all(results)
    # Imported late: matplotlib takes a second, which checks and errors need not wait for.
    from creg_tools.report.render import render
    from creg_tools.report.style_file import read_style

    algorithms = dict.fromkeys(run.algorithm for run in results.runs)
    style = read_style(style_name, algorithms) if style_name else ReportStyle()
    files = render(results, outcomes, style)
    out.mkdir(parents=True, exist_ok=True)
    output_files.write_all(out, copy | files)
    blocks = [summary_text(results), claims_text(outcomes), f"Report: {out / 'report.html'}"]
    with contextlib.suppress(BrokenPipeError):  # As under `| head`.
        print("\n".join(filter(None, blocks)), flush=True)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="creg report", description="Makes figures, tables and a page from DIR/results.json."
    )
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("folders", metavar="DIR", type=Path, nargs="*", default=[])
    parser.add_argument("--style", metavar="FILE")
    parser.add_argument("--out", metavar="DIR", type=Path)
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
            _report(options.folders, options.style, options.out)
    except InputError as error:
        print(f"creg: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"creg: cannot write the report: {error}", file=sys.stderr)
        return 1
    return 0
