"""Nothing that a folder holds is lost when more is run into it, or when folders are merged."""

import csv
import json
import shutil

import numpy as np
import pytest

A = {"name": "A", "type": "hnswlib", "build": {"M": 8}, "search": {"ef": [5, 60]}}
B = {"name": "B", "type": "creg", "build": {"degree": 8}, "search": {"eps": [0, 3]}}
C = {"name": "C", "type": "creg", "build": {"degree": 12}, "search": {"eps": [0, 3]}}


def run(creg, algorithms, *flags, out="out", **keys):
    creg.last = creg(
        "run", creg.write_config(algorithms=algorithms, **keys), "--out", out, "--no-report", *flags
    )
    return by_name(creg.results(out))


def by_name(results, study=0):
    return {run["algorithm"]: run for run in results["studies"][study]["runs"]}


def edit(creg, out, change):
    results = creg.results(out)
    change(results)
    (creg.folder / out / "results.json").write_text(json.dumps(results))


def on_another_cpu(results):
    results["provenance"]["cpu"] = "Another CPU"
    for one in results["studies"][0]["runs"]:
        one["cpu"] = "Another CPU"


def test_a_grown_config_times_only_the_newcomer_against_the_reference(creg, data):
    before = run(creg, [A, B])
    creg.write_config(algorithms=[A, B, C])
    assert "k = 5: C against A" in creg("run", "study.json", "--out=out", "--dry-run").stdout
    after = run(creg, [A, B, C])
    for name in "AB":
        assert after[name]["points"] == before[name]["points"] and "late" not in after[name]
        assert before[name]["targets"][1]["ratio"]
        assert after[name]["targets"][1]["ratio"] == pytest.approx(
            before[name]["targets"][1]["ratio"]
        )
    (pacer,) = creg.results()["studies"][0]["pacers"]
    late = after["C"]
    assert late["late"]["against"] == pacer["algorithm"] == "A"
    assert late["targets"][1]["ratio"]["value"] == pytest.approx(
        late["targets"][1]["qps"] / pacer["targets"][1]["qps"]
    )
    assert "C: timed late, in a race of its own against A" in creg("report", "out").stdout
    with open(creg.folder / "out/summary.csv") as file:
        rows = list(csv.DictReader(file))
    assert [row["late"] for row in rows] == ["false", "false", "true"]
    scaled = late["targets"][1]["qps"] * late["late"]["speed_scale"]
    assert float(rows[2]["qps_at_99"]) == pytest.approx(scaled)

    assert not any("late" in one for one in run(creg, [A, B, C], "--remeasure").values())
    assert creg.results()["studies"][0]["pacers"] == []
    assert by_name(json.loads((creg.folder / "out/earlier/results-1.json").read_text())).keys() == {
        *"ABC"
    }


def test_only_adds_in_any_order_and_a_shrunk_config_keeps_the_rest(creg, data):
    for count, name in enumerate("CBA", start=1):
        runs = run(creg, [A, B, C], "--only", name)
        assert len(runs) == count
    assert (runs["A"]["late"]["against"], runs["B"]["late"]["against"]) == ("B", "C")
    assert all(runs[name]["targets"][1]["ratio"]["value"] > 0 for name in "BC")
    shutil.rmtree(creg.folder / "out/jobs")
    assert [one["points"] for one in run(creg, [A]).values()] == [
        one["points"] for one in runs.values()
    ]


def test_a_reference_that_is_timed_again_keeps_the_others_ratios(creg, data):
    before = run(creg, [A, B])
    after = run(creg, [A, B], "--only=A", "--remeasure")
    assert after["A"]["points"] != before["A"]["points"] and after["B"]["late"]["against"] == "A"
    assert after["B"]["targets"][1]["ratio"] == pytest.approx(before["B"]["targets"][1]["ratio"])


def test_runs_on_data_that_has_changed_are_set_aside(creg, data):
    run(creg, [A, B])
    np.save(creg.folder / "data.npy", data[0] + 1)
    assert list(run(creg, [A], datasets=[{"path": "data.npy", "hold_out": 40}])) == ["A"]
    assert (
        "has changed" in creg.last.stderr and (creg.folder / "out/earlier/results-1.json").exists()
    )


def test_what_another_cpu_timed_becomes_a_study_of_its_own(creg, data):
    run(creg, [A, B])
    edit(creg, "out", on_another_cpu)
    assert list(run(creg, [A, B, C], "--only=C")) == ["A", "C"]
    (left,) = by_name(creg.results(), study=1).values()
    assert left["algorithm"] == "B" and left["targets"][1]["ratio"] is None


def test_a_released_file_of_schema_1_is_added_to_whole(creg, data):
    stored = creg.root / "tools/creg_tools/report/testdata/results_version_1.json"
    (creg.folder / "out").mkdir()
    shutil.copy(stored, creg.folder / "out/results.json")
    creg("report", "out")
    rows = (creg.folder / "out/points.csv").read_text().splitlines()
    run(creg, [B], name="new")
    creg("report", "out")
    assert (creg.folder / "out/points.csv").read_text().splitlines()[: len(rows)] == rows


def test_a_damaged_file_is_kept_and_a_newer_one_is_left_alone(creg, data):
    run(creg, [B])
    path = creg.folder / "out/results.json"
    for number, damage in enumerate((path.read_text()[:100], "[]"), start=1):
        path.write_text(damage)
        assert not run(creg, [B])["B"]["cached"]
        assert (creg.folder / f"out/earlier/results-{number}.json").read_text() == damage
    path.write_text('{"schema_version": 99}')
    assert "newer creg" in creg.refuses("run", "study.json", "--out=out")
    assert path.read_text() == '{"schema_version": 99}'


def test_folders_merge_through_the_index_that_they_share(creg, data):
    first, second = (
        run(creg, [A, B], out="one"),
        run(creg, [A, C, B | {"build": {"degree": 6}}], out="two"),
    )
    for _ in range(2):
        creg("report", "one", "two", "one", "--out=both")
    merged = by_name(creg.results("both"))
    assert list(merged) == ["A", "B", "C", "B (two)"]
    assert merged["A"]["points"] == first["A"]["points"] and merged["C"]["late"]["against"] == "A"
    assert merged["C"]["targets"][1]["ratio"] == pytest.approx(second["C"]["targets"][1]["ratio"])
    assert "one of the folders" in creg.refuses("report", "one", "two", "--out=two")
    assert "results of its own" in creg.refuses("report", "one", "--out=two")
    assert by_name(creg.results("two")) == second


def test_no_ratio_is_taken_across_machines(creg, data):
    run(creg, [A], out="one")
    run(creg, [C], out="two")
    edit(creg, "two", on_another_cpu)
    assert "another machine, Another CPU" in creg("report", "one", "two").stderr
    merged = creg.results("out/merged")
    assert by_name(merged, study=1)["C"]["targets"][1]["ratio"] is None
    assert list(by_name(merged)) == ["A"]


def test_a_damaged_cache_entry_is_made_again(lone_creg, data):
    creg = lone_creg

    def counts():
        found = run(creg, [A, B], "--remeasure")
        return [(p["recall"], one["graph"]) for one in found.values() for p in one["points"]]

    sound = counts()
    for pattern in (
        "vectors/*",
        "truth/*/*",
        "notes/*",
        "indexes/*/index",
        "indexes/*/g*",
        "indexes/*/*.json",
    ):
        paths = list(creg.cache.glob(pattern))
        assert paths, pattern
        for path in paths:
            content = bytearray(path.read_bytes())
            for place in range(len(content) // 2, min(len(content), len(content) // 2 + 400), 3):
                content[place] ^= 1
            path.write_bytes(content)
        assert counts() == sound, pattern
