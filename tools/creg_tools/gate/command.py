"""The command line. `creg` has checked its form, and adds what only it knows."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from creg_tools import ROOT
from creg_tools.gate import against, folders, references
from creg_tools.gate.checks import GateError, Outcome
from creg_tools.gate.other_commit import Checkout
from creg_tools.gate.output import as_junit, as_table
from creg_tools.gate.study import run_study
from creg_tools.report.json_input import InputError
from creg_tools.report.output_files import write_atomically
from creg_tools.report.results import load
from creg_tools.report.table import as_markdown, as_text


def _compare(options: argparse.Namespace) -> Outcome:
    a, b = (load(p if p.is_file() else p / "results.json") for p in (options.a, options.b))
    return folders.compare(a, b, f"B ({options.b}) against A ({options.a})")


def _race(options: argparse.Namespace) -> Outcome:
    if options.update or options.references:
        raise InputError("--against uses no references; leave out --update and --references")
    checkout = Checkout(ROOT, options.hardware, options.cache)
    commit = checkout.resolve(options.against)
    flags = [f"--other-worker={checkout.worker_of(commit)}"]
    config = options.config or ROOT / "configs/regress/speed.json"
    name = f"{options.against} ({commit[:12]})"
    return against.race(lambda: run_study(options.creg, config, flags), name)


def _regress(options: argparse.Namespace) -> Outcome:
    if options.against:
        return _race(options)
    if options.config and not options.references:
        raise InputError("--config needs --references, a file for that study")
    path = options.references or ROOT / "results/regress.json"
    _check_destination(path if options.update else None)
    expected = None if options.update else references.read(path)
    print("Building and searching the gate's indexes", file=sys.stderr)
    results = run_study(options.creg, options.config or ROOT / "configs/regress/counts.json")
    if expected is not None:
        return references.check(results, expected)
    references.write(path, results)
    outcome = references.check(results, references.read(path))
    outcome.notes.append(f"The references are now this run's: {path}")
    return outcome


def _check_destination(path: Path | None) -> None:
    """Before the work, so that none is lost."""
    if path is None:
        return
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot make its folder: {error.strerror}") from error


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="creg")
    parser.add_argument("--creg", type=Path)
    parser.add_argument("--hardware")
    parser.add_argument("--cache", type=Path)
    commands = parser.add_subparsers(required=True)
    regress, compare = commands.add_parser("regress"), commands.add_parser("compare")
    regress.add_argument("--against")
    regress.add_argument("--update", action="store_true")
    regress.add_argument("--config", type=Path)
    regress.add_argument("--references", type=Path)
    compare.add_argument("a", type=Path)
    compare.add_argument("b", type=Path)
    for command, work in ((regress, _regress), (compare, _compare)):
        command.add_argument("--markdown", type=Path)
        command.add_argument("--junit", type=Path)
        command.set_defaults(work=work)
    return parser.parse_args(arguments)


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _check_destination(options.markdown)
        _check_destination(options.junit)
        outcome = options.work(options)
        table = as_table(outcome)
        with contextlib.suppress(BrokenPipeError):
            print(as_text(table), end="", flush=True)
        if options.markdown:
            write_atomically(options.markdown, as_markdown(table).encode())
        if options.junit:
            write_atomically(options.junit, as_junit(outcome))
    except (InputError, GateError, OSError) as error:
        print(f"creg: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    return 1 if outcome.alarms else 0
