"""What a run reports, against what is known by other means."""

import csv

import h5py
import numpy as np

SCAN = {"name": "scan", "type": "scan", "search": {"fraction": [0.5, 1]}}
CREG = {"type": "creg", "build": {"degree": 6}}


def test_recall_counts_and_export_agree_with_numpy(creg, data, tmp_path):
    *_, distances = data
    runs = creg.runs(
        "--export-ann-benchmarks", algorithms=[SCAN, {**CREG, "search": {"eps": [-0.2, 2]}}]
    )
    half, whole = runs["scan"]["points"]
    truth = np.argsort(distances)[:, :5]
    assert (whole["recall"], whole["recall_by_distance"]) == (1, 1)
    assert half["recall"] == (truth < 200).mean()
    assert (half["distance_computations"], whole["distance_computations"]) == (200, 400)

    exported = {}
    for path in (tmp_path / "out/ann-benchmarks/data/5/creg").iterdir():
        with h5py.File(path) as file:
            found = file["neighbors"][:]
            assert np.allclose(file["distances"][:] ** 2, np.take_along_axis(distances, found, 1))
            exported[file.attrs["name"]] = (found[:, :, None] == truth[:, None]).sum() / truth.size
    low, high = runs["creg"]["points"]
    assert exported == {'creg {"eps":-0.2}': low["recall"], 'creg {"eps":2.0}': high["recall"]}
    assert low["recall"] < high["recall"] == 1
    assert 0 < low["latency_us"]["p50"] <= low["latency_us"]["p99"]
    assert len(low["qps_rounds"]) == 2

    graph = runs["creg"]["graph"]
    assert (graph["min_degree"], graph["max_degree"], graph["reachability"]) == (6, 6, 1)
    assert 0 < runs["creg"]["build"]["file_bytes"] - 400 * (64 + 8 + 6 * 8) < 1000
    with open(tmp_path / "out/points.csv") as file:
        assert [float(row["recall"]) for row in csv.DictReader(file)][:2] == [half["recall"], 1]


def test_builds_are_cached_and_a_later_stage_pays_for_the_first(creg, data):
    refined = {"name": "refined", "type": "creg", "build": {"degree": 6, "refine_iterations": 1}}
    first = creg.runs(seed=5, algorithms=[CREG, refined])
    assert not first["creg"]["build"]["cached"]
    assert first["refined"]["build"]["seconds"] > first["creg"]["build"]["seconds"]
    assert creg.runs(seed=5)["creg"]["build"] == {**first["creg"]["build"], "cached": True}
    assert not creg.runs("--rebuild", seed=5)["creg"]["build"]["cached"]


def test_each_faulty_worker_fails_alone_with_its_reason(creg, data, tmp_path):
    faults = {
        "crashes": ({"query": "os.kill(os.getpid(), signal.SIGSEGV)"}, "Segmentation fault"),
        "exits": ({"fit": "os._exit(3)"}, "exited with status 3"),
        "hangs": ({"query": "time.sleep(1000)"}, "timed out"),
        "babbles": ({"fit": "os.write(4, b'blah\\n')"}, "noise in place of a reply"),
        "hoards": ({"fit": "self.hoard = np.ones(60_000_000)"}, "out of memory"),
        "raises": ({"fit": "raise ValueError('no luck')"}, "no luck"),
        "invents": ({"query": "return [400] * k"}, "400"),
    }
    algorithms = [creg.user_class(name, **code) for name, (code, _) in faults.items()]
    algorithms += [creg.user_class("sound"), CREG]
    algorithms += [creg.user_class("repeats", query="return [self.exact(v, 1)[0]] * k")]
    runs = creg.runs(algorithms=algorithms, timeout_seconds=10, memory_limit_mb=300, status=1)
    for name, (_, reason) in faults.items():
        assert runs[name]["status"] == "failed"
        assert reason in runs[name]["error"]
        assert reason in (tmp_path / "out/report.html").read_text()
    assert runs["creg"]["status"] == "ok"
    assert runs["sound"]["points"][0]["recall"] == 1
    assert runs["repeats"]["points"][0]["recall"] == 0.2
    assert "more than once" in runs["repeats"]["note"]


def test_workers_are_pinned_and_their_own_memory_is_measured(creg, data, tmp_path):
    fit = "assert len(os.sched_getaffinity(0)) == 1; np.ones(20_000_000)"
    run = creg.runs(algorithms=[creg.user_class("big", fit=fit)])["big"]
    assert 155e6 < run["build"]["peak_bytes"] - run["build"]["idle_bytes"] < 190e6
    assert run["search_peak_bytes"] < run["build"]["peak_bytes"] - 100e6


def test_an_index_that_cannot_explore_is_searched_and_says_so(creg, data, tmp_path):
    runs = creg.runs(study="exploration", algorithms=[creg.user_class("mine"), CREG])
    assert runs["mine"]["points"][0]["recall"] == 1
    assert "cannot start from a given vertex" in runs["mine"]["note"]
    for point in runs["creg"]["points"]:
        assert 0 < point["distance_computations"] <= point["setting"]["budget"]


def test_a_python_index_goes_on_from_its_earlier_stages_and_is_charged_for_them(creg, data):
    stages = [{"degree": 8}]
    for more in ({"refine_iterations": 200}, {"prune": True}, {"codes": "8bit"}):
        stages.append(stages[-1] | more)
    algorithms = [
        {"name": str(number), "type": "deglib", "build": build, "search": {"eps": [0.9]}}
        for number, build in enumerate(stages)
    ]
    eg, refined, pruned, coded = creg.runs(algorithms=algorithms).values()
    seconds = [run["build"]["seconds"] for run in (eg, refined, pruned, coded)]
    assert seconds == sorted(set(seconds))
    assert coded["build"]["details"] == refined["build"]["details"], "refined once, for all three"
    assert refined["graph"]["average_neighbor_distance"] < eg["graph"]["average_neighbor_distance"]
    assert coded["graph"]["mean_degree"] == pruned["graph"]["mean_degree"] < 8
    assert coded["quantised"] and coded["points"][0]["recall"] > 0.9


def test_a_bad_dataset_is_refused_before_any_build(creg, data, tmp_path):
    (tmp_path / "page.hdf5").write_text("<html>403 Forbidden</html>")
    np.save(tmp_path / "base.npy", data[0])
    np.save(tmp_path / "narrow.npy", data[1][:, :7])
    for dataset, message in [
        ({"path": "page.hdf5"}, "HTML"),
        ({"path": "base.npy"}, "has no queries"),
        ({"path": "base.npy", "queries": "narrow.npy"}, "narrow.npy"),
    ]:
        config = creg.write_config(datasets=[{"path": "data.hdf5"}, dataset])
        error = creg.refuses("run", config, "--out", "out")
        assert "study.json: datasets[1]: " in error and message in error
        assert not (tmp_path / "out").exists()


def test_odd_names_stay_text_and_paths_are_the_configs(creg, data, tmp_path):
    name = "=a<b>&$_/../c,d"
    (tmp_path / "sub").mkdir()
    config = creg.write_config(
        "sub/study.json",
        name=name,
        datasets=[{"name": name, "path": "../data.hdf5"}],
        algorithms=[{**SCAN, "name": name}],
    )
    results = creg.run(config, "--export-ann-benchmarks")
    assert results["studies"][0]["runs"][0]["algorithm"] == name
    assert "a<b>" not in (tmp_path / "out/report.html").read_text()
    assert len(list((tmp_path / "out/ann-benchmarks").glob("*/5/*/*.hdf5"))) == 2
