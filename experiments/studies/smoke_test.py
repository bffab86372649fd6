"""Each study, from configs/smoke, on a slice of Fashion-MNIST."""

import json
import os
import shutil


def smoke(creg, study):
    results = creg.run(creg.root / "configs" / "smoke" / f"{study}.json")
    runs = results["studies"][0]["runs"]
    assert all(run["status"] == "ok" for run in runs)
    for suffix in ("pdf", "svg", "png"):
        assert list((creg.folder / "out" / "figures").glob(f"*.{suffix}"))
    return results, runs


def test_anns(creg):
    results, runs = smoke(creg, "anns")
    assert [run["algorithm"] for run in runs] == ["EG", "crEG", "HNSW", "Exact scan"]
    for run in runs[:3]:
        recalls = [point["recall"] for point in run["points"]]
        assert min(recalls) < 0.99 <= max(recalls)
        assert run["targets"][1]["kind"] == "interpolated"
        assert run["targets"][1]["ratio"]["median"] > 0
    assert runs[3]["targets"][1]["kind"] == "above"
    assert 5 < results["datasets"]["fashion-mnist-1k"]["lid"] < 20
    assert "-march=" in results["provenance"]["flags"]
    assert "crEG" in creg.last.stdout

    out, copy = creg.folder / "out", creg.folder / "copy"
    copy.mkdir()
    shutil.copy(out / "results.json", copy)
    creg("report", "copy")
    for name in ("report.html", "points.csv", "summary.csv"):
        assert (copy / name).read_bytes() == (out / name).read_bytes()


def test_throughput(creg):
    results, runs = smoke(creg, "throughput")
    assert results["studies"][0]["threads"] == len(os.sched_getaffinity(0))
    for run in runs:
        assert max(point["recall"] for point in run["points"]) >= 0.99
        assert not any(point.get("latency_us") for point in run["points"]), "timed by the batch"
    assert "search in batches on" in creg.last.stdout


def test_exploration(creg):
    _, runs = smoke(creg, "exploration")
    first = {(run["algorithm"], run["task"]): run["points"][0] for run in runs}
    for algorithm in ("crEG", "HNSW"):
        own, random = first[algorithm, "explore"], first[algorithm, "explore_random_seed"]
        assert own["setting"] == random["setting"] == {"budget": 50}
        assert own["recall"] > random["recall"] + 0.1


def test_hnswlib_explores_by_its_own_search_if_asked(creg):
    own = {"name": "own", "use": "HNSW", "build": {"explore_by": "hnswlib"}}
    config = {
        "include": [str(creg.root / "configs" / "smoke" / "exploration.json")],
        "algorithms": ["HNSW", own],
    }
    (creg.folder / "own.json").write_text(json.dumps(config))
    walked, searched = creg.run(creg.folder / "own.json")["studies"][0]["runs"][:2]
    assert walked["searched_by"] == "creg" and "budget" in walked["points"][0]["setting"]
    assert (
        searched["searched_by"].startswith("hnswlib") and "ef" in searched["points"][0]["setting"]
    )
    assert searched["note"] == "cannot start from a given vertex"
    assert max(point["recall"] for point in searched["points"]) >= 0.99

    own["build"]["engine"] = "creg"
    (creg.folder / "own.json").write_text(json.dumps(config))
    assert "engine must be hnswlib too" in creg.refuses("run", "own.json")


def test_ablation(creg):
    _, runs = smoke(creg, "ablation")
    groups = {}
    for run in runs:
        groups.setdefault(run["group"], []).append(run)
    stages = groups["edge_quality"][:3]
    assert [run["algorithm"] for run in stages] == ["Random + 0", "Random + 200", "Random + 1000"]
    distances = [run["graph"]["average_neighbor_distance"] for run in stages]
    assert distances[0] > distances[1] > distances[2]
    assert len(groups["components"]) == 4
    assert len({run["graph"]["average_neighbor_distance"] for run in groups["schemes"]}) == 4


def test_scalability(creg):
    _, runs = smoke(creg, "scalability")
    assert [run["base_count"] for run in runs] == [250, 500, 1000]
    assert [run["build_parameters"]["refine_iterations"] for run in runs] == [75, 150, 300]
    assert all(max(point["recall"] for point in run["points"]) >= 0.99 for run in runs)


def test_streaming(creg):
    _, runs = smoke(creg, "streaming")
    assert [run["algorithm"] for run in runs] == ["crEG", "crEG, churned", "HNSW", "HNSW, churned"]
    assert runs[1]["targets"][1]["ratio_to_fresh"]["median"] > 0
    assert runs[1]["build"]["file_bytes"] == runs[0]["build"]["file_bytes"]
    table = (creg.folder / "out" / "tables" / "churn_streaming.csv").read_text().splitlines()
    assert [line.split(",")[2] for line in table] == ["Algorithm", "crEG", "HNSW"]


def test_filtered(creg):
    _, runs = smoke(creg, "filtered")
    cases = [run.get("filter", {}).get("kind") for run in runs]
    assert cases == [None, None, "random", "random", "other-clusters", "other-clusters"]
    assert all(max(point["recall"] for point in run["points"]) >= 0.99 for run in runs)
    table = (creg.folder / "out" / "tables" / "shares_filtered_k10.csv").read_text().splitlines()
    assert [line.split(",")[2] for line in table] == ["Algorithm", *["crEG", "HNSW"] * 2]
