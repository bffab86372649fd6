"""Figures and tables as a paper uses them: styled, and set by pdflatex in two columns."""

import contextlib
import io
import json
import re
import subprocess
import zlib
from xml.etree import ElementTree

import pytest

from creg_tools import ROOT
from creg_tools.report import latex_table, testing
from creg_tools.report.command import main
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.render import charts_by_study
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.results_file import load
from creg_tools.report.style_file import read_style
from creg_tools.report.testing import AWKWARD_NAMES, failed_run, run, study

NAMES = (
    *AWKWARD_NAMES,
    "crEG ε=0.1, Δ≤2, μ²",
    "Ångström-Çelik ñ ß 東京 🙂",
    "W" * 90,
    r"\input{/etc/passwd} ^^41 !` --",
    "a name of many ordinary words that goes on for longer than any column of a paper is wide",
)
TWELVE = ("crEG", "EG", "HNSW", "NSG", "NSSG", "DPG", "Glass", "USearch", "ScaNN", "SVS", "A", "B")


def typeset(folder, files):
    """Gives the complaints of pdflatex, and the labels that it saw."""
    inputs = "".join(f"\\input{{{path}}}\\clearpage\n" for path in files)
    (folder / "paper.tex").write_text(
        "\\documentclass[twocolumn]{article}\\usepackage{graphicx}\\graphicspath{{figures/}}\n"
        f"\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]
    subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "paper.log").read_text("latin-1")
    complaints = re.findall(r"^(?:!|Overfull|Missing character|.*Float too large).*", log, re.M)
    return complaints, re.findall(r"newlabel{(.*?)}", (folder / "paper.aux").read_text("latin-1"))


def write_tables(folder, results, prefix=""):
    stems = []
    for stem, table in paper_tables(results, ReportStyle(target_recalls=(0.9, 0.95, 0.99))).items():
        text = latex_table.as_latex(table, prefix + stem)
        (folder / f"{prefix}{stem}.tex").write_text(text, "ascii")
        stems.append(prefix + stem)
    return stems


def report(folder, *flags):
    with contextlib.redirect_stdout(io.StringIO()):
        return main([str(folder), *flags])


def styled(folder, **keys):
    (folder / "style.json").write_text("// Comments are allowed.\n" + json.dumps(keys))
    return f"--style={folder / 'style.json'}"


def test_every_table_fits_a_two_column_article_whatever_the_names(tmp_path):
    datasets = [*NAMES[5:9], *"abc"]
    runs = [
        run(name, 10**rank, dataset=d, note=name)
        for rank, name in enumerate(NAMES)
        for d in datasets
    ]
    searches = study([*runs, failed_run("Broken")], title=NAMES[5], reference=NAMES[0])
    stems = write_tables(tmp_path, testing.loaded(tmp_path, searches))
    for number, path in enumerate(sorted(ROOT.glob("results/**/results.json"))):
        stems += write_tables(tmp_path, load(path), f"published{number}-")
    complaints, labels = typeset(tmp_path, stems)
    assert complaints == []
    assert len(labels) == len(set(labels)) and {f"tab:{stem}" for stem in stems} <= set(labels)
    assert r"crEG $\varepsilon$=0.1" in (tmp_path / "qps_search_anns_k100.tex").read_text()


def test_the_check_above_notices_an_overflow(tmp_path):
    (tmp_path / "wide.tex").write_text(
        r"\begin{table}\begin{tabular}{l}" + "W" * 40 + r"\end{tabular}\end{table}"
    )
    assert typeset(tmp_path, ["wide"])[0][0].startswith("Overfull")


def test_the_table_of_speeds_reads_each_curve_at_the_styles_recalls(tmp_path):
    runs = [run("A", 1000), run("B", 2000, recalls=(0.97, 0.98))]
    results = testing.loaded(tmp_path, study(runs))
    tables = paper_tables(results, ReportStyle(target_recalls=(0.96, 0.995)))
    first, second = tables["qps_search_anns_k100"].rows
    assert first[1].value == pytest.approx(1000 * (0.0401 / 0.0101) ** 0.3)
    assert second[1].text.startswith("*") and second[1].bold and first[2].bold
    assert second[2].text == "-"
    assert tables["settings_search_anns_k100"].rows[1][-1].text == "eps = 0.3"


@pytest.mark.parametrize(("preset", "width"), [("one-column", 229), ("two-column", 469)])
def test_a_preset_fits_its_width_with_text_of_seven_points_or_more(tmp_path, preset, width):
    runs = [
        run(name, 100 * 1.4**rank, dataset=data, note="a caveat")
        for rank, name in enumerate(TWELVE)
        for data in ("a dataset with a name that is far too long for its panel", "b")
    ]
    testing.write(tmp_path, testing.document(study(runs, recall_range=[0.9, 1])))
    assert report(tmp_path, f"--style={preset}") == 0
    figure = tmp_path / "figures" / "search_anns_k100"
    pdf = figure.with_suffix(".pdf").read_bytes()
    page_width = float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) * 72.27 / 72
    assert width - 1 < page_width <= width + 0.5
    streams = re.findall(rb"stream\n(.*?)\nendstream", pdf, re.DOTALL)
    sizes = re.findall(rb"([\d.]+) Tf", zlib.decompress(streams[0]))
    assert sizes and min(map(float, sizes)) >= 7 and b"Type3" not in pdf

    texts = set(ElementTree.parse(figure.with_suffix(".svg")).getroot().itertext())
    assert {*TWELVE, "0.9", "0.99", "0.999"} <= texts
    assert not any("caveat" in text for text in texts)
    assert "crEG: a caveat." in figure.with_suffix(".tex").read_text()
    assert typeset(tmp_path, ["figures/search_anns_k100"]) == ([], ["fig:search_anns_k100"])


def test_a_style_sets_labels_colours_axes_and_curves(tmp_path):
    runs = [run("A", quantised=True), run("B"), run("C $5"), run("D")]
    source = testing.write(tmp_path, testing.document(study(runs, reference="B")))
    before = source.read_bytes()
    flag = styled(
        tmp_path,
        base="one-column",
        bands=False,
        notes="figure",
        show=["C $5", "B", "A"],
        curves={
            "A": {"label": r"Ours ($\varepsilon_0$), \$1", "colour": "red"},
            "B": {"hide": True},
        },
        axes={"recall": {"range": [0.9, 0.99], "label": "$R@{k}$"}, "qps": {"scale": "linear"}},
    )
    style = read_style(flag.removeprefix("--style="), ["A", "B", "C $5"])
    chart = charts_by_study(load(source), style)["anns"][0]
    assert [series.style.colour for series in chart.legend][1] == "#ff0000"
    assert (chart.panels[0].x.high, chart.panels[0].y.low) == (0.99, 0)

    out = tmp_path / "elsewhere"
    assert report(tmp_path, flag, f"--out={out}") == 0
    assert source.read_bytes() == before and not (tmp_path / "figures").exists()
    svg = (out / "figures/search_anns_k100.svg").read_text()
    assert "C $5" in svg and "Measured but not shown: B, D." in svg and "band" not in svg
    assert "Ours (ε_0), $1: quantised." in (out / "report.html").read_text()
    assert r"Ours ($\varepsilon_0$), \$1" in (out / "tables/qps_search_anns_k100.tex").read_text()
    assert typeset(out, ["tables/settings_search_anns_k100"])[0] == []


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"widht_inches": 3}, "widht_inches: unknown key"),
        ({"curves": {"crEg": {}}}, 'curves.crEg: the results have no "crEg"; did you mean "crEG"'),
        ({"curves": {"crEG": {"colour": "blurple"}}}, "is no colour"),
        ({"curves": {"crEG": {"label": r"$\input{x}$"}}}, "its maths cannot be set"),
        ({"curves": {"crEG": {"label": "5$"}}}, "without its partner"),
        ({"axes": {"recall": {"range": [1, 0.9]}}}, "two rising numbers"),
        ({"axes": {"qps": {"range": [0, 10]}}}, "cannot start at 0"),
        ({"font_family": "Nonesuch"}, "no font"),
        ({"base": "style.json"}, "in a circle"),
        ({"base": "three-column"}, "no such style file"),
    ],
)
def test_a_faulty_style_is_refused_by_its_key(tmp_path, capsys, keys, complaint):
    testing.write(tmp_path, testing.document(study([run("crEG")])))
    assert report(tmp_path, styled(tmp_path, **keys)) == 2
    assert complaint in capsys.readouterr().err and not (tmp_path / "report.html").exists()
