"""What the words of a user's file or frame are taken to claim."""

import polars as pl
import pytest

import analysis
from tests.support.claims import claims


def test_ok_with_an_objective_claims_the_optimum():
    runs = claims(("i", "A", 1.0, "SOLVED", 100.0, 50), ("i", "B", 100.0, "TIMEOUT", 100.0, 20))
    assert analysis.problems(runs)[0].message == "i: OPTIMUM 50 by A, but the bound 20 by B (to minimise)"


def test_two_directions_and_a_filter_by_outcome_are_warned_of():
    runs = claims(("i", "A", 9.0, "SAT", 10.0, 5), ("i", "B", 1.0, "SAT", 10.0, 7))
    with pytest.warns(analysis.ResultsWarning, match="disagree on whether to minimise or maximise i"):
        analysis.ranking(runs.with_columns(direction=pl.Series(["minimise", "maximise"])))
    with pytest.warns(analysis.ResultsWarning, match="choosing runs by cpu_s"):
        analysis.where(runs, "cpu_s<5")


def test_a_verified_solution_in_a_published_table_refutes(tmp_path):
    (tmp_path / "race.csv").write_text("benchmark,solver,time,result\ni,A,1,UNSAT\ni,B,80,SAT-VERIFIED\n")
    assert analysis.load_results(tmp_path / "race.csv", timeout=100)["solved"].to_list() == [False, True]


def test_a_frame_is_read_in_the_words_of_a_file():
    runs = claims(
        ("i", "A", 10.0, "timeout", 10.0, 10), ("i", "B", 10.0, "TO", 10.0, 20), ("i", "C", 1.0, "crash", 10.0, None)
    )
    ranked = analysis.ranking(runs.with_columns(direction=pl.lit("MAX"))).data
    assert ranked["config", "solved", "best_bounds"].rows()[1:] == [("B", 0, 1), ("A", 0, 0), ("C", 0, 0)]
    with pytest.raises(analysis.ResultsError, match="status 'fine' should be"):
        analysis.ranking(runs.with_columns(status=pl.lit("fine")))


def test_no_failure_in_a_file_passes_for_an_answer_in_silence(tmp_path):
    def solved(header, first, second, **keywords):
        (tmp_path / "a.csv").write_text(f"instance,{header}\ni,A,5,{first}\ni,B,1,{second}\n")
        return analysis.load_results(tmp_path / "a.csv", timeout=10, **keywords)["solved"].to_list()

    assert solved("solver,time,status", "crash", "") == [False, True]
    with pytest.warns(analysis.ResultsWarning, match="has no status for 1 run"):
        solved("solver,time,status", "SAT", "")
    assert solved("solver,time,solved", 1, 0, columns={"status": "solved"}) == [True, False]
    for header in ("heuristic,cpu_s,result", "solver,time,solved", "solver,time,sense"):
        with pytest.warns(analysis.ResultsWarning, match=f"'{header.rpartition(',')[2]}' is not read"):
            solved(header, "SAT", "crash")


def test_ok_where_there_is_no_solution_proves_no_optimum():
    runs = claims(("i", "A", 1.0, "UNSAT", 100.0, None), ("i", "B", 50.0, "ok", 100.0, None))
    ranked = analysis.ranking(runs.with_columns(direction=pl.lit("min"))).data
    assert ranked["config", "optima"].rows()[1:] == [("A", 0), ("B", 0)]


def test_a_limit_far_above_a_files_timeouts_is_warned_of(tmp_path):
    (tmp_path / "a.csv").write_text("instance,solver,time,status\ni,A,10,TIMEOUT\ni,B,30,SAT\n")
    with pytest.warns(analysis.ResultsWarning, match="1 timeout took less than half of the limit"):
        analysis.load_results(tmp_path / "a.csv", timeout=60)
