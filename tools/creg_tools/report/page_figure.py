"""A drawing as HTML: an inline SVG per panel, so that panels reflow on a narrow screen."""

import html
import math
from xml.etree import ElementTree

from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from creg_tools.report.chart import Axis, Panel, Series
from creg_tools.report.drawing import Box, Drawing

_SVG = "{http://www.w3.org/2000/svg}"
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"


def _parse_for_html(svg: bytes) -> ElementTree.Element:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.removeprefix(_SVG)
        if _XLINK_HREF in element.attrib:
            element.set("href", element.attrib.pop(_XLINK_HREF))
        if element.tag != "text":
            element.text = None
        element.tail = None
    return root


def _markup(element: ElementTree.Element) -> str:
    for group in element.iter("g"):
        group.attrib.pop("id", None)  # Every figure numbers its groups from 1.
    return ElementTree.tostring(element, encoding="unicode")


def _share(axis: Axis, value: float) -> float:
    if axis.log:
        return math.log(value / axis.low) / math.log(axis.high / axis.low)
    return (value - axis.low) / (axis.high - axis.low)


def _hover_targets(panel: Panel, area: Box) -> str:
    return "".join(
        f'<circle class="point" cx="{area.left + area.width * _share(panel.x, mark.x):.1f}" '
        f'cy="{area.top + area.height * (1 - _share(panel.y, mark.y)):.1f}" r="4">'
        f"<title>{html.escape(mark.tooltip)}</title></circle>"
        for series in panel.series
        for mark in series.marks
        if mark.tooltip and panel.x.holds(mark.x)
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
    for index, (panel, box) in enumerate(zip(chart.panels, drawing.boxes, strict=True)):
        definitions = f"<defs>{clip_paths}</defs>" if index == 0 else ""
        description = html.escape(f"{panel.title}: {panel.y.label} against {panel.x.label}")
        panels.append(
            f'<svg viewBox="{box.left} {box.top} {box.width} {box.height}" role="img" '
            f'aria-label="{description}">{definitions}{_markup(groups[f"panel-{index}"])}'
            f"{_hover_targets(panel, box.plot_area)}</svg>"
        )
    legend = "".join(f"<li>{_swatch(s)}{html.escape(s.label)}</li>" for s in chart.legend)
    notes = "".join(f'<p class="note">{html.escape(note)}</p>' for note in chart.notes)
    links = " ".join(
        f'<a href="figures/{chart.stem}.{extension}">{extension.upper()}</a>'
        for extension in drawing.files
    )
    figure = (
        f'<figure><div class="panels">{"".join(panels)}</div><ul class="legend">{legend}</ul>'
        f'<figcaption>{notes}<p class="note">{links}</p></figcaption></figure>\n'
    )
    title = html.escape(chart.title)
    if chart.companion:
        return f"<details><summary>{title}</summary>{figure}</details>"
    return f"<h4>{title}</h4>{figure}"
