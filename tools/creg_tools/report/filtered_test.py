import pytest

from creg_tools.report import testing
from creg_tools.report.curve_styles import assign_styles
from creg_tools.report.filtered import filtered_charts, share_tables
from creg_tools.report.json_input import Node
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results_file import parse


@pytest.fixture
def results():
    def case(kind, share):
        return {"filter": {"kind": kind, "share": share, "admitted": round(share * 1000)}}

    runs = [
        testing.run("crEG", 1000),
        testing.run("crEG", 500, **case("random", 0.5)),
        testing.run("crEG", 200, **case("random", 0.01)),
        testing.run("crEG", 100, **case("other-clusters", 0.5)),
        testing.failed_run("crEG", **case("other-clusters", 0.01)),
    ]
    study = testing.study(runs, "filtered", clusters=16, reference="crEG")
    return parse(Node(testing.document(study), "results.json"))


def test_the_table_sets_each_share_beside_the_unfiltered_speed(results):
    (study,) = results.studies
    ((stem, table),) = share_tables(study, (0.95, 0.99))
    assert stem == "shares_filtered_k100"
    assert [column.head for column in table.columns[3:]] == ["no filter", "1%", "50%", "1%", "50%"]
    random, others = table.rows
    assert [cell.value for cell in random[-2:]] == pytest.approx([0.2, 0.5])
    assert (others[4].text, others[-1].value) == ("failed", pytest.approx(0.1))
    assert "toy, random 1% admits only 10 vectors" in " ".join(table.notes)
    assert all(study.reference_of(run) is run for run in study.runs)


def test_the_first_chart_has_a_panel_for_each_kind_that_ends_without_a_filter(results):
    shares, *curves = filtered_charts(results.studies[0], assign_styles(results), ReportStyle())
    places = {p.title: [mark.x for mark in p.series[0].marks] for p in shares.panels}
    assert places == {"toy, random": [1, 50, 100], "toy, other-clusters": [50, 100]}
    assert "crEG on toy, other-clusters 1%" in shares.notes[-1]
    assert len({chart.stem for chart in curves}) == len(curves) == 6
