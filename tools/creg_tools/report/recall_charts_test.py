from dataclasses import replace

import pytest

from creg_tools.report import testing
from creg_tools.report.render import charts_by_study
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.testing import failed_run, run, study


@pytest.fixture
def charts(tmp_path):
    def of(runs, kind="anns", counts=False):
        drawn = charts_by_study(testing.loaded(tmp_path, study(runs, kind)), ReportStyle())[kind]
        return [chart for chart in drawn if chart.stem.endswith("_distances") == counts]

    return of


def labels(chart):
    return [series.label for series in chart.legend]


def test_the_y_range_follows_what_is_visible(charts):
    points = [{"recall": r, "qps": q} for r, q in ((0.5, 90_000), (0.94, 3000), (0.96, 1000))]
    [[panel]] = [chart.panels for chart in charts([run("A", points=points)])]
    assert (panel.x.low, panel.x.high, panel.x.scale, panel.y.scale) == (0.95, 1, "spread", "log")
    assert panel.y.low == pytest.approx(1000 / 1.2) and 1700 < panel.y.high / 1.2 < 1900


def test_the_recall_axis_gives_each_further_nine_room(charts):
    axis = replace(charts([run("A")])[0].panels[0].x, low=0.9)
    assert axis.share(0.99) == pytest.approx(0.43, abs=0.01)
    assert axis.share(0.999) == pytest.approx(0.79, abs=0.01)


def test_a_curve_is_its_pareto_front(charts):
    measured = ((0.96, 900), (0.99, 100), (0.97, 300), (0.98, 700))
    [chart] = charts([run("A", points=[{"recall": r, "qps": q} for r, q in measured])])
    assert [mark.x for mark in chart.panels[0].series[0].marks] == [0.96, 0.98, 0.99]


def test_a_curve_never_rises_even_within_its_noise(charts):
    noisy = run("A", recalls=[0.96, 0.98, 0.99])
    first, second, _ = noisy["points"]
    rounds = [first["qps"] * factor for factor in (0.8, 1.3, 1.05)]
    second |= {"qps": rounds[2], "qps_low": rounds[0], "qps_high": rounds[1], "qps_rounds": rounds}
    [chart] = charts([noisy])
    assert [mark.x for mark in chart.panels[0].series[0].marks] == [0.98, 0.99]


def test_every_curve_that_cannot_be_seen_is_named(charts):
    runs = [
        run("A", recalls=[0.97]),
        run("B", recalls=[0.8]),
        run("C", recalls=[]),
        failed_run("D"),
    ]
    [chart] = charts(runs)
    assert chart.notes == ["Not visible on toy: B ends at recall 0.8; C has no points; D failed."]


def test_companions_for_mixed_precision(charts):
    together, floats, codes = charts([run("A", 10), run("B", 1000, quantised=True)])
    assert labels(together) == ["A", "B (quantised)"]
    assert (labels(floats), labels(codes)) == (["A"], ["B (quantised)"])


def test_exploration_shows_the_whole_range_and_notes(charts):
    runs = [run("A", task="explore", recalls=[0.3, 0.9], note="no seeds"), run("A")]
    explore, search = charts(runs, "exploration")
    assert explore.panels[0].x.low < 0.3 and explore.notes == ["A: no seeds."]
    assert explore.stem != search.stem


def test_a_subset_gets_a_panel_of_its_own(charts):
    [chart] = charts([run("A"), run("B", base_count=200_000)])
    assert [panel.title for panel in chart.panels] == ["toy", "toy (200,000 vectors)"]


def test_ablation_labels(charts):
    stage = run(
        "Random + 50",
        group="edge_quality",
        build_parameters={"refine_iterations": 50},
        graph={"average_neighbor_distance": 1234.2},
    )
    edges, schemes = charts([stage, run("Scheme A", group="schemes")], "ablation")
    assert labels(edges) == ["Random + 50 iterations: 10.0 s, avg. neighbour distance 1,234"]
    assert schemes.panels[0].title == "toy (LID 10.0)"


def test_distances_get_a_figure_with_the_cheaper_ladder_at_each_recall(charts):
    def point(recall, distances, ladder):
        return {"recall": recall, "qps": 1, "distance_computations": distances, "ladder": ladder}

    faster = [point(0.96, 100, 0), point(0.98, 150, 0), point(0.999, 900, 0)]
    slower = [point(0.97, 190, 1), point(0.99, 210, 1)]
    uncounted = run("B", points=[{"recall": 0.99, "qps": 1}])
    [chart] = charts([run("A", points=faster, beaten_points=slower), uncounted], counts=True)
    [series] = chart.panels[0].series
    assert [mark.y for mark in series.marks] == [100, 150, 210, 900]
    assert chart.notes == ["Not counted by their libraries: B."]
