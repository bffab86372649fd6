"""Every file of a report, as a function of the results."""

from collections.abc import Sequence

from creg_tools.report import csv_files, table
from creg_tools.report.chart import Chart
from creg_tools.report.claims import Outcome
from creg_tools.report.claims_display import claims_html, claims_table
from creg_tools.report.drawing import draw
from creg_tools.report.page import page_html
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.recall_charts import recall_charts
from creg_tools.report.results import Results
from creg_tools.report.scaling_charts import scaling_charts
from creg_tools.report.streaming import streaming_charts
from creg_tools.report.styles import assign_styles

_TABLE_WRITERS = {"md": table.as_markdown, "csv": table.as_csv, "tex": table.as_latex}


def charts_by_study(results: Results) -> dict[str, list[Chart]]:
    styles = assign_styles(results)
    own = {"scalability": scaling_charts, "streaming": streaming_charts}
    return {
        study.name: list(own.get(study.kind, recall_charts)(study, styles))
        for study in results.studies
    }


def table_files(tables: dict[str, table.Table], outcomes: Sequence[Outcome]) -> dict[str, bytes]:
    files = {
        f"tables/{stem}.{extension}": write(source).encode()
        for stem, source in tables.items()
        for extension, write in _TABLE_WRITERS.items()
    }
    if outcomes:
        claims = claims_table(outcomes)
        files["tables/claims.csv"] = table.as_csv(claims).encode()
        files["tables/claims.md"] = table.as_markdown(claims).encode()
    return files


def render(results: Results, outcomes: Sequence[Outcome]) -> dict[str, bytes]:
    """File contents by path within the report's folder."""
    drawings = {name: list(map(draw, charts)) for name, charts in charts_by_study(results).items()}
    tables = paper_tables(results)
    files = {
        "points.csv": csv_files.points_csv(results).encode(),
        "summary.csv": csv_files.summary_csv(results).encode(),
    }
    for drawing in (drawing for study in drawings.values() for drawing in study):
        for extension, content in drawing.files.items():
            files[f"figures/{drawing.chart.stem}.{extension}"] = content
    files |= table_files(tables, outcomes)
    files["report.html"] = page_html(results, drawings, tables, claims_html(outcomes)).encode()
    return files
