"""Builds made-up results for tests. Nothing here is a measurement."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from creg_tools import ROOT
from creg_tools.report.json_input import Node, read_object
from creg_tools.report.results import Results
from creg_tools.report.results_file import load

Json = dict[str, Any]

RECALLS = (0.9, 0.96, 0.985, 0.995, 0.999)
DRIFT = (1.0, 0.9, 1.1)
_PAPER_RIVALS = ("HNSW (our engine)", "kGraph", "EFANNA", "DPG", "NSG", "NSSG", "ONNG")
AWKWARD_NAMES = ("<script>a&b</script>", "$x^2$ 50%", "_a/../b, c", "=1+1", "[x]|*y*\\{~#")


def _timing(qps: float, drift: Sequence[float]) -> Json:
    rounds = [qps * factor for factor in drift]
    median = sorted(rounds)[len(rounds) // 2]
    return {"qps": median, "qps_low": min(rounds), "qps_high": max(rounds), "qps_rounds": rounds}


def run(
    algorithm: str,
    qps: float = 1000,
    *,
    recalls: Sequence[float] = RECALLS,
    drift: Sequence[float] = DRIFT,
    seconds: float = 10,
    peak_bytes: int = 200_000_000,
    **keys: Any,
) -> Json:
    """A run that answers `qps` queries a second at recall 0.99, times `drift` in each round."""

    def timing(recall: float) -> Json:
        return _timing(qps * math.pow((1.0001 - recall) / 0.0101, 0.3), drift)

    def target(recall: float) -> Json:
        if not recalls or recall > max(recalls):
            return {"recall": recall, "kind": "unreached"}
        if recall < recalls[0]:
            first = {"kind": "above", "measured_recall": recalls[0]}
            return {"recall": recall, **first, **timing(recalls[0])}
        return {"recall": recall, "kind": "interpolated", **timing(recall)}

    points = [
        {
            "setting": {"eps": step / 10},
            "recall": recall,
            "recall_by_distance": recall,
            "queries": 100,
            "latency_us": {"p50": 10, "p95": 20, "p99": 30},
            "distance_computations": 500 * (step + 1),
            "hops": 20 * (step + 1),
            **timing(recall),
        }
        for step, recall in enumerate(recalls)
    ]
    return {
        "dataset": "toy",
        "algorithm": algorithm,
        "type": "creg",
        "k": 100,
        "task": "search",
        "status": "ok",
        "build_parameters": {"degree": 30},
        "build": {"seconds": seconds, "peak_bytes": peak_bytes, "file_bytes": 150_000_000},
        "search_peak_bytes": 180_000_000,
        "graph": {"min_degree": 30, "mean_degree": 30, "max_degree": 30, "reachability": 1},
        "points": points,
        "targets": [target(0.95), target(0.99)],
        **keys,
    }


def failed_run(algorithm: str, **keys: Any) -> Json:
    outcome = {"status": "failed", "error": "ran out of memory"}
    return {"dataset": "toy", "algorithm": algorithm, "k": 100, "task": "search"} | outcome | keys


def study(runs: Sequence[Json], kind: str = "anns", **keys: Any) -> Json:
    header = {"name": kind, "study": kind, "seed": 1, "rounds": 3, "recall_range": [0.95, 1]}
    return header | {"runs": list(runs)} | keys


def scaling_runs(exponent: float, sizes: Sequence[int], **keys: Any) -> list[Json]:
    """Both times are exactly 10 µs times n^exponent log(n^exponent)."""
    times = {n: 1e-5 * n**exponent * math.log(n**exponent) for n in sizes}
    return [run("crEG", 1 / t, seconds=t * n, base_count=n, **keys) for n, t in times.items()]


def document(*studies: Json, lids: dict[str, float] | None = None, **keys: Any) -> Json:
    facts = {"dimension": 128, "base_count": 1_000_000, "query_count": 100, "metric": "l2"}
    names = dict.fromkeys(run["dataset"] for study in studies for run in study["runs"])
    return {
        "schema_version": 1,
        "title": "Made-up results",
        "provenance": {"commit": "abc123", "cpu": "Toy CPU", "libraries": {"toy": "1.0"}},
        "datasets": {name: facts | {"lid": (lids or {}).get(name, 10)} for name in names},
        "studies": list(studies),
        **keys,
    }


def write(directory: Path, content: Json) -> Path:
    path = directory / "results.json"
    path.write_text(json.dumps(content))
    return path


def loaded(directory: Path, *studies: Json, **keys: Any) -> Results:
    return load(write(directory, document(*studies, **keys)))


def paper_claims() -> Node:
    return read_object(ROOT / "configs" / "claims.json")["claims"]


def counted(made: Json, distances: float) -> Json:
    """The same run, with this share of the usual distances."""
    for point in made["points"]:
        point["distance_computations"] *= distances
    return made


def _even(algorithm: str, qps: float = 1000, **keys: Any) -> Json:
    """A run that owes its speed to its distances alone."""
    return counted(run(algorithm, qps, **keys), 1000 / qps)


def _search_runs(lead: float, keys: Json) -> list[Json]:
    runs = [_even(name, 1000 - 50 * rank, **keys) for rank, name in enumerate(_PAPER_RIVALS)]
    for program in ("", "deglib "):
        runs += [_even(f"{program}crEG", 1000 * lead, peak_bytes=10**8, **keys)]
        runs += [_even(f"{program}EG", 1010, seconds=4.9, **keys)]
    return [*runs, _even("HNSW", **keys)]


def _exploration_runs(keys: Json) -> list[Json]:
    far: Json = keys | {"task": "explore", "k": 1000}
    runs = [_even(name, 700 + 50 * rank, **far) for rank, name in enumerate(_PAPER_RIVALS)]
    for name in ("crEG", "deglib crEG"):
        for task, qps in (("explore", 3000), ("explore_random_seed", 1100), ("search", 1000)):
            runs += [_even(name, qps, task=task, **keys)]
    runs += [_even(name, 1510, **far) for name in ("crEG", "deglib")]
    return [*runs, _even("hnswlib", **far)]


def _scheme_runs(best: str, keys: Json) -> list[Json]:
    ours = [
        _even(f"Scheme {name}", 1000 + (name == best), group="schemes", **keys) for name in "ABCD"
    ]
    return ours + [_even(f"deglib, scheme {name}", 1000 + (name == best), **keys) for name in "CD"]


def paper_document() -> Json:
    """Results in which each of the paper's claims just holds."""
    search, explore, ablation = [], [], []
    for data, lead, scheme in (("sift1m", 1.31, "D"), ("glove", 3.51, "C")):
        keys: Json = {"dataset": data, "recalls": (0.7, 0.98, 0.995)}
        search += _search_runs(lead, keys)
        explore += _exploration_runs(keys)
        ablation += _scheme_runs(scheme, keys)
    ablation += [_even("EG", 1100, group="components"), run("EG without MRNG", group="components")]
    ablation += [run(name, group="edge_quality") for name in ("HNSW (our engine)", "HNSW")]
    for iterations, qps in ((0, 10), (1000, 1100), (100, 500)):
        stage = {"refine_iterations": iterations}
        ablation += [
            _even(f"Random + {iterations}", qps, group="edge_quality", build_parameters=stage)
        ]
    sizes = (10**4, 10**5, 10**6)
    theirs = scaling_runs(1 / 9, sizes, dataset="sift1m")
    scaling = [one | {"algorithm": "deglib crEG"} for one in theirs]
    scaling += scaling_runs(1 / 9, sizes, dataset="sift1m")
    return document(
        study(search),
        study(explore, "exploration"),
        study(ablation, "ablation"),
        study(scaling, "scalability"),
        lids={"sift1m": 9.2, "glove": 21.7},
    )
