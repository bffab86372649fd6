"""The whole report, as a user gets it. Drawing is slow, so one report serves many tests."""

import contextlib
import csv
import io
import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from creg_tools.report import testing
from creg_tools.report.command import main
from creg_tools.report.testing import AWKWARD_NAMES, failed_run, run, study

TAG = AWKWARD_NAMES[0]


def python(*arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])} | environment
    return subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    runs = [run(name, dataset=TAG, note=TAG, library=TAG) for name in AWKWARD_NAMES]
    runs[0]["targets"][1]["ratio"] = {"median": 2, "low": 1.9, "high": 2.2}
    runs[0]["points"][1]["setting"] = {TAG: TAG}
    runs += [run("Late", dataset=TAG, recalls=[0.999]), run("Empty", recalls=[])]
    runs += [failed_run("Broken", error=TAG)]
    part = {"title": TAG, "test": "ratio", "measure": "qps", "recall": 0.99, "paper": TAG}
    part |= {"subject": TAG, "rivals": ["Late"], "expect": {"above": 2}}
    content = testing.document(
        study(runs, name=TAG, reference="=1+1"),
        study(testing.scaling_runs(0.2, [10**3, 10**4, 10**5]), "scalability"),
        title=TAG,
        provenance={TAG: TAG, "cpu": TAG},
        claims=[{"statement": TAG, "parts": [part]}],
    )
    directory = tmp_path_factory.mktemp("report")
    testing.write(directory, content)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([str(directory)]) == 0
    return directory, output.getvalue()


def test_summary_on_standard_output(report):
    directory, output = report
    speeds = r"1,617 -10/\+10% +1,000 -10/\+10% +2.00 -5/\+10%"
    assert re.search(rf"</script> +{speeds} +1,732 +1.00 +10.0 s", output)
    assert re.search(r"Late +\*514 ", output)
    assert re.search(r"Empty +unreached", output)
    assert f"Broken on toy ({TAG}, search, k = 100): {TAG}" in output
    assert "1. does not hold" in output
    assert output.endswith(f"Report: {directory}/report.html\n")


def test_csv_files(report):
    points, summary = (
        list(csv.DictReader((report[0] / name).read_text().splitlines()))
        for name in ("points.csv", "summary.csv")
    )
    assert all(None not in row and None not in row.values() for row in points + summary)
    assert " ".join(list(points[0])[:6]) == "dataset algorithm k recall qps distance_computations"
    assert " ".join(list(summary[0])[:9]) == (
        "dataset algorithm k qps_at_95 qps_at_99 "
        "build_seconds build_peak_bytes search_peak_bytes file_bytes"
    )
    assert len(points) == 8 * len(testing.RECALLS) + 1
    assert (points[0]["setting"], points[0]["latency_p99_us"]) == ('{"eps": 0.0}', "30")
    rows = {row["algorithm"]: row for row in summary}
    assert float(rows["'=1+1"]["qps_at_99"]) == pytest.approx(1000)
    assert (rows[TAG]["ratio_at_99_high"], rows["Late"]["kind_at_99"]) == ("2.2", "above")
    assert [rows["Broken"][key] for key in ("status", "qps_at_99", "error")] == ["failed", "", TAG]


def test_figures_keep_names_as_text(report):
    [svg] = report[0].glob("figures/search*k100.svg")
    assert set(AWKWARD_NAMES) <= set(ElementTree.parse(svg).getroot().itertext())
    assert svg.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    assert svg.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_page_is_self_contained_and_keeps_names_as_text(report):
    page = Page(report[0] / "report.html")
    assert [tag for tag, _ in page.elements].count("script") == 1
    assert set(AWKWARD_NAMES) <= set(page.texts)
    assert any(text.startswith(f"{TAG}: {TAG} = {TAG}\nrecall 0.96") for text in page.texts)
    ids = [attributes["id"] for _, attributes in page.elements if "id" in attributes]
    assert len(ids) == len(set(ids))
    for _, attributes in page.elements:
        assert "src" not in attributes
        link = attributes.get("href") or attributes.get("clip-path", "url(#tooltip)")[4:-1]
        assert link[1:] in ids if link.startswith("#") else (report[0] / link).is_file()


def test_hover_targets_lie_on_the_drawn_markers(report):
    elements = Page(report[0] / "report.html").elements
    markers = [(float(a["x"]), float(a["y"])) for tag, a in elements if tag == "use"]
    targets = [(float(a["cx"]), float(a["cy"])) for tag, a in elements if tag == "circle"]
    assert len(targets) == 2 * (5 * 4 + 1) + 2 * 3
    for x, y in targets:
        assert any(abs(x - mx) + abs(y - my) < 0.11 for mx, my in markers)


def test_another_process_writes_the_same_bytes(report, tmp_path):
    def contents(directory):
        return {p.relative_to(directory): p.read_bytes() for p in directory.rglob("*.*")}

    (tmp_path / "results.json").write_bytes((report[0] / "results.json").read_bytes())
    finished = python("-m", "creg_tools.report", str(tmp_path), PYTHONHASHSEED="7")
    assert finished.returncode == 0, finished.stderr
    assert contents(tmp_path) == contents(report[0])


def test_bad_input_exits_2_and_writes_nothing(tmp_path, capsys):
    assert main([str(tmp_path)]) == 2
    assert "results.json: cannot be read" in capsys.readouterr().err
    path = testing.write(tmp_path, testing.document(claims=[{"statement": "no parts"}]))
    for arguments in ([str(tmp_path)], ["--check-claims", str(path)]):
        assert main(arguments) == 2
        assert capsys.readouterr().err.startswith(f"creg: {path}: claims[0].parts: ")
    assert list(tmp_path.iterdir()) == [path]


def test_checking_claims_needs_no_matplotlib():
    arguments = ("-m", "creg_tools.report", "--check-claims", testing.paper_claims().file)
    finished = python("-X", "importtime", *arguments)
    assert finished.returncode == 0
    assert "claim_definitions" in finished.stderr and "matplotlib" not in finished.stderr


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_results_file_still_opens(tmp_path, version):
    # A real quick start. Never rewrite it: every later release must read it.
    stored = Path(__file__).parent / "testdata" / f"results_version_{version}.json"
    (tmp_path / "results.json").write_bytes(stored.read_bytes())
    assert main([str(tmp_path)]) == 0
    runs = json.loads(stored.read_text())["studies"][0]["runs"]
    with open(tmp_path / "points.csv") as file:
        drawn = [float(row["qps"]) for row in csv.DictReader(file)]
    assert drawn == pytest.approx([point["qps"] for run in runs for point in run["points"]])
