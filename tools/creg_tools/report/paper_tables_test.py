from creg_tools.report import testing
from creg_tools.report.paper_tables import costs_table
from creg_tools.report.testing import failed_run, run, study


def test_costs_have_one_row_an_index_and_the_best_of_each_kind_in_bold(tmp_path):
    runs = [
        run("Codes", seconds=30, quantised=True),
        run("Codes 2", seconds=40, quantised=True),
        run("A", seconds=20, peak_bytes=10**8),
        run("A", seconds=20, peak_bytes=10**8, k=10),
        run("B", seconds=10, reimplementation=True),
        run("Scan", seconds=0, type="scan"),
        failed_run("C"),
    ]
    rows = costs_table(testing.loaded(tmp_path, study(runs)).studies[0]).rows
    assert [[cell.text + "!" * cell.bold for cell in row[:3]] for row in rows] == [
        ["A", "20.0", "100!"],
        ["B (re-implementation)", "10.0!", "200"],
        ["C", "failed", "-"],
        ["Codes (quantised)", "30.0!", "200!"],
        ["Codes 2 (quantised)", "40.0", "200!"],
    ]
