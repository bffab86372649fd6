"""Every file of a report, as a function of the results and a style."""

from collections.abc import Sequence
from dataclasses import replace

from creg_tools.report import csv_files, latex_table, latex_text, table
from creg_tools.report.chart import Chart
from creg_tools.report.claims import Outcome
from creg_tools.report.claims_display import claims_html, claims_table
from creg_tools.report.curve_styles import assign_styles
from creg_tools.report.drawing import Drawing, draw
from creg_tools.report.filtered import filtered_charts
from creg_tools.report.page import page_html
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.recall_charts import recall_charts
from creg_tools.report.report_style import Layout, ReportStyle
from creg_tools.report.results import Results, Study
from creg_tools.report.scaling_charts import scaling_charts
from creg_tools.report.streaming import streaming_charts


def charts_by_study(results: Results, style: ReportStyle) -> dict[str, list[Chart]]:
    # From all the results, so that hiding one curve changes no other's colour.
    looks = assign_styles(results)
    looks |= {name: replace(looks[name], **fields) for name, fields in style.looks.items()}

    def charts(study: Study) -> list[Chart]:
        make = {
            "scalability": scaling_charts,
            "streaming": streaming_charts,
            "filtered": filtered_charts,
        }
        hidden = ", ".join(dict.fromkeys(run.name for run in study.hidden))
        notes = [f"Measured but not shown: {hidden}."] if hidden else []
        made = make.get(study.kind, recall_charts)(study, looks, style)
        return [replace(chart, notes=chart.notes + notes) for chart in made]

    return {study.name: charts(study) for study in style.applied_to(results).studies}


def table_files(tables: dict[str, table.Table], outcomes: Sequence[Outcome]) -> dict[str, bytes]:
    texts = {}
    for stem, source in tables.items():
        texts[f"tables/{stem}.md"] = table.as_markdown(source)
        texts[f"tables/{stem}.csv"] = table.as_csv(source)
        texts[f"tables/{stem}.tex"] = latex_table.as_latex(source, stem)
    if outcomes:
        claims = claims_table(outcomes)
        texts["tables/claims.csv"] = table.as_csv(claims)
        texts["tables/claims.md"] = table.as_markdown(claims)
    return {name: text.encode() for name, text in texts.items()}


def _latex_figure(drawing: Drawing, layout: Layout) -> str:
    chart = drawing.chart
    width = max(place.whole.left + place.whole.width for place in drawing.places)
    environment = "figure*" if width > 1.2 * latex_table.COLUMN_WIDTH else "figure"
    notes = chart.notes if layout.notes == "caption" else []
    if layout.bands and any(
        m.low < m.high for p in chart.panels for s in p.series for m in s.marks
    ):
        notes = ["Bands are 95% intervals.", *notes]
    lines = [
        f"\\begin{{{environment}}}",
        f"\\centering\\includegraphics[width=\\linewidth]{{{chart.stem}.pdf}}",
        *latex_text.caption(chart.title, notes, f"fig:{chart.stem}"),
        f"\\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"


def render(results: Results, outcomes: Sequence[Outcome], style: ReportStyle) -> dict[str, bytes]:
    """File contents by path within the report's folder."""
    drawings = {
        name: [draw(chart, style.layout) for chart in charts]
        for name, charts in charts_by_study(results, style).items()
    }
    tables = paper_tables(results, style)
    files = {
        "points.csv": csv_files.points_csv(results).encode(),
        "summary.csv": csv_files.summary_csv(results).encode(),
    }
    for drawing in (drawing for study in drawings.values() for drawing in study):
        contents = drawing.files | {"tex": _latex_figure(drawing, style.layout).encode()}
        files |= {f"figures/{drawing.chart.stem}.{key}": one for key, one in contents.items()}
    files |= table_files(tables, outcomes)
    files["report.html"] = page_html(results, drawings, tables, claims_html(outcomes)).encode()
    return files
