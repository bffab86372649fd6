import pytest

from creg_tools.estimation.race import review

RECALLS = (0.9, 0.94, 0.96, 0.985, 0.995, 0.999)


def points(speeds, ladder=0, recalls=RECALLS):
    return [
        {
            "recall": recall,
            "qps_rounds": [speed * (1.01 - recall) for speed in speeds],
            "distance_computations": 10 / (1.01 - recall),
            "ladder": ladder,
            "retired": False,
        }
        for recall in recalls
    ]


def reviewed(ours, theirs, threshold=None):
    runs = [
        {"points": own, "build_seconds": [], "reference": 1, "fresh": None, "rivals": rivals}
        for own, rivals in ((ours, [1]), (theirs, []))
    ]
    request = {"targets": [0.95, 0.99], "precision": 0.02, "threshold": threshold, "runs": runs}
    return review(request)


def test_before_any_round_the_neighbours_of_each_target_form_the_heats():
    reply = reviewed(points([]), points([]))
    for run in reply["runs"]:
        assert [point["heat"] for point in run["points"]] == [None, 0, 1, 2, 3, None]
    assert reply["half_width"] is None


def test_a_race_is_settled_only_once_it_is_sharp():
    assert not reviewed(points([200]), points([100]))["settled"]
    assert not reviewed(points([200, 210, 190]), points([100] * 3))["settled"]
    reply = reviewed(points([200, 201, 299]), points([100, 100, 150]))
    assert reply["settled"] and reply["half_width"] < 0.02
    target = reply["runs"][0]["targets"][1]
    assert (target["ratio"]["value"], target["distance_ratio"]) == pytest.approx((2, 1), rel=0.01)


@pytest.mark.parametrize(("speed", "settled"), [(33, True), (97, False), (150, True)])
def test_a_gate_is_also_settled_by_a_clear_verdict(speed, settled):
    ours = points([speed * share for share in (0.95, 1, 1.05)])
    assert reviewed(ours, points([100] * 3), threshold=0.97)["settled"] is settled


def test_a_clearly_slower_ladder_retires_and_a_close_one_stays():
    def second_ladder(*speeds):
        reply = reviewed(points([100] * 3) + points(speeds, ladder=1), points([100] * 3))
        return reply["runs"][0]["points"][len(RECALLS) :]

    assert all(p["retired"] and p["heat"] is None for p in second_ladder(50, 51, 49))
    close = second_ladder(90, 105, 98)
    assert all(p["beaten"] and not p["retired"] for p in close) and close[1]["heat"] == 0


@pytest.mark.parametrize(
    ("speeds", "retired"),
    [([45], True), ([55], False), ([75, 70], True), ([20, 85], False), ([79, 30, 70], True)],
)
def test_a_ladder_retires_early_only_if_it_is_far_behind_in_every_round(speeds, retired):
    even = [100] * len(speeds)
    reply = reviewed(points(even) + points(speeds, ladder=1), points(even))
    first, second = (reply["runs"][0]["points"][at : at + len(RECALLS)] for at in (0, len(RECALLS)))
    assert {point["retired"] for point in second} == {retired}
    assert not any(point["retired"] for point in first)


def test_curves_that_reach_no_target_are_still_compared():
    ours, theirs = points([100, 130], recalls=[0.5]), points([100, 100], recalls=[0.6])
    reply = reviewed(ours, theirs)
    assert not reply["settled"] and reply["runs"][0]["points"][0]["heat"] is not None
    assert reply["runs"][0]["targets"][0]["kind"] == "unreached"
