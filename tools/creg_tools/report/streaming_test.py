import csv
import io

from creg_tools.report import csv_files, testing
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.render import charts_by_study
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.summary import summary_text

CHURN = {"replaced": 2000, "seconds": 3, "peak_bytes": 250_000_000}


def pair(name, qps, ratio=None, **keys):
    churned = testing.run(
        f"{name}, churned", qps, base_count=1000, churn={"fresh": name, **CHURN}, **keys
    )
    if ratio:
        churned["targets"][1]["ratio_to_fresh"] = {"median": ratio, "low": 0.7, "high": 0.9}
    return [testing.run(name, 1000, seconds=0.5, base_count=1000), churned]


def results(folder):
    runs = [
        *pair("EG", 800, 0.8),
        *pair("crEG", 500, recalls=(0.9, 0.97)),
        *pair("high", 750, 0.75, recalls=(0.995, 0.999)),
        testing.run("broken", base_count=1000),
        testing.failed_run("broken, churned", base_count=1000, churn={"fresh": "broken"}),
    ]
    return testing.loaded(folder, testing.study(runs, "streaming", slices=10, turnovers=2))


def test_the_table_sets_each_churned_index_beside_its_fresh_one(tmp_path):
    table = paper_tables(results(tmp_path), ReportStyle())["churn_streaming"]
    rows = {row[2].text: [cell.text for cell in row[3:]] for row in table.rows}
    assert rows["EG"] == [
        *("1,000", "800", "0.800", "0.700", "0.900", "-", "-"),
        *("500", "1,500", "200", "250", "150", "150", "1.00"),
    ]
    assert rows["crEG"][:3] == ["1,000", "ends at recall 0.97", "-"]
    assert rows["high"][1].startswith("*") and rows["high"][2] == "*0.750"
    assert rows["broken"][1:3] == ["failed", "-"]
    assert "replaced 2 times, in 10 slices" in table.notes[0]


def test_the_terminal_and_the_summary_file_give_the_ratio(tmp_path):
    loaded = results(tmp_path)
    assert "Of fresh" in summary_text(loaded) and "0.800 -13/+13%" in summary_text(loaded)
    fresh, churned, *_ = csv.DictReader(io.StringIO(csv_files.summary_csv(loaded)))
    heads = ("fresh", "ratio_to_fresh_at_99", "ratio_to_fresh_at_99_low", "churn_seconds")
    assert [churned[head] for head in heads] == ["EG", "0.8", "0.7", "3"]
    assert [fresh[head] for head in heads] == [""] * 4


def test_a_pair_shares_its_colour_and_differs_in_its_line(tmp_path):
    chart, _ = charts_by_study(results(tmp_path), ReportStyle())["streaming"]
    styles = {series.label: series.style for series in chart.legend}
    for name in ("EG", "crEG"):
        fresh, churned = styles[name], styles[f"{name}, churned"]
        assert (fresh.colour, fresh.marker) == (churned.colour, churned.marker)
        assert fresh.dashes != churned.dashes
    assert styles["EG"].colour != styles["crEG"].colour
