"""The type `python`, and through it the protocol, on real worker processes."""

import json
import re
import textwrap

import numpy as np
import pytest

from creg_worker.testing import ROOT, Dataset, Refused, Worker, recall

EXAMPLE = ROOT / "baselines" / "examples" / "random_projection.py"

TEMPLATE = """\
{imports}
class Mine:
    def __init__(self, metric, build):
        {init}
    def fit(self, X):
        {fit}
    def query(self, v, n):
        {query}
    def set_query_arguments(self, *arguments):
        print("arguments", arguments)
    def done(self):
        print("done")
"""


@pytest.fixture
def data(tmp_path):
    return Dataset.seeded(tmp_path, rows=200)


def write(data, name="my ann.py", **parts):
    defaults = {"imports": "import sys", "init": "pass", "fit": "pass", "query": "return [1]"}
    path = data.folder / name
    path.write_text(TEMPLATE.format(**{**defaults, **parts}))
    return path


def start(worker, path, name="Mine", **fields):
    worker.open("python", module=str(path), **{"class": name}, **fields)
    return worker.build()


def failure(data, path, **fields):
    with Worker(data) as worker, pytest.raises(Refused) as refused:
        start(worker, path, **fields)
        worker.search(3, {})
    return str(refused.value)


@pytest.mark.parametrize("metric", ["l2", "cosine", "ip"])
def test_the_example_is_exact_once_it_reranks_everything(data, metric):
    truth = data.nearest(metric, 10)
    with Worker(data) as worker:
        start(worker, EXAMPLE, "RandomProjection", metric=metric, parameters={"dimensions": 16})
        assert worker.ask("ladder", k=10, explore=False)["settings"] == [{}]
        assert 0.2 < recall(worker.search(10, {"candidates": 10})[0], truth) < 0.95
        assert worker.search(10, {"candidates": 200})[0].tolist() == truth.tolist()


def test_the_guide_links_to_short_examples_and_its_config_runs(data):
    page = (ROOT / "docs" / "adding-a-baseline.md").read_text()
    links = set(re.findall(r"\]\(\.\./(baselines/examples/[^)]+)\)", page))
    assert {link.rsplit(".")[-1] for link in links} == {"py", "cc"}
    assert all(
        len((ROOT / link).read_text().splitlines()) < (100 if "worker" in link else 50)
        for link in links
    )
    entry = json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])
    with Worker(data) as worker:
        build = {key: values[0] for key, values in entry["grid"].items()}
        start(worker, EXAMPLE.parent / entry["module"], entry["class"], parameters=build)
        ids, _ = worker.search(10, {key: ends["to"] for key, ends in entry["search"].items()})
    assert ids.tolist() == data.nearest("l2", 10).tolist()


@pytest.mark.parametrize(
    "base",
    ["ann_benchmarks.algorithms.base.module", "ann_benchmarks.algorithms.base", "..base.module"],
)
def test_imports_its_base_class_and_its_siblings(data, base):
    (data.folder / "sibling.py").write_text("FIRST = 5")
    (data.folder / "relative.py").write_text("SECOND = 9")
    source = f"""
        from {base} import BaseANN
        from sibling import FIRST
        from .relative import SECOND
        class Mine(BaseANN):
            def __init__(self, metric):
                assert self.get_memory_usage() > 0
            def query(self, v, n):
                return [FIRST, SECOND]
    """
    (data.folder / "module.py").write_text(textwrap.dedent(source))
    with Worker(data) as worker:
        start(worker, data.folder / "module.py")
        assert worker.search(3, {}, count=1)[0].tolist() == [[5, 9, -1]]
    assert not (data.folder / "__pycache__").exists()


def test_a_file_may_bear_the_name_of_the_library_it_wraps(data):
    path = write(data, "colorsys.py", imports="from colorsys import rgb_to_hsv")
    with Worker(data) as worker:
        start(worker, path)
        assert worker.search(1, {}, count=1)[0].tolist() == [[1]]


def test_gets_what_ann_benchmarks_would_pass_and_may_print(data):
    path = write(data, init="print(metric, build)", fit="print(X.shape, X.dtype, X[0, 0])")
    with Worker(data) as worker:
        start(worker, path, metric="cosine", parameters={"b": [1], "a": "é"}, base_count=150)
        worker.search(1, {})
        worker.search(1, {"z": 1, "a": 2.5})
        log = worker.log()
    assert log.splitlines() == [
        "angular {'b': [1], 'a': 'é'}",
        f"(150, 40) float32 {data.base[0, 0]!s}",
        "arguments (1, 2.5)",
    ]


@pytest.mark.parametrize(
    ("signature", "build", "expected"),
    [
        ("metric, M=16, ef=1", {}, "angular 16 1"),
        ("metric, M=16, ef=1", {"ef": 5}, "angular 16 5"),
        ("metric, M, ef", {"ef": 5, "M": "@dimension"}, "angular 40 5"),
        ("M, metric='l2', ef=1", {"M": 2}, "angular 2 1"),
        ("metric, M, ef='cosine'", {"a": 1}, "cosine {'a': 1} cosine"),
    ],
)
def test_an_object_gives_keywords_where_they_fit(data, signature, build, expected):
    path = write(data, init="print(metric, M, ef)")
    path.write_text(path.read_text().replace("metric, build", signature))
    with Worker(data) as worker:
        start(worker, path, metric="cosine", parameters=build)
        assert worker.log().strip() == expected


def test_done_is_called_at_the_end(data):
    path = write(data, init="self.done = lambda: open(build['file'], 'w').close()")
    with Worker(data) as worker:
        start(worker, path, parameters={"file": str(data.folder / "closed")})
        assert not (data.folder / "closed").exists()
    assert (data.folder / "closed").exists()


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("[]", [-1, -1, -1]),
        ("(4, -1)", [4, -1, -1]),
        ("map(int, '12')", [1, 2, -1]),
        ("np.array([199, 0, 3], np.uint64)", [199, 0, 3]),
    ],
)
def test_short_results_are_padded(data, answer, expected):
    with Worker(data) as worker:
        start(worker, write(data, imports="import numpy as np", query=f"return {answer}"))
        assert worker.search(3, {}, count=2)[0].tolist() == [expected] * 2


def test_a_pass_keeps_to_its_range_and_its_time(data):
    path = write(data, query="return [int(abs(v[0]) * 10)]")
    expected = (np.abs(data.queries[:, :1]) * 10).astype(int).tolist()
    with Worker(data) as worker:
        start(worker, path)
        ids, reply = worker.search(1, {}, first=5, count=30)
        assert ids.tolist() == expected[5:35]
        assert len(reply["latencies_us"]) == 30
        assert sum(reply["latencies_us"]) == pytest.approx(reply["seconds"] * 1e6, abs=0.1)
        ids, _ = worker.search(1, {}, first=5, count=30, min_count=7, max_seconds=1e-9)
        assert ids.tolist() == expected[5:12]


def test_the_search_peak_leaves_out_the_build(data):
    with Worker(data) as worker:
        built = start(worker, write(data, fit="b'x' * 100_000_000"))
        assert worker.search(1, {})[1]["peak_bytes"] < built["peak_bytes"] - 80_000_000


@pytest.mark.parametrize(
    ("parts", "line", "reason"),
    [
        ({"imports": "import absent_package"}, 1, "No module named 'absent_package'.*\"python\""),
        ({"imports": "def ("}, 1, "SyntaxError"),
        ({"init": "build['size']"}, 4, "KeyError: 'size'"),
        ({"fit": "X.reshape(7, 7)"}, 6, "ValueError: cannot reshape"),
        ({"fit": "bytearray(2**60)"}, 6, "out of memory"),
        ({"fit": "sys.exit(0)"}, 6, r"called sys.exit\(0\)"),
        ({"query": r"raise OSError('\udc80' + 'x' * 10**6)"}, 8, r"OSError: \?xxx"),
        ({"query": "return None"}, 7, "returned None"),
        ({"query": "return 'abc'"}, 7, "returned 'abc'"),
        ({"query": "return ['1']"}, 7, "ids are integers"),
        ({"query": "return [1.0, 2.0]"}, 7, "ids are integers"),
        ({"query": "return [1, 2, 3, 4]"}, 7, "more than the 3 ids"),
        ({"query": "return iter(int, 1)"}, 7, "more than the 3 ids"),
        ({"query": "return [[1, 2, 3]]"}, 7, r"shape \(1, 3\)"),
        ({"query": "return [[1, 2], 3]"}, 7, "not a list of ids"),
        ({"query": "return [200]"}, 7, "the id 200"),
        ({"query": "return [-2]"}, 7, "the id -2"),
    ],
    ids=str,
)
def test_a_fault_is_reported_with_its_place(data, parts, line, reason):
    path = write(data, **parts)
    message = failure(data, path)
    assert message.startswith(f"{path}:{line}: ")
    assert re.search(reason, message)
    assert len(message) <= 2000


def test_what_is_missing_is_named(data):
    assert failure(data, data.folder / "absent.py").endswith("absent.py: no such file")
    assert failure(data, write(data), name="Other").endswith("no class 'Other'; it has Mine")
    assert failure(data, write(data, init="self.query = None")).endswith("has no method 'query'")
    assert "201 rows are needed" in failure(data, write(data), base_count=201)


def test_an_interpreter_without_numpy_says_so(data):
    with Worker(data, flags=["-S"]) as worker, pytest.raises(Refused, match="'numpy'.*\"python\""):
        start(worker, write(data))


def test_requests_out_of_turn_are_refused(data):
    with Worker(data) as worker:
        with pytest.raises(Refused, match="must be a successful 'open'"):
            worker.build()
        with pytest.raises(Refused, match="unknown type 'absent'"):
            worker.open("absent")
        worker.open("python", module=str(write(data)), **{"class": "Mine"})
        with pytest.raises(Refused, match="no index to search"):
            worker.search(1, {})
        with pytest.raises(Refused, match="cannot save or load"):
            worker.build(data.folder / "index")
