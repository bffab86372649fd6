"""The passages that quote experiments/benchmarks/answers.cc."""

from collections.abc import Callable

from creg_tools import ROOT
from creg_tools.published.passages import Line, json_lines, table

FOLDER = ROOT / "results" / "answers"


def _runs() -> dict[str, list[Line]]:
    return {path.stem: json_lines(path) for path in sorted(FOLDER.glob("*.jsonl"))}


def _costs(lines: list[Line]) -> str:
    costs = sorted(line["distances"] / line["hand_tuned"] for line in lines)
    if not costs:
        return ""
    return f"{costs[len(costs) // 2]:.2f}, {costs[-1]:.2f}, {sum(cost > 1.2 for cost in costs)}"


def _recalls() -> str:
    def cells(name: str, lines: list[Line]) -> list[str]:
        build = next(line for line in lines if line["stage"] == "build")
        unnamed = [line for line in lines if line["stage"] == "built" and line["target"] is None]
        asked = [line for line in lines if "hand_tuned" in line]
        gaps = [round(line["recall"] - line["target"], 4) for line in asked]
        return [
            name,
            ", ".join(f"{line['recall']:.3f}" for line in unnamed),
            f"{build['find_themselves']:.2%}" if "find_themselves" in build else "",
            f"{min(gaps):+.4f}, {sum(gap < -0.005 for gap in gaps)}",
            _costs([line for line in asked if line["stage"] == "built"]),
            _costs([line for line in asked if line["stage"] == "calibrated"]),
            f"{build['tuning_share']:.1%}",
        ]

    heads = ["Dataset", "By default, at k = 1, 10, 100", "Stored vectors found"]
    heads += ["Worst recall less its target", "Cost, by itself", "Cost, given queries", "Tuning"]
    return table(heads, (cells(name, lines) for name, lines in _runs().items()))


def _fitting() -> str:
    rows = [
        [name, line["stage"]]
        + [f"{line[key]:,}" for key in ("hand_tuned_k10", "hand_tuned_k100", "ordinary_k10")]
        for name, lines in _runs().items()
        for line in lines
        if "ordinary_k10" in line
    ]
    return table(["Dataset", "Graph", "k = 10", "k = 100", "Stored vectors, k = 10"], rows)


QUOTES: dict[str, Callable[[], str]] = {"recalls": _recalls, "fitting": _fitting}
