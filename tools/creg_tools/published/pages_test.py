import itertools
import json
import re

import pytest

from creg_tools import ROOT
from creg_tools.published.pages import BLOCK, QUOTES, pages, refilled
from creg_tools.report.claims import evaluate_all
from creg_tools.report.comparison import compare
from creg_tools.report.drawing import draw
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.render import charts_by_study, table_files
from creg_tools.report.report_style import Layout, ReportStyle
from creg_tools.report.results_file import load

PUBLISHED = sorted(ROOT.glob("results/**/results.json"))
KEPT_TABLES = sorted(ROOT.glob("results/**/tables/*.md"))


def coordinates(svg):
    """Not its bytes: another CPU may round the layout differently."""
    return [float(number) for number in re.findall(r"\d+\.\d+", svg)]


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_quoted_figures_are_those_of_the_results(page):
    text = page.read_text("utf-8")
    assert refilled(text) == text, "run: tools/python base -m creg_tools.published"


def test_every_quote_stands_once():
    names = [block[2] for page in pages() for block in BLOCK.finditer(page.read_text("utf-8"))]
    assert sorted(names) == sorted(QUOTES)


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.parent.name)
def test_published_results_are_whole_and_give_their_figures(path):
    results = load(path)
    assert results.complete and not any(run.failed for run in results.runs)
    assert results.provenance["commit"] and results.provenance["dirty"] is False
    charts = {
        chart.stem: chart
        for study in charts_by_study(results, ReportStyle()).values()
        for chart in study
    }
    for figure in path.parent.glob("figures/*.svg"):
        drawn = coordinates(draw(charts[figure.stem], Layout()).files["svg"].decode())
        assert drawn == pytest.approx(coordinates(figure.read_text("utf-8")), abs=0.01)


@pytest.mark.parametrize("path", sorted(ROOT.glob("results/honesty/*")), ids=lambda path: path.stem)
def test_the_suites_check_on_itself_ran_committed_code(path):
    provenance = json.loads(path.read_text())["provenance"]
    assert provenance["commit"] and provenance["dirty"] is False


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("results/benchmarks/*")), ids=lambda path: path.stem
)
def test_the_librarys_benchmarks_ran_committed_code(path):
    provenance = json.loads(path.read_text().splitlines()[0])
    assert provenance["commit"] and provenance["dirty"] is False


@pytest.mark.parametrize("kept", KEPT_TABLES, ids=lambda path: path.name)
def test_kept_tables_are_those_of_their_results(kept):
    results = load(kept.parents[1] / "results.json")
    files = table_files(paper_tables(results, ReportStyle()), evaluate_all(results))
    assert kept.read_bytes() == files[f"tables/{kept.name}"]


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.parent.name)
def test_stored_estimates_are_those_that_their_samples_give(path):
    """For schema 1, they were worked out by other code."""
    for study in load(path).studies:
        for run, recall in itertools.product(study.runs, (0.95, 0.99)):
            stored, reading = run.target(recall), run.readings.speed_at(recall)
            assert (stored.qps and stored.qps.value) == (reading and pytest.approx(reading.speed))
            if stored.ratio:
                ratio = compare(run, study.reference_of(run), "qps", recall).ratio
                assert ratio.interval == pytest.approx(stored.ratio.interval)
