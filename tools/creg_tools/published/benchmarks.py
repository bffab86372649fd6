"""The passages that quote what tools/record_benchmark has kept."""

from collections.abc import Callable

from creg_tools import ROOT
from creg_tools.published.passages import Line, json_lines, table

_PHASES = {"growth": "grows the index", "churn": "churns it", "control": "only spins"}
_TASKS = {
    "build": "Building",
    "refine": "Refining",
    "search": "A batch of searches",
    "explore": "A batch of explorations",
    "separate builds": "Two separate builds, which is the machine's limit",
    "quality": "Distances at recall@10 = 0.99, after one thread and after two",
}


def _lines(name: str) -> list[Line]:
    """Without the first, which is the provenance."""
    return json_lines(ROOT / "results" / "benchmarks" / f"{name}.jsonl")[1:]


def _grouped(name: str, key: str) -> dict[str, list[Line]]:
    groups: dict[str, list[Line]] = {}
    for line in _lines(name):
        groups.setdefault(line[key], []).append(line)
    return groups


def _serving() -> str:
    rows = [
        [
            way,
            *("{speed:.2f} [{low:.2f}, {high:.2f}]".format_map(line) for line in lines),
            f"{min(line['recall'] for line in lines):.3f}",
        ]
        for way, lines in _grouped("serving", "way").items()
    ]
    return table(["Way", *_grouped("serving", "vectors"), "Recall, the lower of the two"], rows)


def _pauses() -> str:
    rows = [
        [
            f"{_PHASES[line['phase']]}, for {line['seconds']} s",
            *(f"{line[key]:,}" for key in ("queries", "slept")),
            f"{line['longest_that_slept_ms']} ms" if line["slept"] else "",
            f"{line['over_10_ms']:,}",
            f"{line['longest_ms']} ms",
        ]
        for line in _lines("pauses")
    ]
    heads = ["The other thread", "Queries", "Slept", "Longest of those"]
    return table([*heads, "Over 10 ms", "Longest of all"], rows)


def _threads() -> str:
    def cells(line: Line) -> list[str]:
        if line["task"] == "quality":
            return ["{distances_after_one:,}, {distances_after_two:,}".format_map(line), ""]
        serial = f"{line['serial_share']:.1%}" if "serial_share" in line else ""
        return ["{speedup:.2f} ({least:.2f} to {most:.2f})".format_map(line), serial]

    by_task = _grouped("threads", "task")
    rows = [
        [label, *(cell for line in by_task[task] for cell in cells(line))]
        for task, label in _TASKS.items()
    ]
    heads = [head for dataset in _grouped("threads", "dataset") for head in (dataset, "Serial")]
    return table(["Work", *heads], rows)


def _disk() -> str:
    rows = [
        [
            f"{'on' if 'cold_qps' in line else 'in'} {line['vectors']}",
            str(line["code_bits"]),
            f"{line['resident_bytes'] / 1e6:.0f} MB",
            f"{line['of_float32']:.2f}",
            f"{line['qps']:,}"
            + (f" warm, {line['cold_qps']:,} cold" if "cold_qps" in line else ""),
        ]
        for line in _lines("disk")
    ]
    return table(
        ["Vectors", "Bits of a code", "Resident", "Of the float32 size", "Queries/s"], rows
    )


def _python() -> str:
    rows = [
        [
            f"`{line['codes']}`",
            f"{line['qps']:,}",
            "{1:.3f} ({0:.3f} to {2:.3f})".format(*line["share_quartiles"]),
            "yes" if line["ids_agree"] else "no",
        ]
        for line in _lines("python")
    ]
    heads = ["`codes`", "Queries per CPU second", "Share of the C++ speed: median (quartiles)"]
    return table([*heads, "The same ids"], rows)


def _against_faiss(method: str, columns: dict[str, str]) -> str:
    """`columns` maps each heading to the format of its cells."""
    rows = [
        [line["dataset"], line["program"], *(cell.format_map(line) for cell in columns.values())]
        for line in _grouped("faiss", "method")[method]
    ]
    return table(["Dataset", "Program", *columns], rows)


QUOTES: dict[str, Callable[[], str]] = {
    "serving": _serving,
    "pauses": _pauses,
    "threads": _threads,
    "disk": _disk,
    "python": _python,
    "faiss-nsg": lambda: _against_faiss(
        "NSG",
        {"Mean degree": "{mean_degree:.1f}", "Distances": "{distances:.0f}", "Hops": "{hops:.1f}"},
    ),
    "faiss-nn-descent": lambda: _against_faiss(
        "NN-descent", {"Graph recall": "{graph_recall:.4f}", "CPU seconds": "{cpu_seconds:.1f}"}
    ),
}
