"""Runs the manual's samples, and follows its links."""

import json
import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
LINK = re.compile(r'\]\(([^)\s]+)\)|<img src="([^"]+)"')

USER_CLASS = """
class Mine:
    def __init__(self, metric): ...
    def fit(self, vectors): ...
    def set_query_arguments(self, ef): ...
    def query(self, vector, k): ...
"""


def name_of(page):
    return str(page.relative_to(ROOT))


def samples(page, language):
    return [code for kind, code in FENCE.findall(page.read_text("utf-8")) if kind == language]


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link, as the file that it names and its anchor, which may be empty."""
    for match in LINK.finditer(prose(page)):
        path, _, anchor = (match[1] or match[2]).partition("#")
        if not re.match(r"https?://", path):
            yield (page.parent / path).resolve() if path else page, anchor


# The blocks of installing.md are Starlark, and python/installation/bazel_test.py builds them.
PYTHON_PAGES = [page for page in PAGES if samples(page, "python") and page.name != "installing.md"]
CONFIGS = [
    pytest.param(text, id=page.name)
    for page in PAGES
    for text in samples(page, "json")
    if re.search(r'^(\{|  )"(study|studies|include)":', text, re.MULTILINE)
]


def test_the_samples_are_found():
    assert ROOT / "README.md" in PYTHON_PAGES
    assert len(samples(ROOT / "README.md", "cpp")) == 1
    assert samples(ROOT / "docs/library.md", "cpp")
    assert {"configs.md", "running-studies.md"} <= {config.id for config in CONFIGS}


@pytest.mark.parametrize("page", PYTHON_PAGES, ids=name_of)
def test_python_samples_run(page, tmp_path, monkeypatch):
    """A later sample may use the names of an earlier one on its page."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for sample in samples(page, "python"):
        exec(compile(sample, f"a sample of {page.name}", "exec"), names)


@pytest.mark.parametrize("page", [page for page in PAGES if samples(page, "cpp")], ids=name_of)
def test_cpp_samples_are_part_of_a_program_that_bazel_runs(page):
    program = "creg/example.cc" if page.name == "README.md" else "creg/manual_test.cc"
    for sample in samples(page, "cpp"):
        assert textwrap.indent(sample, "  ") in (ROOT / program).read_text("utf-8")


@pytest.fixture
def readers_folder(tmp_path):
    """Holds the files that the samples call the reader's own."""
    vectors = np.random.default_rng(0).normal(size=(1500, 8)).astype(np.float32)
    np.save(tmp_path / "mine.npy", vectors)
    with h5py.File(tmp_path / "mine.hdf5", "w") as file:
        file["train"], file["test"] = vectors[50:], vectors[:50]
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    (tmp_path / "bench.py").write_text(USER_CLASS)
    for environment in ("released", "changed"):
        python = tmp_path / environment / "bin/python"
        python.parent.mkdir(parents=True)
        python.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
        python.chmod(0o755)
    return tmp_path


@pytest.mark.parametrize("config", CONFIGS)
def test_whole_configs_pass_a_dry_run(config, readers_folder):
    (readers_folder / "sample.json").write_text(config)
    done = subprocess.run(
        [os.environ.get("CREG_BINARY", ROOT / "tools/creg"), "run", "sample.json", "--dry-run"],
        cwd=readers_folder,
        env=os.environ | {"CREG_ROOT": str(ROOT), "CREG_CACHE": str(readers_folder / "cache")},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_json_samples_are_json():
    for page in PAGES:
        for sample in samples(page, "json"):
            json.loads(sample)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    broken = [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_the_readme_leads_to_every_page():
    linked = {target for target, _ in links(ROOT / "README.md")}
    assert not set(PAGES[1:]) - linked
