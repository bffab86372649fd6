"""Draws a chart with matplotlib.

The layout is worked out here, in points: matplotlib's layout engines draw everything twice more,
and the page needs to know where each panel is.
"""

import functools
import io
import math
import textwrap
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from creg_tools.report.chart import Axis, Chart, Panel, Series

_FONT_SIZE = 9
_NOTE_SIZE = 8
_MARGINS = {"left": 46, "right": 14, "top": 22, "bottom": 36}
_MAX_COLUMNS = 4
_SETTINGS: dict[str, Any] = {
    "font.size": _FONT_SIZE,
    "axes.titlesize": _FONT_SIZE + 1,
    "xtick.labelsize": _NOTE_SIZE,
    "ytick.labelsize": _NOTE_SIZE,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    "text.parse_math": False,  # A `$` in a name is a dollar sign.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
}
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


@dataclass(frozen=True)
class Box:
    """A rectangle in points, from the top left corner, as in SVG."""

    left: float
    top: float
    width: float
    height: float

    @property
    def plot_area(self) -> "Box":
        return Box(
            self.left + _MARGINS["left"],
            self.top + _MARGINS["top"],
            self.width - _MARGINS["left"] - _MARGINS["right"],
            self.height - _MARGINS["top"] - _MARGINS["bottom"],
        )


@dataclass(frozen=True)
class Drawing:
    chart: Chart
    files: dict[str, bytes]  # By extension. In the SVG, panel i is the group `panel-i`.
    boxes: list[Box]


@functools.cache
def _text_width(text: str, size: float) -> float:
    font = FontProperties(size=size)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def _wrap(text: str, width: float, size: float) -> list[str]:
    needed = _text_width(text, size)
    if needed <= width:
        return [text]
    return textwrap.wrap(text, max(1, int(0.92 * len(text) * width / needed)))


def _tick_label(value: float, _position: int | None = None) -> str:
    for suffix, unit in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= unit:
            return f"{value / unit:g}{suffix}"
    return f"{value:g}"


def _power_label(value: float, _position: int | None = None) -> str:
    digits = str(round(math.log10(value)))
    return "10" + digits.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _set_ticks(drawn: DrawnAxis, axis: Axis, horizontal: bool) -> None:
    decades = math.log10(axis.high / axis.low) if axis.log else 0
    if decades < 0.7:
        drawn.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    else:
        multiples = (1, 2, 5) if decades < 2.5 else (1,)
        drawn.set_major_locator(ticker.LogLocator(subs=multiples, numticks=12))
    powers = horizontal and decades >= 2.5
    drawn.set_major_formatter(ticker.FuncFormatter(_power_label if powers else _tick_label))
    drawn.set_minor_locator(ticker.NullLocator())


def _look(series: Series) -> dict[str, Any]:
    style = series.style
    dashes = (0, style.dashes) if style.dashes else "-"
    return {
        "color": style.colour,
        "linewidth": style.width,
        "linestyle": dashes if series.joined else "none",
        "marker": style.marker or "none",
        "markersize": {"*": 7, "D": 3.8, "s": 4.1, "1": 7, "2": 7, "+": 6}.get(style.marker, 4.8),
        "markerfacecolor": style.colour if style.filled else "white",
        "markeredgewidth": 0.8,
    }


def _draw_series(axes: Axes, panel: Panel, series: Series) -> None:
    look, marks = _look(series), series.marks
    xs, lows, highs = [m.x for m in marks], [m.low for m in marks], [m.high for m in marks]
    layer = 3 + series.style.width / 10
    if lows != highs and series.joined and len(set(xs)) > 1:
        axes.fill_between(xs, lows, highs, color=look["color"], alpha=0.14, linewidth=0)
    elif lows != highs:
        axes.vlines(xs, lows, highs, color=look["color"], linewidth=0.8)
    if series.joined:
        line: dict[str, Any] = look | {"marker": "none"}
        axes.add_line(Line2D(xs, [mark.y for mark in marks], zorder=layer, **line))
    if series.style.marker:
        # Unclipped, so that a point at recall 1, or at almost no speed, shows whole.
        inside = [mark for mark in marks if panel.x.holds(mark.x)]
        dots: dict[str, Any] = look | {"linestyle": "none", "clip_on": False, "zorder": layer + 1}
        axes.add_line(Line2D([mark.x for mark in inside], [mark.y for mark in inside], **dots))


def _draw_panel(axes: Axes, panel: Panel, box: Box) -> None:
    if panel.x.log:
        axes.set_xscale("log")
    if panel.y.log:
        axes.set_yscale("log")
    axes.set_xlim(panel.x.low, panel.x.high)
    axes.set_ylim(panel.y.low, panel.y.high)
    _set_ticks(axes.xaxis, panel.x, horizontal=True)
    _set_ticks(axes.yaxis, panel.y, horizontal=False)
    area = box.plot_area
    axes.set_xlabel(panel.x.label)
    axes.xaxis.set_label_coords(0.5, -20 / area.height)
    axes.set_ylabel(panel.y.label)
    axes.yaxis.set_label_coords(-33 / area.width, 0.5)
    crowding = _text_width(panel.title, _FONT_SIZE + 1) / (area.width + 20)
    axes.set_title(panel.title, y=1, fontsize=(_FONT_SIZE + 1) / max(1, crowding))
    if panel.extrapolated_from:
        axes.axvspan(panel.extrapolated_from, panel.x.high, color="#f2f2f2", zorder=0, linewidth=0)
        axes.text(0.98, 0.03, "extrapolation", ha="right", transform=axes.transAxes, color="#555")
    if not panel.series:
        axes.text(0.5, 0.5, "nothing measured", ha="center", transform=axes.transAxes, color="#555")
    for series in panel.series:
        _draw_series(axes, panel, series)


def _panel_boxes(count: int) -> list[Box]:
    columns = math.ceil(count / math.ceil(count / _MAX_COLUMNS))
    width, height = {1: (380, 260), 2: (270, 240), 3: (215, 205)}.get(columns, (190, 195))
    return [Box(i % columns * width, i // columns * height, width, height) for i in range(count)]


def _figure(chart: Chart, boxes: list[Box]) -> Figure:
    width = max(box.left + box.width for box in boxes)
    legend_top = max(box.top + box.height for box in boxes)
    entries = chart.legend
    labels = [_wrap(entry.label, width - 50, _NOTE_SIZE) for entry in entries]
    widest = max((_text_width(line, _NOTE_SIZE) for lines in labels for line in lines), default=0)
    most_columns = max(1, int(width // (widest + 44)))
    legend_rows = math.ceil(len(entries) / most_columns)
    extra_lines = sum(len(lines) - 1 for lines in labels)
    notes_top = legend_top + 12.5 * (legend_rows + extra_lines) + 6
    notes = [line for note in chart.notes for line in _wrap(note, width - 20, _NOTE_SIZE)]
    height = notes_top + 11 * len(notes) + 3

    figure = Figure(figsize=(width / 72, height / 72))
    for index, (panel, box) in enumerate(zip(chart.panels, boxes, strict=True)):
        area = box.plot_area
        bottom = 1 - (area.top + area.height) / height
        place = (area.left / width, bottom, area.width / width, area.height / height)
        _draw_panel(figure.add_axes(place, gid=f"panel-{index}"), panel, box)
    if entries:
        figure.legend(
            [Line2D([], [], **_look(entry)) for entry in entries],
            ["\n".join(lines) for lines in labels],
            loc="upper center",
            bbox_to_anchor=(0.5, 1 - legend_top / height),
            ncols=math.ceil(len(entries) / legend_rows),
            fontsize=_NOTE_SIZE,
            frameon=False,
            handlelength=3.2,
            columnspacing=1.4,
            borderaxespad=0,
            labelspacing=0.45,
        )
    for index, line in enumerate(notes):
        baseline = 1 - (notes_top + 11 * index + 8) / height
        figure.text(10 / width, baseline, line, fontsize=_NOTE_SIZE, color="#444444")
    return figure


def draw(chart: Chart) -> Drawing:
    boxes = _panel_boxes(len(chart.panels))
    # "default" shuts out the user's matplotlibrc; the salt keeps ids fixed, and apart on the page.
    settings = ["default", _SETTINGS | {"svg.hashsalt": chart.stem}]
    files = {}
    with matplotlib.style.context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = _figure(chart, boxes)
        for extension, metadata in _METADATA.items():
            output = io.BytesIO()
            figure.savefig(output, format=extension, dpi=150, metadata=metadata)
            files[extension] = output.getvalue()
    return Drawing(chart, files, boxes)
