import json
import subprocess
import sys
from pathlib import Path

import pytest

TYPES = {
    *("deglib", "faiss-flat", "faiss-hnsw", "glass", "hnswlib-py"),
    *("ngt-qg", "onng", "symphonyqg", "usearch"),
}


@pytest.fixture(scope="module")
def described():
    # -S leaves the standard library alone on the path.
    command = [sys.executable, "-S", "-E", Path(__file__).with_name("describe.py")]
    return {entry["name"]: entry for entry in json.loads(subprocess.check_output(command))}


def test_lists_the_types(described):
    assert set(described) >= TYPES
    assert "python" not in described


def test_defaults_obey_their_own_limits(described):
    for entry in described.values():
        for parameter in entry["build"] + entry["search"]:
            assert set(parameter) == {"name", "default", "help", "min", "max", "choices"}
            if isinstance(parameter["default"], str):
                assert parameter["default"] in parameter["choices"]
            else:
                assert parameter["min"] <= parameter["default"] <= parameter["max"]


def test_sources_follow_imports_but_leave_out_other_wrappers(described):
    sources = [Path(source) for source in described["onng"]["sources"]]
    assert all(source.is_absolute() and source.is_file() for source in sources)
    names = {source.name for source in sources}
    assert names >= {"onng.py", "ngt_common.py", "wrapper.py", "vectors.py", "ngt.txt"}
    assert "ngt_qg.py" not in names


def test_the_manual_names_every_type_and_its_pinned_version(described):
    page = (Path(__file__).parents[2] / "docs" / "leaders.md").read_text().splitlines()
    for name, entry in described.items():
        (requirements,) = (source for source in entry["sources"] if source.endswith(".txt"))
        pins = [pin.split("==") for pin in Path(requirements).read_text().split() if "==" in pin]
        (row,) = (line for line in page if line.startswith(f"| `{name}` |"))
        assert any(f"{package} {version}" in row for package, version in pins), row
