"""Checks the suite's own measuring against cases whose answer is known: docs/measuring.md.

    tools/python base experiments/benchmarks/honesty.py PART [--busy]

Each part writes its trials to results/honesty/PART-idle.json or PART-busy.json.
"""

import argparse
import contextlib
import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from creg_tools import ROOT
from creg_tools.estimation import intervals
from creg_tools.estimation.intervals import Estimate
from creg_tools.report.output_files import write_atomically
from creg_tools.report.results import Results
from creg_tools.report.results_file import load

Json = dict[str, Any]

SLOWDOWN = 0.05
LONG_PASS_SECONDS = 0.4
_ROUNDS = 6
_SLOW_RIVALS = 6
_BATCH_TURN_SECONDS = 0.048  # As in every race with a library that is timed by its batch call.
SLOWED_WORKER = ROOT / "bazel-bin/experiments/benchmarks/slowed_worker"
# With their graphs, about 4 MB and 130 MB.
SMALL: Json = {"name": "small", "source": "glove-6b-50", "base_count": 10_000}
LARGE: Json = {"name": "large", "source": "glove-6b-50"}
CREG: Json = {"type": "creg", "build": {"extend_eps": 0}}
# Compiled and timed query by query, and behind Python and timed by the batch; floats and codes.
PROGRAMS: dict[str, Json] = {
    "crEG": CREG,
    "hnswlib": {"type": "hnswlib", "build": {"ef_construction": 100}},
    "Faiss HNSW": {"type": "faiss-hnsw", "build": {"M": 16, "ef_construction": 100}},
    "crEG codes": {"type": "creg", "build": {"extend_eps": 0, "codes": "auto"}},
    "SymphonyQG": {"type": "symphonyqg", "build": {"ef_construction": 100}},
}
PAIRS = [("crEG", "hnswlib"), ("crEG", "Faiss HNSW"), ("crEG codes", "SymphonyQG")]


class Suite:
    """Runs `creg` in a folder of its own."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.provenance: Json = {}

    def call(self, *words: str) -> int:
        """Gives the exit status, which is 0 or 1."""
        done = subprocess.run(
            [ROOT / "bazel-bin/experiments/creg", *words],
            cwd=self._folder,
            env=os.environ | {"CREG_ROOT": str(ROOT)},
            capture_output=True,
            text=True,
        )
        if done.returncode != 0 and "FAILED" not in done.stdout:
            raise SystemExit(done.stderr)
        return done.returncode

    def write(self, dataset: Json, algorithms: dict[str, Json], **keys: Any) -> str:
        named = [{"name": name, **algorithm} for name, algorithm in algorithms.items()]
        study = {"study": "anns", "datasets": [dataset], "k": 10, "algorithms": named}
        (self._folder / "study.json").write_text(json.dumps(study | keys))
        return "study.json"

    def race(self, dataset: Json, algorithms: dict[str, Json], **keys: Any) -> Results:
        config = self.write(dataset, algorithms, **keys)
        shutil.rmtree(self._folder / "out", ignore_errors=True)  # A run would add to it.
        self.call("run", config, "--out=out", "--no-report")
        results = load(self._folder / "out/results.json")
        self.provenance = self.provenance or results.provenance
        return results

    def settings_around(self, recall: float, dataset: Json, algorithm: Json) -> list[Json]:
        """The two settings of its first ladder that the recall lies between, or its first one."""
        keys = {
            "rounds": 1,
            "seconds_per_point": 60,
            "recall_range": [recall - 0.02, recall + 0.005],
        }
        run = self.race(dataset, {"swept": algorithm}, **keys).runs[0]
        ladder = [p for p in run.points + run.beaten_points if p.ladder == 0]
        ladder.sort(key=lambda point: point.recall or 0)
        above = next(i for i, point in enumerate(ladder) if (point.recall or 0) >= recall)
        return [point.setting for point in ladder[max(0, above - 1) : above + 1]]


def _with_settings(algorithm: Json, settings: list[Json]) -> Json:
    return algorithm | {"search": {key: [one[key] for one in settings] for key in settings[0]}}


def _bounds(estimate: Estimate) -> list[float]:
    return [round(number, 5) for number in (estimate.value, estimate.low, estimate.high)]


def _slowed(share: float) -> Json:
    return {"type": "command", "command": str(SLOWED_WORKER), "build": {"slowdown": share}}


def _ratios(suite: Suite, baseline: Json, candidate: Json, trials: int) -> Iterator[Json]:
    """Races with the suite's defaults, at recall 0.99."""
    dataset = LARGE | {"query_count": 2000}
    settings = suite.settings_around(0.99, dataset, baseline)
    pair = {"old": _with_settings(baseline, settings), "new": _with_settings(candidate, settings)}
    for _ in range(trials):
        (run,) = (
            r for r in suite.race(dataset, pair, reference="old").runs if r.algorithm == "new"
        )
        ratio = run.target(0.99).ratio
        assert ratio and run.timing
        timing = {key: vars(run.timing)[key] for key in ("rounds", "stopped_by", "too_busy")}
        yield {"ratio": _bounds(ratio), **timing}


def copies(suite: Suite, options: argparse.Namespace) -> Iterator[Json]:
    return _ratios(suite, CREG, CREG, options.trials or 40)


def slowdown(suite: Suite, options: argparse.Namespace) -> Iterator[Json]:
    return _ratios(suite, _slowed(0), _slowed(SLOWDOWN), options.trials or 20)


def further_turns(suite: Suite, options: argparse.Namespace) -> Iterator[Json]:
    """A fast reference among slow rivals, against a copy that takes no further turns."""
    for dataset in (SMALL, LARGE):
        fast, slow = (
            _with_settings(algorithm, suite.settings_around(0.99, dataset, algorithm))
            for algorithm in (PROGRAMS["crEG codes"], PROGRAMS["hnswlib"])
        )
        rivals = [(f"rival {number}", slow) for number in range(_SLOW_RIVALS)]
        half = _SLOW_RIVALS // 2
        field = dict([("reference", fast), *rivals[:half], ("copy", fast), *rivals[half:]])
        keys = {"rounds": options.trials or 24, "turn_seconds": _BATCH_TURN_SECONDS}
        runs = suite.race(dataset, field, reference="reference", seconds_per_point=60, **keys).runs
        ratios = {run.algorithm: run.target(0.99).ratio for run in runs}
        ratio, rival = ratios["copy"], ratios["rival 0"]
        assert ratio and rival
        if rival.high >= 0.5:
            raise SystemExit("the rivals were too fast for the reference to take further turns")
        yield {"dataset": dataset["name"], "ratio": _bounds(ratio)}


def _alarms(suite: Suite, trials: int, change: float, *flags: str) -> Iterator[Json]:
    for _ in range(trials):
        start = time.monotonic()
        alarm = suite.call("regress", *flags) == 1
        yield {"slowdown": change, "alarm": alarm, "seconds": round(time.monotonic() - start)}


def gate(suite: Suite, options: argparse.Namespace) -> Iterator[Json]:
    """`creg regress` on two programs, with its default tolerance."""
    dataset = SMALL | {"query_count": 2000}
    settings = suite.settings_around(0.99, dataset, _slowed(0))
    for change in (0, SLOWDOWN):
        sides = {"old": _slowed(0), "new": _slowed(change)}
        config = suite.write(dataset, {n: _with_settings(a, settings) for n, a in sides.items()})
        flags = f"--config={config}", "--baseline=old", "--candidate=new"
        yield from _alarms(suite, options.trials or 20, change, *flags)


def against(suite: Suite, options: argparse.Namespace) -> Iterator[Json]:
    """`creg regress --against` the commit that is checked out."""
    suite.race(SMALL | {"query_count": 100}, {"crEG": CREG}, rounds=1)  # For the provenance.
    return _alarms(suite, options.trials or 20, 0, "--against=HEAD")


def _turn_lengths(suite: Suite, dataset: Json, options: argparse.Namespace) -> Iterator[Json]:
    """Races of short turns alternate with races of long passes, so both see the same machine."""
    programs = {
        name: _with_settings(algorithm, suite.settings_around(0.95, dataset, algorithm)[-1:])
        for name, algorithm in PROGRAMS.items()
    }
    methods: dict[str, Json] = {"default": {"rounds": _ROUNDS}}
    methods |= {
        f"{turn:g} s": {"rounds": _ROUNDS, "turn_seconds": turn} for turn in options.turn_seconds
    }
    methods["long"] = {
        "rounds": _ROUNDS,
        "turn_seconds": LONG_PASS_SECONDS,
        "seconds_per_point": 12,
    }
    rounds: dict[tuple[str, str], list[float]] = {}
    end = time.monotonic() + 60 * options.minutes
    while time.monotonic() < end:
        for method, keys in methods.items():
            for run in suite.race(dataset, programs, **keys).runs:
                rounds.setdefault((method, run.algorithm), []).extend(run.curve[0][1].rounds)
    for pair in PAIRS:
        speeds = {m: [intervals.mean_speed(rounds[m, name]) for name in pair] for m in methods}
        ratios = {m: _bounds(intervals.paired_ratio(*both)) for m, both in speeds.items()}
        # How far races that are minutes apart agree, which no single race's interval can tell.
        top, bottom = (rounds["default", name] for name in pair)
        races = [
            _bounds(
                intervals.paired_ratio(
                    *(intervals.mean_speed(side[at : at + _ROUNDS]) for side in (top, bottom))
                )
            )
            for at in range(0, len(top), _ROUNDS)
        ]
        yield {
            "dataset": dataset["name"],
            "pair": " / ".join(pair),
            "ratios": ratios,
            "races": races,
        }


PARTS: dict[str, Callable[[Suite, argparse.Namespace], Iterator[Json]]] = {
    "copies": copies,
    "slowdown": slowdown,
    "turns-small": lambda suite, options: _turn_lengths(suite, SMALL, options),
    "turns-large": lambda suite, options: _turn_lengths(suite, LARGE, options),
    "further-turns": further_turns,
    "gate": gate,
    "against": against,
}


@contextlib.contextmanager
def _compiler_on_another_core() -> Iterator[None]:
    """Workers take the last core, so this takes the first. It yields to other work there."""
    source = (
        "#include <regex>\nbool f(const char* s) { return std::regex_match(s, std::regex(s)); }"
    )
    loop = 'while :; do g++ -O2 -xc++ -c -o /dev/null - <<<"$0"; done'
    core = str(min(os.sched_getaffinity(0)))
    command = ["taskset", "-c", core, "chrt", "--idle", "0", "bash", "-c", loop, source]
    with subprocess.Popen(command, process_group=0) as compiler:
        try:
            yield
        finally:
            os.killpg(compiler.pid, signal.SIGKILL)


def _build() -> None:
    script = 'source tools/setup.sh && run_bazel "$(hardware_config)" build "$@"'
    targets = ["//experiments:creg", "//experiments/benchmarks:slowed_worker"]
    subprocess.run(["bash", "-c", script, "build", *targets], cwd=ROOT, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--busy", action="store_true", help="run a compiler on another core")
    parser.add_argument("--trials", type=int, help="in place of the part's own number")
    parser.add_argument("--minutes", type=float, default=20, help="for the parts on turns")
    parser.add_argument("--turn-seconds", type=float, nargs="*", default=[], help="others to try")
    parser.add_argument("--out", type=Path, default=ROOT / "results/honesty")
    options = parser.parse_args()
    _build()
    load_on_other_core = _compiler_on_another_core() if options.busy else contextlib.nullcontext()
    lines = []
    with tempfile.TemporaryDirectory() as folder, load_on_other_core:
        suite = Suite(Path(folder))
        for trial in PARTS[options.part](suite, options):
            lines.append(json.dumps(trial))
            print(lines[-1], flush=True)
    trials = ",\n".join(lines)
    text = f'{{"provenance": {json.dumps(suite.provenance)},\n"trials": [\n{trials}\n]}}\n'
    name = f"{options.part}-{'busy' if options.busy else 'idle'}.json"
    write_atomically(options.out / name, text.encode())


if __name__ == "__main__":
    main()
