import copy
import json
import random
import re

import pytest

from creg_tools.report import csv_files, results_file, testing
from creg_tools.report.claim_definitions import parse_claims
from creg_tools.report.claims import evaluate
from creg_tools.report.json_input import InputError
from creg_tools.report.page import page_html
from creg_tools.report.paper_tables import paper_tables
from creg_tools.report.render import charts_by_study
from creg_tools.report.report_style import ReportStyle
from creg_tools.report.summary import summary_text


def with_run(**keys):
    return json.dumps(testing.document(testing.study([testing.run("A", **keys)])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"schema_version": 1, "stu', "is not valid JSON"),
        ("[]", "expected a JSON object"),
        ("{}", "schema_version: is missing"),
        ('{"schema_version": 3}', "newer creg"),
        ('{"schema_version": 1}', "studies: is missing"),
        ('{"a":' * 100 + "1" + "}" * 100, "nested deeper"),
        ("[" * 100_000, "nested deeper"),
        (with_run(k="ten"), 'studies[0].runs[0].k: expected a number, found "ten"'),
        (with_run(recalls=[0.5], points=[{"recall": 1.5}]), "points[0].recall: 1.5 is not between"),
        (with_run(seconds=float("nan")), "build.seconds: nan"),
        (json.dumps(testing.document(testing.study([]), testing.study([]))), "two studies"),
    ],
    ids=lambda text: text[:30],
)
def test_damage_is_named(tmp_path, text, message):
    path = tmp_path / "results.json"
    path.write_text(text)
    with pytest.raises(InputError, match=f"results.json: .*{re.escape(message)}"):
        results_file.load(path)


def test_control_characters_are_spelt_out(tmp_path):
    [run] = testing.loaded(tmp_path, testing.study([testing.run("a\n\x1b\ud800")])).runs
    assert run.algorithm == r"a\n\x1b\ud800"


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from slots(value[key])


def test_nulls_and_zeros_anywhere_are_reported(tmp_path):
    claims = parse_claims(testing.paper_claims())
    original, chance, reported = testing.paper_document(), random.Random(1), 0
    for _ in range(10):
        content = copy.deepcopy(original)
        for holder, key in list(slots(content["studies"])):
            optional = key not in ("name", "study", "dataset", "algorithm", "k", "status", "kind")
            needed = isinstance(holder, list) or (key == "recall" and "kind" in holder)
            if optional and not needed and key != "runs" and chance.random() < 0.08:
                number = type(holder[key]) in (int, float)
                holder[key] = chance.choice([None, 0, 1]) if number else None
        loaded = results_file.load(testing.write(tmp_path, content))
        charts_by_study(loaded, ReportStyle())
        csv_files.points_csv(loaded), csv_files.summary_csv(loaded), summary_text(loaded)
        page_html(
            loaded, {s.name: [] for s in loaded.studies}, paper_tables(loaded, ReportStyle()), ""
        )
        reported += len([evaluate(claim, loaded.runs) for claim in claims])
    assert reported == 10 * 9
