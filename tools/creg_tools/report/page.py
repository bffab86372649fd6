"""report.html: one file that needs nothing else."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import resources
from typing import Any

from creg_tools.report import formatting
from creg_tools.report.drawing import Drawing
from creg_tools.report.page_figure import figure_html
from creg_tools.report.results import Results, Study, group_runs
from creg_tools.report.summary import failures, summary_tables
from creg_tools.report.table import Cell, Column, Table, as_html

_MAX_UNFOLDED_ROWS = 15


def _asset(name: str) -> str:
    return resources.files("creg_tools.report").joinpath(name).read_text("utf-8")


def _definitions(pairs: Iterable[tuple[str, str]]) -> str:
    items = "".join(f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in pairs)
    return f"<dl>{items}</dl>" if items else ""


def _summary(results: Results) -> str:
    parts = [
        '<p class="note">QPS is queries per second at the given recall, with its 95% interval in '
        "percent. Distances are those computed for a query at recall 0.99. MB columns are peak "
        "memory and file size.</p>"
    ]
    for index, study in enumerate(results.studies):
        parts.append(
            f"<details{' open' if index == 0 else ''}><summary>{escape(study.title)}</summary>"
            f"{''.join(map(as_html, summary_tables(study)))}</details>"
        )
    return "".join(parts)


def _figures(results: Results, drawings: Mapping[str, Sequence[Drawing]]) -> str:
    studies = "".join(
        f"<h3>{escape(study.title)}</h3>" * (len(results.studies) > 1)
        + f"{''.join(map(figure_html, drawings[study.name]))}"
        for study in results.studies
        if drawings[study.name]
    )
    hint = (
        '<p class="note">Bands are 95% intervals. Point at a marker, or tap it, for its setting. '
        "Untick a curve to hide it.</p>"
    )
    return studies and hint + studies


def _table(stem: str, table: Table) -> str:
    content = (
        f'{as_html(table)}<p class="note"><a href="tables/{stem}.md">Markdown</a> '
        f'<a href="tables/{stem}.csv">CSV</a> <a href="tables/{stem}.tex">LaTeX</a></p>'
    )
    if len(table.rows) <= _MAX_UNFOLDED_ROWS:
        return content
    return f"<details><summary>{escape(table.title)}</summary>{content}</details>"


def _failures(results: Results) -> str:
    items = "".join(
        f"<li><b>{escape(what)}</b>: {escape(why)}</li>" for what, why in failures(results)
    )
    return items and f"<ul>{items}</ul>"


def _parameters(study: Study) -> str:
    rows = [
        [
            Cell(label),
            Cell(data),
            Cell(", ".join(filter(None, [runs[0].type, runs[0].library]))),
            Cell(parameters),
            Cell(formatting.settings(runs[0].build.details)),
            Cell("an earlier run" if runs[0].build.cached else "this run"),
            Cell(runs[0].build.cpu),
            Cell("; ".join(dict.fromkeys(run.cpu for run in runs))),
        ]
        for (label, data, parameters), runs in group_runs(
            (run for run in study.runs if run.build_parameters or not run.failed),
            lambda run: (run.label, run.base_label, formatting.settings(run.build_parameters)),
        ).items()
    ]
    heads = ["Algorithm", "Dataset", "Type", "Build parameters", "Build details", "Built in"]
    heads += ["Built on", "Timed on"]
    facts = {"study": study.kind, "seed": study.seed, "rounds": study.rounds}
    table = Table(formatting.settings(facts), [Column(head, numeric=False) for head in heads], rows)
    return (
        f"<details><summary>Effective parameters: {escape(study.title)}</summary>"
        f"{as_html(table)}</details>"
    )


def _provenance(results: Results) -> str:
    def describe(value: Any) -> str:
        if isinstance(value, dict):
            return formatting.settings(value)
        return formatting.MISSING if value is None else formatting.json_value(value)

    facts = [
        (describe(key).replace("_", " "), describe(v)) for key, v in results.provenance.items()
    ]
    facts += [
        (f"checksum of {name}", describe(data.checksum))
        for name, data in results.datasets.items()
        if data.checksum
    ]
    return _definitions(facts) + "".join(map(_parameters, results.studies))


def _header(results: Results) -> str:
    known = [results.provenance.get(key) for key in ("cpu", "instruction_set", "started")]
    line = " · ".join(formatting.json_value(fact) for fact in known if fact)
    header = f'<h1>{escape(results.title)}</h1><p class="note">{escape(line)}</p>'
    if not results.complete:
        header += '<p class="warning">This run is unfinished: some races are missing.</p>'
    if any(run.timing and run.timing.too_busy for run in results.runs):
        header += '<p class="warning">The machine was too busy, so some speeds are too low.</p>'
    cpus = sorted({cpu for run in results.runs for cpu in (run.cpu, run.build.cpu) if cpu})
    if len(cpus) > 1:
        names = escape("; ".join(cpus))
        header += (
            f'<p class="warning">Times come from several CPUs ({names}): see the provenance.</p>'
        )
    if failed := len(failures(results)):
        header += (
            f'<p class="warning">{failed} of {len(results.runs)} runs failed: '
            '<a href="#failures">see why</a>.</p>'
        )
    return header


def page_html(
    results: Results,
    drawings: Mapping[str, Sequence[Drawing]],
    tables: Mapping[str, Table],
    claims_html: str,
) -> str:
    """`drawings` are by study name, `tables` by file stem."""
    sections = {
        "Figures": _figures(results, drawings),
        "Summary": _summary(results),
        "Tables": "".join(_table(stem, table) for stem, table in tables.items()),
        "Claims": claims_html,
        "Failures": _failures(results),
        "Provenance": _provenance(results),
    }
    names = [name for name, content in sections.items() if content]
    links = "".join(f'<a href="#{name.lower()}">{name}</a>' for name in names)
    body = "\n".join(
        f'<section id="{name.lower()}"><h2>{name}</h2>\n{sections[name]}</section>'
        for name in names
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(results.title)}</title>
<style>{_asset("page.css")}</style>
</head>
<body>
<header>{_header(results)}<nav>{links}</nav></header>
<main>{body}</main>
<div id="tooltip" hidden></div>
<script>{_asset("page.js")}</script>
</body>
</html>
"""
