"""Reads and checks a style file, with the one that it is based on."""

import difflib
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from matplotlib import colors, font_manager
from matplotlib.mathtext import MathTextParser

from creg_tools import ROOT
from creg_tools.report import curve_styles, maths
from creg_tools.report.json_input import InputError, Node, read_object
from creg_tools.report.report_style import AxisStyle, Layout, ReportStyle

PRESETS = ROOT / "configs" / "styles"
_MAX_BASES = 8
_MAX_LABEL_CHARACTERS = 200
_MAX_TARGETS = 8
_POINTS_PER_INCH = 72
_LINES = {
    "solid": curve_styles.SOLID,
    "dashed": curve_styles.DASHED,
    "dotted": curve_styles.DOTTED,
    "dash-dot": curve_styles.DASH_DOT,
}
_MARKERS = (*"os^v<>DdPX*phHx+12", "none")

Readers = dict[str, tuple[str, Callable[[Node], Any]]]  # By key: a field, and how to read it.


def _given(node: Node, readers: Readers) -> dict[str, Any]:
    return {name: read(node[key]) for key, (name, read) in readers.items() if node[key].present}


def _label(node: Node) -> str:
    label = maths.marked(node.text())
    if len(label) > _MAX_LABEL_CHARACTERS:
        node.fail(f"is longer than {_MAX_LABEL_CHARACTERS} characters")
    if label.count(maths.MARK) % 2:
        node.fail(r"has a $ without its partner; write a dollar sign as \\$")
    # What matplotlib accepts is only maths, so the same text is safe to hand to LaTeX.
    for formula in (part for part, is_maths in maths.parts(label) if is_maths):
        try:
            if "^^" in formula:
                raise ValueError("^^ is not allowed")
            MathTextParser("path").parse(f"${formula}$")
        except (ValueError, RecursionError) as error:
            node.fail(f"its maths cannot be set: {str(error).strip().splitlines()[-1]}")
    return label


def _colour(node: Node) -> str:
    if not colors.is_color_like(node.text()):
        node.fail(f'"{node.text()}" is no colour; write it as "#0072b2" or "red"')
    return colors.to_hex(node.text())


def _font_family(node: Node) -> str:
    known = {"serif", "sans-serif", *(font.name for font in font_manager.fontManager.ttflist)}
    if node.text() not in known:
        node.fail(f'there is no font "{node.text()}"; {_suggestion(node.text(), sorted(known))}')
    return node.text()


def _suggestion(word: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(word, known, 1)
    return f'did you mean "{near[0]}"?' if near else f"expected one of {', '.join(known)}"


def _inches(node: Node) -> float:
    return node.number(1, 20) * _POINTS_PER_INCH


_LAYOUT: Readers = {
    "width_inches": ("width", _inches),
    "panel_height_inches": ("panel_height", _inches),
    "panels_in_row": ("columns", lambda node: node.count(1)),
    "font_family": ("font_family", _font_family),
    "font_size": ("font_size", lambda node: node.number(4, 24)),
    "small_font_size": ("small_font_size", lambda node: node.number(4, 24)),
    **{key: (key, Node.flag) for key in ("titles", "legend", "bands")},
    "notes": ("notes", lambda node: node.choice(("caption", "figure", "none"))),
}
_LOOK: Readers = {
    "colour": ("colour", _colour),
    "color": ("colour", _colour),
    "marker": ("marker", lambda node: re.sub("^none$", "", node.choice(_MARKERS))),
    "filled": ("filled", Node.flag),
    "line": ("dashes", lambda node: _LINES[node.choice(_LINES)]),
    "line_width": ("width", lambda node: node.number(0.1, 10)),
}


def _axis(node: Node, base: AxisStyle, is_recall: bool) -> AxisStyle:
    def ends(pair: Node) -> tuple[float, ...]:
        values = tuple(end.number(0, 1 if is_recall else 1e15) for end in pair.elements())
        if len(values) != 2 or values[1] - values[0] < 1e-6 * max(1, values[1]):
            pair.fail("expected two rising numbers")
        return values

    scales = ("spread", "linear") if is_recall else ("log", "linear")
    readers: Readers = {
        "label": ("label", _label),
        "scale": ("scale", lambda one: one.choice(scales)),
        "range": ("range", ends),
    }
    node.allow_only(readers)
    axis = replace(base, **_given(node, readers))
    if axis.scale == "log" and axis.range and axis.range[0] < 1e-9:
        node["range"].fail('a logarithmic axis cannot start at 0; set "scale" to "linear"')
    return axis


def _layout(root: Node, base: Layout) -> Layout:
    given = _given(root, _LAYOUT)
    if "font_size" in given:
        given.setdefault("small_font_size", given["font_size"])
    return replace(base, **given)


def _with_curves(root: Node, style: ReportStyle, algorithms: Collection[str]) -> ReportStyle:
    def checked(name: str, node: Node) -> str:
        if name not in algorithms:
            node.fail(f'the results have no "{name}"; {_suggestion(name, algorithms)}')
        return name

    labels, looks, hidden = dict(style.labels), dict(style.looks), set(style.hidden)
    for name, curve in root["curves"].members().items():
        curve.allow_only([*_LOOK, "label", "hide"])
        looks[checked(name, curve)] = {**looks.get(name, {}), **_given(curve, _LOOK)}
        if curve["label"].present:
            labels[name] = _label(curve["label"])
        if curve["hide"].present:
            (hidden.add if curve["hide"].flag() else hidden.discard)(name)
    shown = tuple(checked(node.text(), node) for node in root["show"].elements())
    return replace(
        style, labels=labels, looks=looks, hidden=frozenset(hidden), shown=shown or style.shown
    )


def _locate(name: str, folder: Path) -> Path:
    presets = {path.stem: path for path in sorted(PRESETS.glob("*.json"))}
    if (folder / name).is_file():
        return folder / name
    if name in presets:
        return presets[name]
    raise InputError(f"{folder / name}: no such style file, nor one of {', '.join(presets)}")


def read_style(
    name: str, algorithms: Collection[str], folder: Path = Path(), depth: int = 0
) -> ReportStyle:
    """`name` is a file or a preset. `algorithms` are those of the results."""
    path = _locate(name, folder)
    root = read_object(path, allow_comments=True)
    root.allow_only([*_LAYOUT, "base", "axes", "show", "curves", "target_recalls"])
    style = ReportStyle()
    if root["base"].present:
        if depth == _MAX_BASES:
            root["base"].fail(f"styles build on one another in a circle, or over {depth} deep")
        style = read_style(root["base"].text(), algorithms, path.parent, depth + 1)
    axes = root["axes"]
    axes.allow_only(("recall", "qps", "distances"))
    targets = sorted({node.number(0, 1) for node in root["target_recalls"].elements()})
    if len(targets) > _MAX_TARGETS:
        root["target_recalls"].fail(f"has more than {_MAX_TARGETS}")
    return replace(
        _with_curves(root, style, algorithms),
        layout=_layout(root, style.layout),
        recall=_axis(axes["recall"], style.recall, is_recall=True),
        qps=_axis(axes["qps"], style.qps, is_recall=False),
        distances=_axis(axes["distances"], style.distances, is_recall=False),
        target_recalls=tuple(targets) or style.target_recalls,
    )
