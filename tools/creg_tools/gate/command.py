"""The command line. `creg` has checked the user's flags, and adds what only it knows.

`creg regress` calls it twice: `prepare` before it runs the study, and `judge` afterwards.
"""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from creg_tools import ROOT
from creg_tools.gate import folders, races, references
from creg_tools.gate.checks import GateError, Outcome
from creg_tools.gate.other_commit import Checkout
from creg_tools.gate.output import as_junit, as_table
from creg_tools.report.json_input import InputError
from creg_tools.report.output_files import write_atomically
from creg_tools.report.results_file import load
from creg_tools.report.table import as_markdown, as_text

# The flags that say what is measured and how it is judged, which advice must repeat.
_OWN_FLAGS = ("config", "references", "against", "baseline", "candidate", "tolerance", "core")


def _compare(options: argparse.Namespace) -> Outcome:
    a, b = (load(p if p.is_file() else p / "results.json") for p in (options.a, options.b))
    return folders.compare(a, b, f"B ({options.b}) against A ({options.a})")


def _references_path(options: argparse.Namespace) -> Path:
    path: Path = options.references or ROOT / "results/regress.json"
    return path


def _prepare(options: argparse.Namespace) -> None:
    if options.against is not None:
        checkout = Checkout(ROOT, options.hardware, options.cache)
        commit = checkout.resolve(options.against)
        (options.work / "other_worker").symlink_to(checkout.worker_of(commit))
        (options.work / "commit").write_text(commit)
    elif options.update:
        _check_destination(_references_path(options))
    elif options.baseline is None:
        references.read(_references_path(options))


def _judge(options: argparse.Namespace) -> Outcome:
    results = load(options.work / "results.json")
    given = {name: value for name in _OWN_FLAGS if (value := vars(options)[name]) is not None}
    command = ["creg", "regress", *(f"--{name}={value}" for name, value in given.items())]
    if options.against is not None:
        commit = (options.work / "commit").read_text()
        title = f"This code over {options.against} ({commit[:12]})"
        return races.judge(races.twins(results), title, options.allowed_loss, command)
    if options.baseline is not None:
        pairs = races.named_pairs(results, options.baseline, options.candidate)
        title = f"{options.candidate} over {options.baseline}"
        return races.judge(pairs, title, options.allowed_loss, command)
    path = _references_path(options)
    if options.update:
        references.write(path, results)
    outcome = references.check(results, references.read(path), command)
    if options.update:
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
    steps = parser.add_subparsers(required=True)
    for name, step in {"prepare": _prepare, "judge": _judge, "compare": _compare}.items():
        command = steps.add_parser(name)
        command.set_defaults(step=step)
        command.add_argument("--markdown", type=Path)
        command.add_argument("--junit", type=Path)
        if step is _compare:
            command.add_argument("a", type=Path)
            command.add_argument("b", type=Path)
            continue
        for flag in (*_OWN_FLAGS, "hardware", "work", "cache"):
            is_path = flag in ("references", "work", "cache")
            command.add_argument(f"--{flag}", type=Path if is_path else str)
        command.add_argument("--allowed-loss", type=float)
        command.add_argument("--update", action="store_true")
    return parser.parse_args(arguments)


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _check_destination(options.markdown)
        _check_destination(options.junit)
        outcome = options.step(options)
        if outcome is None:
            return 0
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
