"""Draws a chart with matplotlib.

The layout is worked out here, in points: matplotlib's layout engines draw everything twice more,
and the page needs to know where each panel is. Text is wrapped, and never made smaller.
"""

import io
import math
import textwrap
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from creg_tools.report import maths
from creg_tools.report.chart import SPREAD_FLOOR, Axis, Chart, Panel, Series
from creg_tools.report.report_style import Layout
from creg_tools.report.ticks import ticks_of

_MAX_COLUMNS = 4
_NARROWEST_PANEL = 110
_LINE_HEIGHT = 1.25
_TICK_ROOM = 5  # From the axis to a tick's label.
# Both come with matplotlib, so a figure looks the same on every machine. STIX goes with Times.
_FONTS = {"sans-serif": ("DejaVu Sans", "dejavusans"), "serif": ("STIXGeneral", "stix")}
_SETTINGS: dict[str, Any] = {
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    **{f"{name}tick.major.{key}": 2.5 for name in "xy" for key in ("size", "pad")},
    **{f"{name}tick.major.width": 0.6 for name in "xy"},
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


@dataclass(frozen=True)
class Place:
    """Where a panel is."""

    whole: Box
    plot: Box  # Within the axes.


@dataclass(frozen=True)
class Drawing:
    chart: Chart
    # By extension. In the SVG, panel i is the group `panel-i`, and the parts of the legend's j-th
    # curve have ids that begin with `curve-j-`.
    files: dict[str, bytes]
    places: list[Place]


def _text_width(text: str, size: float) -> float:
    is_maths = maths.MARK in text
    content = maths.for_matplotlib(text) if is_maths else text
    font = FontProperties(size=size)
    return float(text_to_path.get_text_width_height_descent(content, font, is_maths)[0])


def _wrap(text: str, width: float, size: float) -> list[str]:
    """The lines, ready for matplotlib. A formula stays on one line."""
    needed = _text_width(text, size)
    if needed <= width or maths.MARK in text:
        return [maths.for_matplotlib(text)]
    lines = textwrap.wrap(text, max(1, int(0.9 * len(text) * width / needed)))
    return list(map(maths.for_matplotlib, lines))


def _set_scale(axes: Axes, name: str, axis: Axis) -> None:
    set_scale = axes.set_xscale if name == "x" else axes.set_yscale
    if axis.scale == "spread":
        there_and_back = (
            lambda recall: -np.log10(np.maximum(1 - recall + SPREAD_FLOOR, 1e-12)),
            lambda place: 1 + SPREAD_FLOOR - 10.0**-place,
        )
        set_scale("function", functions=there_and_back)
    else:
        set_scale(axis.scale)
    (axes.set_xlim if name == "x" else axes.set_ylim)(axis.low, axis.high)


class _Painter:
    def __init__(self, chart: Chart, layout: Layout) -> None:
        self._chart = chart
        self._layout = layout
        self._small = layout.small_font_size
        # Lines and markers keep their proportion to the text.
        self._zoom = (
            layout.small_font_size / Layout().small_font_size * (0.85 if layout.width else 1)
        )
        self.places = self._place_panels()

    def _title(self, panel: Panel, width: float) -> list[str]:
        return _wrap(panel.title, width, self._layout.font_size) if self._layout.titles else []

    def _y_ticks(self, panel: Panel, height: float) -> dict[float, str]:
        return ticks_of(panel.y, height, lambda _: 1.3 * self._small)

    def _place_panels(self) -> list[Place]:
        layout, panels = self._layout, self._chart.panels
        room = max(1, int(layout.width // _NARROWEST_PANEL)) if layout.width else _MAX_COLUMNS
        rows = math.ceil(len(panels) / (layout.columns or min(room, _MAX_COLUMNS)))
        columns = min(len(panels), layout.columns or math.ceil(len(panels) / rows))
        width, height = {1: (380, 260), 2: (270, 240), 3: (215, 205)}.get(columns, (190.0, 195.0))
        if layout.width:
            width = layout.width / columns
            height = min(max(0.7 * width, 120), 190)
        height = layout.panel_height or height

        line = _LINE_HEIGHT * layout.font_size
        labels = [text for panel in panels for text in self._y_ticks(panel, height).values()]
        left = line + 3 + _TICK_ROOM + max((_text_width(t, self._small) for t in labels), default=0)
        plot_width = max(10, width - left - _text_width("0.999", self._small) / 2 - 1)
        top = 4 + line * max(len(self._title(panel, plot_width)) for panel in panels)
        bottom = _TICK_ROOM + _LINE_HEIGHT * self._small + line + 2
        height = max(height, top + bottom + 30)
        corners = [(i % columns * width, i // columns * height) for i in range(len(panels))]
        return [
            Place(
                Box(x, y, width, height), Box(x + left, y + top, plot_width, height - top - bottom)
            )
            for x, y in corners
        ]

    def _look(self, series: Series) -> dict[str, Any]:
        style = series.style
        dashes = (0, style.dashes) if style.dashes else "-"
        size = {"*": 7, "D": 3.8, "s": 4.1, "1": 7, "2": 7, "+": 6}.get(style.marker, 4.8)
        return {
            "color": style.colour,
            "linewidth": style.width * self._zoom,
            "linestyle": dashes if series.joined else "none",
            "marker": style.marker or "none",
            "markersize": size * self._zoom,
            "markerfacecolor": style.colour if style.filled else "white",
            "markeredgewidth": 0.8 * self._zoom,
        }

    def _draw_series(self, axes: Axes, panel: Panel, series: Series) -> None:
        look, marks = self._look(series), series.marks
        name = f"curve-{self._chart.legend_place(series)}-{axes.get_gid()}"
        xs, lows, highs = [m.x for m in marks], [m.low for m in marks], [m.high for m in marks]
        layer = 3 + series.style.width / 10
        band: dict[str, Any] = {"color": look["color"], "gid": f"{name}-band"}
        if self._layout.bands and lows != highs:
            if series.joined and len(set(xs)) > 1:
                axes.fill_between(xs, lows, highs, alpha=0.14, linewidth=0, **band)
            else:
                axes.vlines(xs, lows, highs, linewidth=0.8, **band)
        if series.joined:
            line: dict[str, Any] = look | {"marker": "none", "gid": f"{name}-line"}
            axes.add_line(Line2D(xs, [mark.y for mark in marks], zorder=layer, **line))
        if series.style.marker:
            # Unclipped, so that a point at recall 1, or at almost no speed, shows whole.
            inside = list(filter(panel.shows, marks))
            dots: dict[str, Any] = look | {
                "linestyle": "none",
                "clip_on": False,
                "gid": f"{name}-dots",
            }
            axes.add_line(
                Line2D([m.x for m in inside], [m.y for m in inside], zorder=layer + 1, **dots)
            )

    def _draw_panel(self, axes: Axes, panel: Panel, place: Place) -> None:
        plot, size = place.plot, self._layout.font_size
        _set_scale(axes, "x", panel.x)
        _set_scale(axes, "y", panel.y)
        across = ticks_of(panel.x, plot.width, lambda text: _text_width(text, self._small) + 4)
        for drawn, ticks in ((axes.xaxis, across), (axes.yaxis, self._y_ticks(panel, plot.height))):
            drawn.set_ticks(list(ticks), list(ticks.values()), fontsize=self._small)
            drawn.set_ticks([], minor=True)
        axes.set_xlabel(maths.for_matplotlib(panel.x.label), fontsize=size)
        below = _TICK_ROOM + _LINE_HEIGHT * self._small + 1
        axes.xaxis.set_label_coords(0.5, -below / plot.height)
        axes.set_ylabel(maths.for_matplotlib(panel.y.label), fontsize=size, va="top")
        axes.yaxis.set_label_coords((place.whole.left + 1 - plot.left) / plot.width, 0.5)
        axes.set_title("\n".join(self._title(panel, plot.width)), y=1, pad=4, fontsize=size)
        aside: dict[str, Any] = {"transform": axes.transAxes, "color": "#555", "size": self._small}
        if panel.extrapolated_from:
            axes.axvspan(panel.extrapolated_from, panel.x.high, color="#f2f2f2", zorder=0, lw=0)
            axes.text(0.98, 0.03, "extrapolation", ha="right", **aside)
        if not panel.series:
            axes.text(0.5, 0.5, "nothing measured", ha="center", **aside)
        for series in panel.series:
            self._draw_series(axes, panel, series)

    def figure(self) -> Figure:
        chart, size = self._chart, self._small
        width = max(place.whole.left + place.whole.width for place in self.places)
        legend_top = max(place.whole.top + place.whole.height for place in self.places) + 2
        entries = chart.legend if self._layout.legend else []
        handle = 4 * size  # With the gaps on both its sides.
        labels = [_wrap(entry.label, width - handle - 4, size) for entry in entries]
        widths = [min(_text_width(entry.label, size), width) + handle for entry in entries]
        columns = _legend_columns(widths, width - 2)
        lines = np.array_split([len(label) + 0.1 for label in labels], columns)
        notes_top = legend_top + 1.3 * size * max(map(sum, lines)) + 2
        shown = chart.notes if self._layout.notes == "figure" else []
        notes = [line for note in shown for line in _wrap(note, width - 8, size)]
        height = notes_top + _LINE_HEIGHT * size * len(notes) + 2

        figure = Figure(figsize=(width / 72, height / 72))
        for index, (panel, place) in enumerate(zip(chart.panels, self.places, strict=True)):
            plot = place.plot
            bottom = 1 - (plot.top + plot.height) / height
            shares = (plot.left / width, bottom, plot.width / width, plot.height / height)
            self._draw_panel(figure.add_axes(shares, gid=f"panel-{index}"), panel, place)
        if entries:
            figure.legend(
                [Line2D([], [], **self._look(entry)) for entry in entries],
                ["\n".join(label) for label in labels],
                loc="upper center",
                bbox_to_anchor=(0.5, 1 - legend_top / height),
                ncols=columns,
                fontsize=size,
                frameon=False,
                handlelength=2.5,
                handletextpad=0.5,
                columnspacing=1,
                borderaxespad=0,
                borderpad=0,
                labelspacing=0.3,
            )
        for index, line in enumerate(notes):
            baseline = 1 - (notes_top + _LINE_HEIGHT * size * index + size) / height
            figure.text(4 / width, baseline, line, fontsize=size, color="#444444")
        return figure


def _legend_columns(widths: list[float], room: float) -> int:
    """The fewest rows that fit. Matplotlib fills the columns as array_split does."""
    for rows in range(1, len(widths) + 1):
        columns = math.ceil(len(widths) / rows)
        if sum(map(max, np.array_split(widths, columns))) <= room:
            return columns
    return 1


def draw(chart: Chart, layout: Layout) -> Drawing:
    family, maths_font = _FONTS.get(layout.font_family, (layout.font_family, "stix"))
    # "default" shuts out the user's matplotlibrc; the salt keeps ids fixed, and apart on the page.
    own = {
        "svg.hashsalt": chart.stem,
        "font.family": [family, "DejaVu Sans"],
        "mathtext.fontset": maths_font,
    }
    files = {}
    with matplotlib.style.context(["default", _SETTINGS | own]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        painter = _Painter(chart, layout)
        figure = painter.figure()
        for extension, metadata in _METADATA.items():
            output = io.BytesIO()
            figure.savefig(
                output, format=extension, dpi=300 if layout.width else 150, metadata=metadata
            )
            files[extension] = output.getvalue()
    return Drawing(chart, files, painter.places)
