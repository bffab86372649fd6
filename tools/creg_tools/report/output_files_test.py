import re

from creg_tools.report.output_files import MANIFEST, file_stem, write_all
from creg_tools.report.testing import AWKWARD_NAMES


def test_stems_are_plain_and_distinct():
    names = [
        *AWKWARD_NAMES,
        "a b",
        "a-b",
        "a/b",
        "a_b",
        "A-b",
        "..",
        "数",
        "据",
        "x" * 999,
        "x" * 41,
    ]
    stems = [file_stem(name) for name in names] + [file_stem("a", "b"), file_stem(file_stem("a b"))]
    assert len(set(stems)) == len(stems)
    assert all(re.fullmatch("[a-z0-9][a-z0-9_-]{0,60}", stem) for stem in stems)


def test_only_its_own_stale_files_are_removed(tmp_path):
    write_all(tmp_path, {"figures/old.png": b"", "figures/kept.png": b"1"})
    (tmp_path / "figures/mine.png").touch()
    (tmp_path / "results.json").touch()
    with (tmp_path / MANIFEST).open("a") as manifest:
        manifest.write("results.json\nfigures/../results.json\n")
    write_all(tmp_path, {"figures/kept.png": b"2"})
    assert {path.name for path in (tmp_path / "figures").iterdir()} == {"kept.png", "mine.png"}
    assert (tmp_path / "figures/kept.png").read_bytes() == b"2"
    assert (tmp_path / "results.json").exists()
