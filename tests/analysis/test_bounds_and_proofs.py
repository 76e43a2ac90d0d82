"""Which bounds and proofs count."""

import polars as pl

import analysis
from tests.support.claims import claims, seeded


def test_a_proved_optimum_without_a_value_has_the_best_bound():
    runs = claims(("i", "A", 1.0, "OPTIMUM", 100.0, None), ("i", "B", 50.0, "OPTIMUM", 100.0, 5))
    assert analysis.ranking(runs).data["config", "best_bounds"].rows()[1:] == [("A", 1), ("B", 1)]


def test_compare_judges_bounds_by_their_medians_as_the_ranking_does():
    before, after = (seeded("S", *one, column="objective", status="TIMEOUT") for one in ((20, 40, 60), (30, 50, 10)))
    assert [len(analysis.compare(*sides).worse_than(9)) for sides in ((before, after), (after, before))] == [0, 1]


def test_compare_says_where_an_overrun_leaves_no_bound():
    before, after = claims(("i", "S", 100.0, "TIMEOUT", 100.0, 10)), claims(("i", "S", 106.0, "TIMEOUT", 100.0, 50))
    assert "no bound counts on i" in analysis.compare(before, after).problems[0].message


def test_a_checked_proof_refutes_an_unchecked_solution():
    runs = claims(("i", "A", 1.0, "SAT", 10.0, None), ("i", "B", 2.0, "UNSAT", 10.0, None))
    ranked = analysis.ranking(runs.with_columns(checked=pl.Series([False, True]))).data
    assert ranked["config", "solved"].rows()[1:] == [("B", 1), ("A", 0)]
