import math

import pytest

from creg_tools.report import testing
from creg_tools.report.render import charts_by_study
from creg_tools.report.report_style import ReportStyle


def test_shows_the_fit_the_papers_curve_and_what_was_left_out(tmp_path):
    runs = testing.scaling_runs(0.2, [100], recalls=[0.999])
    runs += testing.scaling_runs(0.2, [10**4, 10**5, 10**6])
    runs += [testing.failed_run("crEG", base_count=10**7)]
    results = testing.loaded(tmp_path, testing.study(runs, "scalability"))
    [chart] = charts_by_study(results, ReportStyle())["scalability"]
    measured, above, _, beyond, paper = chart.panels[1].series
    assert [mark.x for mark in measured.marks] == [10**4, 10**5, 10**6]
    assert "not fitted" in above.label and above.marks[0].x == 100
    assert "extrapolation" in beyond.label and beyond.marks[-1].x == pytest.approx(1e9)
    rise = paper.marks[-1].y / paper.marks[0].y
    assert rise == pytest.approx(1e5 ** (1 / 9) * math.log(1e9) / math.log(1e4))
    assert "a = 0.200" in chart.notes[0]
    assert chart.notes[-1] == "crEG at n = 10,000,000 failed."
