"""One look per algorithm. Markers alone tell curves apart, so grey print loses nothing."""

import itertools
import zlib
from dataclasses import dataclass, replace

from creg_tools.report.results import Results, Run

SOLID: tuple[float, ...] = ()
DASHED = (4.0, 2.0)
DOTTED = (1.0, 1.6)
DASH_DOT = (5.0, 1.5, 1.0, 1.5)

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
_BLUE, _ORANGE, _GREEN, _RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
_PINK, _SKY, _BLACK, _GREY = "#cc79a7", "#56b4e9", "#111111", "#777777"
_INDIGO, _WINE, _OLIVE = "#332288", "#882255", "#999933"
# Three more, for crowded figures.
_BROWN, _VIOLET, _LIME = "#7a4a12", "#8f4fe8", "#6cc21a"
_STAGE_COLOURS = ("#a5b92a", "#5ab55f", "#21a187", "#27808e", "#365c8d", "#46327e", "#440154")


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str  # A matplotlib marker, or "" for none.
    filled: bool = True
    dashes: tuple[float, ...] = SOLID
    width: float = 1.1


_NAMED = {
    "crEG": Style(_BLUE, "o", True, SOLID, 1.8),
    "EG": Style(_BLUE, "o", False, DASHED, 1.5),
    "EG without MRNG": Style(_WINE, "x", True, DOTTED),
    "crEG codes": Style(_INDIGO, "*", True, SOLID, 1.8),
    "crEG refined": Style(_BLUE, "H", True, SOLID, 1.8),
    "crEG unrefined": Style(_GREEN, "+", True, SOLID, 1.5),
    "HNSW": Style(_ORANGE, "s", True, SOLID),
    "HNSW M16": Style(_ORANGE, "s", False, DASHED),
    "HNSW (our engine)": Style(_RED, "D", True, DASH_DOT),
    "kGraph": Style(_OLIVE, "<", False, DOTTED),
    "EFANNA": Style(_SKY, ">", True, DASH_DOT),
    "DPG": Style(_PINK, "P", True, DASHED),
    "NSG": Style(_GREEN, "^", True, SOLID),
    "NSSG": Style(_GREEN, "v", False, DASH_DOT),
    "ONNG": Style(_WINE, "X", True, DOTTED),
    "Serial scan": Style(_BLACK, "h", True, DOTTED),
    "Scheme A": Style(_GREY, "<", True, DOTTED),
    "Scheme B": Style(_PINK, ">", False, DASH_DOT),
    "Scheme C": Style(_GREEN, "p", False, DASHED),
    "Scheme D": Style(_INDIGO, "p", True, SOLID),
    "deglib EG": Style(_SKY, "d", False, DASHED),
    "deglib crEG": Style(_SKY, "d", True, SOLID),
    "deglib pruned": Style(_SKY, "<", True, DASH_DOT),
    "deglib C": Style(_SKY, "p", True, DOTTED),
    "deglib codes": Style(_SKY, "d", False, DASHED),
    "deglib pruned codes": Style(_SKY, "<", False, DASHED),
    "deglib C codes": Style(_SKY, "p", False, DASHED),
    "deglib streaming": Style(_PINK, "p", True, DASH_DOT),
    "deglib": Style(_SKY, "d", True, SOLID),
    "hnswlib": Style(_ORANGE, "s", True, SOLID),
    "hnswlib M16": Style(_ORANGE, "s", False, DASHED),
    "hnswlib M25": Style(_ORANGE, "s", True, SOLID),
    "hnswlib 0.8": Style(_ORANGE, "D", False, DOTTED),
    "Faiss HNSW": Style(_GREEN, "^", False, DASHED),
    "USearch": Style(_GREY, "v", True, DASH_DOT),
    "Glass": Style(_PINK, "P", False, SOLID),
    "SymphonyQG": Style(_OLIVE, "1", True, DASH_DOT),
    "SymphonyQG 64": Style(_OLIVE, "x", True, SOLID),
    "NGT-QG": Style(_WINE, "X", False, DASHED),
}

_MARKERS = [
    *((marker, filled) for filled in (True, False) for marker in "os^Dv<>PX*pd"),
    *((marker, True) for marker in "x+12"),
]
_COLOURS = (
    *(_GREEN, _RED, _PINK, _INDIGO, _OLIVE, _SKY, _WINE, _GREY, _ORANGE, _BLUE, _BLACK),
    *(_BROWN, _VIOLET, _LIME),
)
_DASHES = (SOLID, DASH_DOT, DASHED, DOTTED)


def refinement_stage(run: Run) -> float | None:
    """The iterations behind a stage of an edge-quality ablation; None for any other run."""
    iterations = run.build_parameters.get("refine_iterations")
    staged = run.group == "edge_quality" and run.algorithm not in _NAMED
    return iterations if staged and isinstance(iterations, int | float) else None


def free_style(name: str, neighbours: list[Style]) -> Style:
    """The least used marker and colour. The name breaks ties, so reports tend to agree."""
    start = zlib.crc32(name.encode())

    def order(count: int) -> list[int]:
        return [(start + step) % count for step in range(count)]

    markers = [(style.marker, style.filled) for style in neighbours]
    colours = [style.colour for style in neighbours]
    dashes = [style.dashes for style in neighbours]
    shapes = [marker for marker, _ in markers]
    marker, filled = min(
        (_MARKERS[i] for i in order(len(_MARKERS))),
        key=lambda one: (markers.count(one), shapes.count(one[0])),
    )
    colour = min((_COLOURS[i] for i in order(len(_COLOURS))), key=colours.count)
    return Style(colour, marker, filled, min(_DASHES, key=dashes.count))


def assign_styles(results: Results) -> dict[str, Style]:
    """A style for each algorithm name, with a marker and a colour that no other in its studies has,
    as long as there are enough of those."""
    styles: dict[str, Style] = {}
    casts = [dict.fromkeys(run.algorithm for run in study.runs) for study in results.studies]
    for name in sorted(dict.fromkeys(itertools.chain(*casts)), key=lambda one: one not in _NAMED):
        others = {other for cast in casts if name in cast for other in cast}
        neighbours = [styles[other] for other in others & styles.keys()]
        free = free_style(name, neighbours)
        style = _NAMED.get(name, free)
        # There are more names than markers, so those that seldom meet share one.
        taken = any((one.marker, one.filled) == (style.marker, style.filled) for one in neighbours)
        if taken:
            style = replace(style, marker=free.marker, filled=free.filled)
        colours = [one.colour for one in neighbours]
        if style.colour in colours and free.colour not in colours:
            style = replace(style, colour=free.colour)
        styles[name] = style
    styles = _NAMED | styles

    stages = {
        run.algorithm: stage for run in results.runs if (stage := refinement_stage(run)) is not None
    }
    for rank, name in enumerate(sorted(stages, key=stages.__getitem__)):
        shade = round(rank * (len(_STAGE_COLOURS) - 1) / max(1, len(stages) - 1))
        styles[name] = replace(styles[name], colour=_STAGE_COLOURS[shade], dashes=SOLID)
    return styles
