import pytest

from creg_tools.report import results_file, testing
from creg_tools.report.claim_definitions import VIEWS, parse_claims
from creg_tools.report.claims import evaluate
from creg_tools.report.claims_display import claims_text
from creg_tools.report.findings import Verdict
from creg_tools.report.json_input import Node
from creg_tools.report.testing import counted, failed_run, run, study

HOLDS, FAILS, OPEN = Verdict.HOLDS, Verdict.DOES_NOT_HOLD, Verdict.NOT_MEASURED
UNDECIDED = Verdict.UNDECIDED
SPAN = (0.7, 0.98, 0.995)
RANDOM_SEED = "explore_random_seed"
FASTER = {
    "title": "faster",
    "test": "ratio",
    "measure": "qps",
    "recall": 0.99,
    "subject": "A",
    "rivals": ["B"],
    "paper": "faster",
    "expect": {"above": 1},
}


@pytest.fixture
def outcome(tmp_path):
    def of(*studies, **part):
        keys = {key: value for key, value in (FASTER | part).items() if value is not None}
        [claim] = parse_claims(Node([{"statement": "", "parts": [keys]}], "claims.json"))
        return evaluate(claim, testing.loaded(tmp_path, *studies).runs)

    return of


@pytest.fixture
def row(outcome):
    def of(*runs, **part):
        [[finding]] = outcome(study(runs), **part).findings
        return finding

    return of


def paper_verdicts(tmp_path, content):
    """By view, the verdicts of the nine claims."""
    runs = results_file.load(testing.write(tmp_path, content)).runs
    outcomes = [evaluate(claim, runs) for claim in parse_claims(testing.paper_claims())]
    assert all(outcome.claim.views == VIEWS for outcome in outcomes)
    return {view: [outcome.verdict_as(view) for outcome in outcomes] for view in VIEWS}


def all_hold_but(claim, view, verdict):
    return {
        one: [verdict if (n, one) == (claim, view) else HOLDS for n in range(1, 10)]
        for one in VIEWS
    }


def test_the_nine_claims_hold_on_results_like_the_papers(tmp_path):
    assert paper_verdicts(tmp_path, testing.paper_document()) == dict.fromkeys(VIEWS, [HOLDS] * 9)


def test_nothing_holds_without_results(tmp_path):
    assert paper_verdicts(tmp_path, testing.document()) == dict.fromkeys(VIEWS, [OPEN] * 9)


@pytest.mark.parametrize(
    ("claim", "view", "kind", "changed"),
    [
        (1, "programs", "anns", run("deglib crEG", 3400, dataset="glove", peak_bytes=10**8)),
        (1, "programs", "anns", run("deglib crEG", 3600, dataset="sift1m", peak_bytes=10**8)),
        (1, "graphs", "anns", run("crEG", 3510, dataset="glove", peak_bytes=10**8)),
        (2, "programs", "anns", run("deglib EG", 1010, dataset="glove", seconds=5.1)),
        (2, "graphs", "anns", run("EG", 1010, dataset="glove", seconds=5.1)),
        (2, "graphs", "anns", run("EG", 990, dataset="glove", seconds=4.9, recalls=SPAN)),
        (3, "programs", "anns", run("ONNG", dataset="glove", peak_bytes=10**8)),
        (3, "graphs", "anns", run("DPG", dataset="glove", peak_bytes=10**8, recalls=SPAN)),
        (4, "programs", "exploration", run("ONNG", 1600, dataset="glove", task="explore", k=1000)),
        (4, "graphs", "exploration", run("DPG", 1600, dataset="glove", task="explore", k=1000)),
        (5, "programs", "exploration", run("deglib crEG", 600, dataset="glove", task="explore")),
        (5, "graphs", "exploration", run("crEG", 600, dataset="glove", task="explore")),
        (5, "graphs", "exploration", run("crEG", 2500, dataset="glove", task=RANDOM_SEED)),
        (7, "programs", "ablation", run("HNSW", 1200, group="edge_quality")),
        (7, "graphs", "ablation", run("HNSW (our engine)", 1200, group="edge_quality")),
        (8, "graphs", "ablation", counted(run("EG without MRNG", group="components"), 0.5)),
        (9, "programs", "ablation", run("deglib, scheme D", 1100, dataset="glove")),
        (9, "graphs", "ablation", run("Scheme D", 1100, dataset="glove", group="schemes")),
    ],
)
def test_one_contrary_run_refutes_its_claim_and_view_alone(tmp_path, claim, view, kind, changed):
    content = testing.paper_document()
    [runs] = [entry["runs"] for entry in content["studies"] if entry["study"] == kind]
    keys = ("algorithm", "dataset", "task", "k", "base_count")
    [index] = [i for i, old in enumerate(runs) if all(old.get(k) == changed.get(k) for k in keys)]
    runs[index] = changed
    assert paper_verdicts(tmp_path, content) == all_hold_but(claim, view, FAILS)


def test_steeper_growth_refutes_its_claim_and_a_poor_fit_leaves_it_undecided(tmp_path):
    content = testing.paper_document()
    runs = content["studies"][-1]["runs"]
    steeper = testing.scaling_runs(0.2, [run["base_count"] for run in runs[-3:]], dataset="sift1m")
    for count, verdict in ((1, UNDECIDED), (3, FAILS)):
        runs[-count:] = steeper[-count:]
        assert paper_verdicts(tmp_path, content) == all_hold_but(6, "graphs", verdict)


def test_a_part_without_a_view_counts_for_both(tmp_path):
    runs = testing.loaded(tmp_path, study([run("A", 2000), run("B"), run("C", 3000)])).runs
    parts = [FASTER | {"as": "programs"}, FASTER | {"as": "graphs", "rivals": ["C"]}]

    def judged(parts):
        [claim] = parse_claims(Node([{"statement": "", "parts": parts}], "claims.json"))
        return evaluate(claim, runs)

    split = judged(parts)
    assert [split.verdict, *map(split.verdict_as, VIEWS)] == [FAILS, HOLDS, FAILS]
    assert "as programs it holds (holds: 1)" in claims_text([split])
    assert "as graphs it does not hold (does not hold: 1)" in claims_text([split])
    assert judged([*parts, FASTER | {"rivals": ["C"]}]).verdict_as("programs") is FAILS


@pytest.mark.parametrize("test", ["ratio", "best_lead"])
def test_an_optional_rival_counts_where_it_was_run(outcome, test):
    optional = {"algorithm": "C", "optional": True}
    runs = [run("A", 2000), run("B")]
    assert outcome(study(runs), test=test, rivals=["B", optional]).verdict is HOLDS
    assert outcome(study(runs), test=test, rivals=[optional]).verdict is OPEN
    for rival, verdict in ((run("C", 3000), FAILS), (failed_run("C"), OPEN)):
        assert outcome(study([*runs, rival]), test=test, rivals=["B", optional]).verdict is verdict


def test_a_dataset_can_count_whatever_its_lid(outcome):
    runs, high = study([run("A", 2000), run("B")]), {"lid": {"at_least": 20}}
    assert outcome(runs, where=high).verdict is OPEN
    assert outcome(runs, where=high | {"whatever_lid": ["toy"]}).verdict is HOLDS


def test_datasets_of_nearly_one_lid_are_not_ranked(tmp_path):
    leads, lids = {"a": 1500, "b": 1200, "c": 2000}, {"a": 10, "b": 10.2, "c": 20}
    runs = [run("A", qps, dataset=name) for name, qps in leads.items()]
    runs += [run("B", dataset=name) for name in leads]
    part = FASTER | {"test": "lead_by_lid"}
    [claim] = parse_claims(Node([{"statement": "", "parts": [part]}], "claims.json"))
    rows = evaluate(claim, testing.loaded(tmp_path, study(runs), lids=lids).runs).deciding
    assert [(row.ours[:4], row.verdict) for row in rows] == [("1.33", HOLDS), ("1.67", HOLDS)]


def test_shared_rounds_are_paired_and_others_are_not(row):
    assert row(run("A", 1050), run("B")).ours == "1.05 [1.05, 1.05]"
    apart = row(run("A", 1050), run("B", task="explore"))
    assert (apart.ours, apart.verdict) == ("1.05 [0.859, 1.28]", UNDECIDED)
    assert "timed apart" in apart.remarks


def test_an_interval_across_the_bound_is_undecided(row):
    finding = row(run("A", 1100, drift=(1, 0.7, 1.1)), run("B"))
    assert finding.verdict is UNDECIDED
    assert "crosses the bound" in finding.remarks[0]


def test_only_a_failing_case_refutes_a_claim(outcome):
    runs = study([run("A", 1100, drift=(1, 0.7, 1.1)), run("B"), run("C", 5000), run("D", 100)])
    refuted = outcome(runs, rivals=["B", "C", "D"])
    assert refuted.verdict is FAILS
    assert "(holds: 1, does not hold: 1, undecided: 1)" in claims_text([refuted])
    assert outcome(runs, rivals=["B", "D"]).verdict is UNDECIDED
    assert outcome(runs, rivals=["B", "absent"]).verdict is UNDECIDED


def test_a_claim_can_be_judged_on_counts(row):
    runs, keys = (counted(run("A"), 0.8), run("B", 9000)), {"measure": "distance_computations"}
    fewer = row(*runs, expect={"below": 1}, **keys)
    assert (fewer.ours, fewer.verdict) == ("0.800", HOLDS)
    assert fewer.distances == pytest.approx((0.8 * 3e6**0.5, 3e6**0.5)) == row(*runs).distances
    assert row(*runs, test="best_lead", **keys).ours == "1.25"
    assert row(run("A"), counted(run("B"), 0), **keys).verdict is OPEN


def test_a_lead_that_may_be_large_enough_somewhere_is_undecided(row):
    sure = run("A", 1400), run("B")
    unsure = run("A", 1450, drift=(1, 0.7, 1.3), dataset="other"), run("B", dataset="other")
    assert row(*sure, *unsure, test="best_lead", expect={"at_least": 1.5}).verdict is UNDECIDED


def test_a_rival_that_starts_above_the_recall_is_met_there(row):
    finding = row(run("A", 900), run("B", recalls=[0.999]))  # Its first point is slower than 900.
    assert (finding.ours, finding.verdict) == ("0.900 [0.900, 0.900]", FAILS)


def test_curves_that_end_early(row):
    assert row(run("A", 9000, recalls=[0.9]), run("B")).verdict is FAILS
    assert row(run("A", recalls=[0.9]), run("B", recalls=[0.9])).verdict is OPEN
    assert row(run("A"), run("B", recalls=[0.9])).verdict is UNDECIDED
    beaten = row(run("A", 9000), run("B", recalls=[0.9]))
    assert beaten.verdict is HOLDS and beaten.ours.startswith("at least")


@pytest.mark.parametrize("rival", [[], [failed_run("C")], [run("C", recalls=[])]])
def test_a_missing_rival_leaves_the_claim_open(outcome, rival):
    result = outcome(study([run("A", 2000), run("B"), *rival]), rivals=["B", "C"])
    assert [finding.verdict for finding in result.deciding] == [HOLDS, OPEN]
    assert result.verdict is OPEN


def test_another_study_adds_its_comparisons_but_no_gaps(outcome):
    full = study([run("A", 2000), run("B"), run("C")])
    other = study([run("A", 500), run("B")], name="other")
    verdicts = [finding.verdict for finding in outcome(full, other, rivals=["B", "C"]).deciding]
    assert verdicts == [HOLDS, HOLDS, FAILS]


def test_a_subset_is_never_compared_with_the_whole(outcome):
    assert outcome(study([run("A", 2000, base_count=1000), run("B")])).verdict is OPEN


def test_figures_for_one_dataset_apply_to_it_alone(row):
    datasets = {"glove": {"paper": "250% more", "expect": {"at_least": 3.5}}}
    own = row(run("A", 2000, dataset="glove"), run("B", dataset="glove"), datasets=datasets)
    other = row(run("A", 2000), run("B"), datasets=datasets)
    assert (own.verdict, own.expectation.general) == (FAILS, False)
    assert (other.verdict, other.expectation.general) == (HOLDS, True)


def test_a_near_miss_shows_its_digits_and_that_it_has_no_interval(row):
    keys = {"measure": "build_speed", "recall": None, "expect": {"at_least": 2}}
    finding = row(run("A", seconds=1), run("B", seconds=1.998), **keys)
    assert (finding.ours, finding.verdict) == ("1.998 (single measurement, no interval)", FAILS)


def test_a_rival_is_not_charged_for_its_interpreter(row):
    ours = run("A", build={"peak_bytes": 105, "idle_bytes": 5})
    theirs = run("B", build={"peak_bytes": 150, "idle_bytes": 70})
    finding = row(ours, theirs, measure="build_peak_bytes", recall=None, expect={"below": 1})
    assert finding.ours.startswith("1.25") and finding.verdict is FAILS


def test_best_lead_is_over_the_strongest_rival(row):
    runs = (run("A", 1400), run("B", 500), run("C", 1000))
    keys = {"test": "best_lead", "rivals": ["B", "C"], "expect": {"at_least": 1.5}}
    finding = row(*runs, measure=None, **keys)
    assert (finding.ours, finding.verdict) == ("1.40 [1.40, 1.40]", FAILS)
    assert row(*runs[:2], measure=None, **keys).verdict is OPEN


@pytest.mark.parametrize(("explore_qps", "verdict"), [(1500, FAILS), (900, HOLDS)])
def test_ranking_needs_a_pair_that_changes_places(row, explore_qps, verdict):
    runs = [run("A", 2000), run("B"), run("A", explore_qps, task="explore")]
    keys = dict.fromkeys(("measure", "subject", "rivals", "expect"))
    keys |= {"test": "ranking", "algorithms": ["A", "B"]}
    keys |= {"where": {"task": "explore"}, "versus": {"task": "search"}}
    assert row(*runs, run("B", task="explore"), **keys).verdict is verdict
    assert row(*runs, **keys).verdict is OPEN


def test_a_ranking_is_undecided_where_a_pair_may_change_places(row):
    runs = [run("A", 2000), run("B"), run("B", task="explore")]
    keys = dict.fromkeys(("subject", "rivals", "expect"))
    keys |= {"test": "ranking", "algorithms": ["A", "B"]}
    keys |= {"where": {"task": "explore"}, "versus": {"task": "search"}}
    close = run("A", 1050, drift=(1, 0.7, 1.1), task="explore")
    assert row(*runs, close, **keys).verdict is UNDECIDED
