"""Results on which a careless table would name the wrong winner."""

import math

import pytest

import analysis
from tests.analysis.test_problems import messages
from tests.analysis.test_table5 import cells, frame


def scores(results, **options):
    return analysis.ranking(results, **options).data["config", "solved", "par2"].rows()


def imported(tmp_path, *, header="instance,heuristic,cpu_s,status,timeout", **files):
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text("\n".join([header, *text.split()]))
    return analysis.load_results(*(tmp_path / f"{name}.csv" for name in files))


@pytest.mark.parametrize("status", ["MEMOUT", "CRASHED", "HUNG", "ERROR"])
@pytest.mark.parametrize("time", [0.1, None])
def test_a_failure_counts_as_unsolved_at_the_limit(status, time):
    runs = [(i, h, t) for i in "abc" for h, t in (("AC", 2), ("mine", 1))]
    results = frame(*runs, ("d", "AC", 2), ("d", "mine", 0, {"status": status, "cpu_s": time}))
    assert scores(results) == [("virtual best", 4, 1.25), ("AC", 4, 2), ("mine", 3, 5.75)]
    assert cells(results) == ["3/1", "3/1", "0/1"]
    assert analysis.per_instance(results).shown[0].rows[3][3].text == status


def test_a_failure_gains_nothing_from_an_older_limit_or_from_few_nodes():
    results = frame(("a", "AC", 2, {"nodes": 50}), ("a", "H1", 0.1, {"status": "ERROR", "timeout": 0.5, "nodes": 1}))
    assert scores(results)[2] == ("H1", 0, 20)
    assert cells(results, metric="nodes") == ["0/1", "0/0", "0/0"]


def test_an_instance_that_nobody_could_load_is_listed_apart():
    broken = [("b", h, 0, {"status": "ERROR", "error": "b.xml:1: malformed", "run_id": h}) for h in ("AC", "H1")]
    too_big = [("c", h, 1, {"status": "MEMOUT", "load_s": 1.0, "run_id": "c" + h}) for h in ("AC", "H1")]
    results = frame(("a", "AC", 2), ("a", "H1", 1), *broken, *too_big)
    assert scores(results)[1:] == [("H1", 1, 10.5), ("AC", 1, 11)]
    assert analysis.table5(results).data["compared", "missing"].row(0) == (2, 0)
    assert messages(results)[:2] == [
        "failure: b could not be loaded, and is left out: b.xml:1: malformed",
        "failure: AC, H1: 2 runs on c ended as MEMOUT: no cause given",
    ]


@pytest.mark.parametrize("row", ["inf,,10", "Infinity,SAT,10", "12,SAT,10", "10.01,UNSAT,10"])
def test_a_late_or_endless_answer_is_a_timeout(tmp_path, row):
    results = imported(tmp_path, t=f"a,AC,{row} a,H1,1,,10")
    assert results["status"][0] == "TIMEOUT"
    assert scores(results)[1:] == [("H1", 1, 1), ("AC", 0, 20)]


@pytest.mark.parametrize("time", [math.inf, math.nan, 12])
def test_also_in_a_frame_of_ones_own(time):
    assert scores(frame(("a", "AC", time), ("a", "H1", 1)))[1:] == [("H1", 1, 1), ("AC", 0, 20)]


def test_a_longer_limit_wins_nothing():
    results = frame(("a", "AC", 30, {"timeout": 60.0}), ("a", "H1", None), ("b", "AC", 2), ("b", "H1", 1))
    assert scores(results)[1:] == [("H1", 1, 10.5), ("AC", 1, 11)]
    assert "drops 1 later answer on a" in messages(results)[0]


def test_our_start_up_counts_against_the_limit_as_theirs_does():
    results = frame(("a", "AC", 9.9, {"whole_s": 10.4}), ("a", "mine", 9, {"external": True}))
    assert scores(results)[1:] == [("mine", 1, 9), ("AC", 0, 20)]


def test_a_repeated_key_is_never_averaged(tmp_path):
    with pytest.warns(analysis.ResultsWarning, match="t.csv repeats runs of mine"):
        results = imported(tmp_path, t="a,AC,2,,10 a,AC,2,,10 a,mine,1,,10 a,mine,5,,10")
    assert scores(results)[1:] == [("mine@1", 1, 1), ("AC", 1, 2), ("mine@2", 1, 5)]
    with pytest.warns(analysis.ResultsWarning):
        results = imported(
            tmp_path, old="a,AC,4,,10 b,AC,,,10", new="a,AC,2,,10 b,AC,,,10", other="a,H1,1,,10 b,H1,1,,10"
        )
    assert scores(results, baselines=["H1"])[1:] == [("H1", 2, 1), ("AC@new.csv", 1, 11), ("AC@old.csv", 1, 12)]
    assert set(analysis.table5(results).data["baseline"]) == {"AC@new.csv", "AC@old.csv"}


def test_imported_rows_do_not_pass_for_more_seeds_of_ours(tmp_path):
    frame(("a", "AC", 1), run_id="r", seed=3, schema_version=1).write_ipc(tmp_path / "own.arrow")
    (tmp_path / "paper.csv").write_text("instance,heuristic,cpu_s\na,AC,9\n")
    with pytest.warns(analysis.ResultsWarning):
        results = analysis.load_results(tmp_path / "own.arrow", tmp_path / "paper.csv")
    assert analysis.per_instance(results).data["config", "value"].rows() == [("AC", 1), ("AC@paper.csv", 9)]


def test_a_blended_folder_keeps_its_versions_apart():
    old, new = ({"run_id": f"k_mine_seed=0_external_identity={digit * 8}", "external": True} for digit in "ab")
    results = frame(("a", "mine", 1, old), ("a", "mine", 0.1, new))
    assert scores(results)[1:] == [("mine@bbbbbbbb", 1, 0.1), ("mine@aaaaaaaa", 1, 1)]
    assert messages(results) == [
        "mixture: mine has several versions, which are kept apart: mine@aaaaaaaa, mine@bbbbbbbb"
    ]


def test_a_presets_meanings_and_its_namesakes_stay_apart():
    results = frame(
        ("a", "AC", 1, {"preset": "best", "nogoods": True}), ("a", "AC", 2, {"preset": "best"}), ("a", "best", 3)
    )
    assert [name for name, *_ in scores(results)[1:]] == ["best: AC(nogoods)", "best: AC", "best"]


def test_nodes_of_another_solver():
    results = frame(
        ("a", "AC", 1, {"nodes": 100}),
        ("a", "mine", 2, {"nodes": 30, "external": True}),
        ("a", "silent", None, {"external": True}),
    )
    assert cells(results, metric="nodes") == ["1/0", "1/0", "0/0", "0/0", "0/0", "0/0"]


def test_a_guessed_limit_cancels_no_answer(tmp_path):
    with pytest.warns(analysis.ResultsWarning, match="one.csv gives no limit .* 8 s"):
        results = imported(tmp_path, one="a,AC,3,TIMEOUT, b,AC,,, c,AC,1,,", two="a,H1,8,, b,H1,6,, c,H1,1,,")
    assert scores(results)[1:] == [("H1", 3, 5), ("AC", 1, 11)]
    with pytest.raises(analysis.ResultsError, match="--timeout"):
        imported(tmp_path, t="a,AC,inf,, a,H1,,,")


@pytest.mark.parametrize("proof", [{"run_id": "r"}, {"expect": "SAT"}])
def test_a_refuted_answer_is_unsolved(proof):
    expect = {"expect": proof.get("expect")}
    results = frame(("a", "AC", 2, {"status": "SAT", **proof}), ("a", "mine", 1, {"status": "UNSAT", **expect}))
    assert scores(results)[1:] == [("AC", 1, 2), ("mine", 0, 20)]
    assert messages(results)[0].startswith("contradiction")


def test_a_missing_run_that_hides_a_timeout_is_named():
    runs = [(i, h, 1) for i in "bc" for h in ("AC", "H1", "H2")]
    assert messages(frame(*runs, ("a", "AC", 1), ("a", "H1", 1))) == []
    assert messages(frame(*runs, ("a", "AC", 1), ("a", "H1", None))) == [
        "missing: the ranking leaves out a, where runs of H2 are missing. That hides unsolved runs of H1"
    ]


@pytest.mark.parametrize(("cause", "par2"), [("segfault", 1), ("wrong solution", 10.5)])
def test_imported_errors_of_different_causes_are_failures(cause, par2):
    errors = [("g", h, 4, {"status": "ERROR", "error": why}) for h, why in (("AC", cause), ("H1", "segfault"))]
    assert scores(frame(("a", "AC", 2), ("a", "H1", 1), *errors))[1] == ("H1", 1, par2)
