"""The passages that quote experiments/benchmarks/honesty.py."""

import json
import statistics
from collections.abc import Callable
from typing import Any

from creg_tools import ROOT
from creg_tools.estimation.intervals import Estimate
from creg_tools.published.passages import paragraph, ratio_text, table
from creg_tools.report import formatting

FOLDER = ROOT / "results" / "honesty"
_LOADS = ("idle", "busy")


def _trials(part: str, load: str) -> list[Any]:
    return list(json.loads((FOLDER / f"{part}-{load}.json").read_text("utf-8"))["trials"])


def _share(outcomes: list[bool]) -> str:
    return f"{sum(outcomes)} of {len(outcomes)}"


def _known_answers() -> str:
    def column(load: str) -> list[str]:
        copies, slowed = ([t["ratio"] for t in _trials(p, load)] for p in ("copies", "slowdown"))
        half_width = statistics.median((high - low) / 2 / value for value, low, high in copies)
        return [
            _share([low <= 1 <= high for _, low, high in copies]),
            f"{half_width:.1%}",
            _share([high < 1 for _, _, high in slowed]),
            f"{statistics.median(value for value, _, _ in slowed):.3f}",
        ]

    labels = [
        "Two copies of one index: the interval holds 1",
        "Its median half-width",
        "Each query takes 5% longer: the interval lies below 1",
        "Its median ratio, which should be 0.952",
    ]
    rows = zip(labels, *map(column, _LOADS), strict=True)
    return table(["The other core is", *_LOADS], rows)


def _turns() -> str:
    def cells(trial: Any) -> list[str]:
        short, long = (trial["ratios"][method] for method in ("default", "long"))
        texts = [ratio_text(Estimate(value, (low, high))) for value, low, high in (short, long)]
        return [*texts, f"{short[0] / long[0] - 1:+.1%}"]

    rows = [
        [trial["dataset"], trial["pair"], load, *cells(trial)]
        for part in ("turns-small", "turns-large")
        for load in _LOADS
        for trial in _trials(part, load)
    ]
    return table(["Set", "Pair", "Other core", "Turns", "Long passes", "Difference"], rows)


def _further_turns() -> str:
    def ratio(trial: Any) -> str:
        value, low, high = trial["ratio"]
        text = formatting.with_interval(Estimate(value, (low, high)), "{:.3f}".format)
        return f"{text} on the {trial['dataset']} set"

    ratios = " and ".join(map(ratio, _trials("further-turns", "busy")))
    return paragraph(
        "A fast reference's further turns could find the caches warmer than other turns do. "
        "But among six slower rivals, a copy of it that takes none has a ratio of "
        f"{ratios}, with the other core busy."
    )


def _alarms() -> str:
    trials = _trials("against", "busy")
    alarms = _share([trial["alarm"] for trial in trials])
    seconds = statistics.median(trial["seconds"] for trial in trials)
    return paragraph(
        f"On unchanged code, with the other core busy, `creg regress --against` raised an alarm in "
        f"{alarms} runs. Their median time was {seconds:.0f} s."
    )


QUOTES: dict[str, Callable[[], str]] = {
    "known-answers": _known_answers,
    "turns": _turns,
    "further-turns": _further_turns,
    "alarms": _alarms,
}
