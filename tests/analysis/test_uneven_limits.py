"""Runs that had different limits, or limits on another clock."""

import polars as pl

import analysis
from tests.support.claims import claims, seeded


def test_compare_counts_solved_instances_as_its_table_does():
    easy = ("j", "X", 1.0, "SAT", 100.0, None)
    before, after = (
        claims(("i", "X", 30.0, "SAT", 100.0, None), easy),
        claims(("i", "X", 10.0, "TIMEOUT", 10.0, None), easy),
    )
    assert analysis.compare(before, after).worse_than(1.1) == []


def test_cpu_time_that_ran_out_on_many_threads_is_no_long_wall_time():
    runs = claims(("i", "A", 100.0, "TIMEOUT", 100.0, None), ("i", "B", 20.0, "SAT", 100.0, None))
    runs = runs.with_columns(wall_s=pl.Series([12.5, 20.0]))
    assert analysis.ranking(runs, metric="wall_s", baselines=["B"]).data.filter(config="A")["speedup"].item() == 1
    assert "hold all runs to 12.5 s" in analysis.problems(runs, metric="wall_s")[0].message


def test_what_uneven_limits_hide_is_said():
    before = claims(("i", "X", 20.0, "SAT", 1000.0, None), ("j", "X", 10.0, "TIMEOUT", 10.0, None))
    after = claims(*[(name, "X", 1000.0, "TIMEOUT", 1000.0, None) for name in "ij"])
    [problem] = analysis.compare(before, after).problems
    assert "held to 10 s, which drops 1 later answer on i before" in problem.message
    assert "held to 10 s" in analysis.render(analysis.compare(before, after), "latex")
    [problem] = analysis.compare(before, before.with_columns(cpu_s=pl.Series([None, 10.0]))).problems
    assert problem.message == "after: 1 answer without cpu_s, on i, counted as unsolved"
    runs = claims(("i", "A", 1.0, "MEMOUT", 10.0, None), ("i", "B", 2.0, "SAT", 10.0, None))
    assert "under a lower limit" in analysis.problems(runs.with_columns(memory=pl.Series([100, 800])))[-1].message


def test_an_optimiser_that_stops_early_still_had_its_own_limit():
    runs = claims(("i", "A", 5.0, "SAT", 10.0, 7), ("i", "B", 50.0, "SAT", 100.0, 5))
    assert analysis.ranking(runs).shown[0].lead == "Nothing was solved. A and B tie for the lead."


def test_wall_times_of_several_threads_keep_to_one_clock(tmp_path):
    before = claims(("easy", "S", 20.0, "SAT", 100.0, None), ("hard", "S", 100.0, "TIMEOUT", 100.0, None))
    before, after = before.with_columns(wall_s="cpu_s"), before.with_columns(cpu_s=pl.Series([28.0, 100.0]))
    after = after.with_columns(wall_s=pl.col("cpu_s") / 4)
    compared = analysis.compare(before, after, metric="wall_s")
    assert (compared.data["par2_before", "par2_after"].row(0), compared.worse_than(1.1)) == ((35, 28.5), [])
    after.with_columns(run_id=None, schema_version=1).write_ipc(tmp_path / "a.arrow")
    assert analysis.load_results(tmp_path / "a.arrow", timeout=60)["wall_s"].to_list() == [7, 15]


def test_a_failed_runs_bound_is_held_to_the_shared_limit_too():
    before = claims(("i", "S", 90.0, "MEMOUT", 100.0, 5)).with_columns(bounds=pl.lit("[[1,9],[80,5]]"))
    after = claims(("i", "S", 10.0, "TIMEOUT", 10.0, 7)).with_columns(bounds=pl.lit("[[1,7]]"))
    assert (len(analysis.compare(before, after).worse_than(9)), len(analysis.compare(after, before).worse_than(9))) == (
        0,
        1,
    )


def test_by_wall_time_no_answer_costs_more_than_a_timeout():
    runs = pl.concat([seeded("A", 25, 25, 240, column="wall_s"), seeded("B", 25, 25, 250, column="wall_s")])
    runs[5, "status"] = "TIMEOUT"
    assert analysis.ranking(runs, metric="wall_s").shown[0].lead == "A and B tie for the lead."
    runs = claims(("i", "A", 100.0, "SAT", 100.0, 5), ("i", "B", 50.0, "OPTIMUM", 100.0, 5))
    assert "tie" in analysis.ranking(runs.with_columns(wall_s=pl.Series([25.0, 50.0])), metric="wall_s").shown[0].lead
