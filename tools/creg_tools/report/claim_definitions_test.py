import re

import pytest

from creg_tools.report.claim_definitions import parse_claims
from creg_tools.report.json_input import InputError, Node

PART = {
    "title": "faster",
    "test": "ratio",
    "measure": "qps",
    "recall": 0.99,
    "subject": "A",
    "rivals": ["B"],
    "paper": "faster",
    "expect": {"above": 1},
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"test": "guess"}, '[0].test: "guess" is not one of ratio'),
        ({"rival": "B"}, "[0].rival: unknown key"),
        ({"rivals": []}, "[0].rivals: expected a list that is not empty"),
        ({"rivals": [{"task": "search"}]}, "[0].rivals[0]: expected either algorithm or"),
        ({"subject": None}, "[0].subject: is missing"),
        ({"subject": {"algorithm_prefix": "R"}}, "[0].subject.largest: is missing"),
        ({"recall": 99}, "[0].recall: 99 is not between 0 and 1"),
        ({"recall": None}, "[0].recall: is missing"),
        ({"measure": "file_bytes"}, "[0].recall: does not apply to file_bytes"),
        ({"expect": None}, "[0].expect: expected at least one of above"),
        ({"expect": {"above": 2, "below": 1}}, "[0].expect: the lower bound"),
        ({"where": {"study": "ann"}}, '[0].where.study: "ann" is not one of anns'),
        ({"datasets": {"glove": {"paper": "more"}}}, "[0].datasets.glove.expect: expected"),
        ({"as": "code"}, '[0].as: "code" is not one of programs, graphs'),
        ({"subject": {"algorithm": "A", "optional": True}}, "[0].subject: only a rival can be"),
        ({"informative": True}, ": every part is informative"),
    ],
)
def test_a_malformed_claim_is_named(change, message):
    claims = Node([{"statement": "A is faster.", "parts": [PART | change]}], "c.json", "claims")
    with pytest.raises(InputError, match=re.escape(f"c.json: claims[0].parts{message}")):
        parse_claims(claims)
