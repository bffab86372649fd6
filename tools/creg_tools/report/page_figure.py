"""A drawing as HTML: an inline SVG per panel, so that panels reflow on a narrow screen."""

import html
import re
from xml.etree import ElementTree

from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from creg_tools.report import maths
from creg_tools.report.chart import Chart, Panel, Series
from creg_tools.report.drawing import Box, Drawing

_SVG = "{http://www.w3.org/2000/svg}"
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"


def _parse_for_html(svg: bytes) -> ElementTree.Element:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.removeprefix(_SVG)
        if _XLINK_HREF in element.attrib:
            element.set("href", element.attrib.pop(_XLINK_HREF))
        if element.tag not in ("text", "tspan"):
            element.text = None
        element.tail = None
    return root


def _markup(element: ElementTree.Element) -> str:
    for group in element.iter("g"):
        # Every figure numbers its groups from 1, so the ids must go.
        if curve := re.match(r"curve-(\d+)-", group.attrib.pop("id", "")):
            group.set("data-curve", curve[1])
    return ElementTree.tostring(element, encoding="unicode")


def _escaped(text: str) -> str:
    return html.escape(maths.plain(text))


def _hover_targets(chart: Chart, panel: Panel, plot: Box) -> str:
    return "".join(
        f'<circle class="point" data-curve="{chart.legend_place(series)}" '
        f'cx="{plot.left + plot.width * panel.x.share(mark.x):.1f}" '
        f'cy="{plot.top + plot.height * (1 - panel.y.share(mark.y)):.1f}" r="4">'
        f"<title>{_escaped(mark.tooltip)}</title></circle>"
        for series in panel.series
        for mark in series.marks
        if mark.tooltip and panel.shows(mark)
    )


def _swatch(series: Series) -> str:
    style = series.style
    shapes = ""
    if series.joined:
        dashes = " ".join(f"{length * style.width:g}" for length in style.dashes) or "none"
        shapes += f'<path d="M-15 0H15" stroke-width="{style.width}" stroke-dasharray="{dashes}"/>'
    if style.marker:
        marker = MarkerStyle(style.marker)
        outlines = marker.get_path().to_polygons(
            marker.get_transform() + Affine2D().scale(60, -60), closed_only=False
        )
        path = "".join(
            "M" + " ".join(f"{x / 10:.1f},{y / 10:.1f}" for x, y in outline)  # type: ignore
            for outline in outlines
        )
        fill = style.colour if style.filled else "white"
        shapes += f'<path d="{path}" fill="{fill}" stroke-width="0.8"/>'
    return f'<svg viewBox="-15 -6 30 12" stroke="{style.colour}" aria-hidden="true">{shapes}</svg>'


def figure_html(drawing: Drawing) -> str:
    chart = drawing.chart
    root = _parse_for_html(drawing.files["svg"])
    groups = {group.get("id"): group for group in root.iter("g")}
    clip_paths = "".join(map(_markup, root.iter("clipPath")))
    panels = []
    for index, (panel, place) in enumerate(zip(chart.panels, drawing.places, strict=True)):
        box = place.whole
        definitions = f"<defs>{clip_paths}</defs>" if index == 0 else ""
        description = _escaped(f"{panel.title}: {panel.y.label} against {panel.x.label}")
        panels.append(
            f'<svg viewBox="{box.left} {box.top} {box.width} {box.height}" role="img" '
            f'aria-label="{description}">{definitions}{_markup(groups[f"panel-{index}"])}'
            f"{_hover_targets(chart, panel, place.plot)}</svg>"
        )
    legend = "".join(
        f'<li><label><input type="checkbox" value="{place}" checked autocomplete="off">'
        f"{_swatch(series)}{_escaped(series.label)}</label></li>"
        for place, series in enumerate(chart.legend)
    )
    notes = "".join(f'<p class="note">{_escaped(note)}</p>' for note in chart.notes)
    links = " ".join(
        f'<a href="figures/{chart.stem}.{extension}">{name}</a>'
        for extension, name in {"pdf": "PDF", "svg": "SVG", "png": "PNG", "tex": "LaTeX"}.items()
    )
    figure = (
        f'<figure><div class="panels">{"".join(panels)}</div><ul class="legend">{legend}</ul>'
        f'<figcaption>{notes}<p class="note">{links}</p></figcaption></figure>\n'
    )
    title = html.escape(chart.title)
    if chart.companion:
        return f"<details><summary>{title}</summary>{figure}</details>"
    return f"<h4>{title}</h4>{figure}"
