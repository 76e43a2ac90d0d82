"""Small results from which a release drew the wrong conclusion, and the flags that it passed over."""

import io
import json

import polars as pl
import pytest

import analysis
from tests.analysis.test_compare import write
from tests.analysis.test_problems import messages
from tests.analysis.test_table5 import frame
from tests.support.commands import ROOT, in_process

CASES = ROOT / "tests/data/conclusions"


def summarize(*arguments):
    done = in_process("summarize", *arguments, cwd=CASES)
    return " ".join((done.stdout + done.stderr).split())


def ranked(file, *arguments):
    done = in_process("summarize", file, "--table", "ranking", "--format", "csv", *arguments, cwd=CASES)
    return {row["config"]: row for row in pl.read_csv(io.StringIO(done.stdout)).to_dicts()}


def test_who_solves_more_is_not_marked_as_slower():
    new = ranked("censored.csv", "--baseline", "old")["new"]
    assert new["speedup_low"] > 1 and new["speedup_significant"] and new["speedup_bound"] == "lower"
    assert new["speedup_both_solved"] == pytest.approx(0.472, abs=0.001)
    assert "new leads old in instances solved, 40 to 8. That is significant" in summarize("censored.csv")


def test_a_weak_third_solver_changes_nothing():
    two, three = (ranked(file, "--baseline", "base")["new"] for file in ("two.csv", "third.csv"))
    assert two["speedup"] == three["speedup"] == pytest.approx(7.15, abs=0.01)


def test_two_large_gains_are_no_significant_speed_up():
    new = ranked("direction.csv", "--baseline", "base")["new"]
    assert new["speedup_low"] < 1 < new["speedup"] and not new["speedup_significant"]
    assert " 2/28 " in summarize("direction.csv", "--table", "ranking", "--baseline", "base")


def test_six_instances_are_said_to_be_too_few_for_two_tests():
    assert "too few for any ratio" in summarize("six.csv", "--table", "ranking", "--baseline", "base")


def test_a_time_of_zero_counts_as_the_resolution():
    assert ranked("zero_time.csv", "--timeout", 100, "--baseline", "old")["new"]["speedup"] == pytest.approx(0.5**0.9)
    arguments = "zero_before.csv", "zero_after.csv", "--timeout", 100, "--fail-above", 1.1
    assert "REGRESSION" in in_process("compare", *arguments, cwd=CASES, expect=1).stderr


def test_each_half_gets_a_ranking():
    rows = ranked("halves.csv")
    assert (rows["late"]["instances"], rows["late2"]["instances"]) == (5, 5)
    assert "too few of these instances: late, late2" in summarize("halves.csv", "--table", "ranking")


def test_an_answer_without_a_time_is_unsolved():
    rows = [(name, row["solved"], round(row["par2"], 2)) for name, row in ranked("answer_without_time.csv").items()]
    assert rows[1:] == [("rival", 3, 3.33), ("mine", 2, 7.67)]
    assert "mine: 1 answer without cpu_s, on a" in summarize("answer_without_time.csv")


def test_a_lead_of_the_side_that_solves_fewer_is_not_marked():
    easy = [(f"e{i}", name, time) for i in range(20) for name, time in (("AC", 1), ("H1", 0.01))]
    hard = [(f"h{i}", name, time) for i in range(3) for name, time in (("AC", 9), ("H1", None))]
    tables = analysis.ranking(frame(*easy, *hard))
    row = tables.data.filter(config="H1").row(0, named=True)
    assert row["speedup_p"] < 0.05 and not row["speedup_significant"] and row["speedup_bound"] == "upper"
    assert tables.shown[0].lead.startswith("AC leads H1 in instances solved, 23 to 20. That is not significant")


@pytest.mark.parametrize("third", [{"status": "CRASHED"}, {"status": "TIMEOUT"}])
def test_nor_is_that_of_the_side_that_solves_fewer_runs(third):
    mine = [(f"i{i}", "H1", 1, {"seed": seed} | (third if seed == 2 else {})) for i in range(9) for seed in range(3)]
    theirs = [(f"i{i}", "AC", 2, {"seed": seed}) for i in range(9) for seed in range(3)]
    row = analysis.ranking(frame(*mine, *theirs)).data.filter(config="H1").row(0, named=True)
    assert row["speedup_p"] < 0.05 and not row["speedup_significant"]


def test_nor_that_of_the_side_with_worse_bounds():
    proved = [
        (f"p{i}", h, t, {"status": "OPTIMUM", "objective": 1.0}) for i in range(8) for h, t in (("AC", 2), ("H1", 1))
    ]
    open_ones = [("o", name, None, {"objective": bound}) for name, bound in (("AC", 5.0), ("H1", 6.0))]
    row = analysis.ranking(frame(*proved, *open_ones)).data.filter(config="H1").row(0, named=True)
    assert row["speedup_p"] < 0.05 and not row["speedup_significant"]


def test_a_speed_up_against_the_order_is_explained():
    easy = [(f"e{i}", name, time) for i in range(20) for name, time in (("AC", 0.02), ("H1", 0.01))]
    [table] = analysis.ranking(frame(*easy, ("hard", "AC", 8), ("hard", "H1", 9)), metric="nodes").shown
    assert "The order and the speed-up disagree on H1" in " ".join(table.notes)
    assert "Nodes are not shown" in table.notes[-1]


@pytest.mark.parametrize("format", ["text", "markdown", "latex"])
def test_the_lead_opens_the_table(format):
    text = analysis.render(analysis.ranking(frame(("a", "AC", 1), ("a", "H1", 1))), format)
    assert 0 < text.index("AC and H1 tie for the lead") < text.index("virtual best")


def test_the_time_that_is_asked_for_is_the_one_compared():
    runs = frame(("a", "AC", 1, {"whole_s": 4.0, "wall_s": 5.0}), ("a", "mine", 2, {"external": True, "wall_s": 3.0}))
    for metric, speedup in ((None, 2), ("whole_s", 2), ("cpu_s", 0.5), ("wall_s", 5 / 3)):
        assert analysis.ranking(runs, metric=metric).data["speedup"].drop_nulls()[0] == pytest.approx(speedup)
        assert analysis.table5(runs, metric=metric).data["wins"][0] == (speedup > 1)
    assert "like with like" in analysis.problems(runs, metric="cpu_s")[0].message


def test_a_flag_without_effect_is_named():
    said = summarize("six.csv", "--table", "ranking", "--tie-tolerance", 0.1, "--timeout", 500)
    assert "--tie-tolerance has no effect" in said and "--timeout cannot raise a limit" in said


def test_a_shorter_timeout_takes_the_bound_of_that_moment(tmp_path):
    facts = {"status": "OPTIMUM", "objective": 3.0, "checked": True, "nodes": 7}
    bounds = {"a": "[[1, 5], [6, 3]]", "b": "[[6, 3]]", "c": None, "d": "[[1, 3]]"}
    write(tmp_path / "r.arrow", frame(*((name, "mine", 8, facts | {"bounds": at}) for name, at in bounds.items())))
    with pytest.warns(analysis.ResultsWarning, match="on 1 of the instances"):
        runs = analysis.load_results(tmp_path / "r.arrow", timeout=2)
    assert runs["objective", "checked"].rows() == [(5, False), (None, None), (None, None), (3, True)]
    assert runs["status", "timeout", "nodes", "solved"].unique().rows() == [("TIMEOUT", 2, None, False)]
    assert "mine: 1 answer or bound on a went unchecked" in messages(runs)[0]


def test_solved_runs_stand_beside_solved_instances():
    runs = frame(*(("a", "AC", time, {"seed": seed}) for seed, time in enumerate([1, 2, None])))
    [table] = analysis.ranking(runs).shown
    assert dict(zip(table.columns, (cell.text for cell in table.rows[1]), strict=True))["solved runs"] == "2/3"


def test_where_keeps_every_column_and_takes_wildcards(tmp_path):
    extras = {"tags": json.dumps({"cost": 3}), "statistics": json.dumps({"index": 1})}
    write(tmp_path / "r.arrow", frame(("qwh[1]", "AC", 1), ("qwh[2]", "AC", None), ("qcp", "AC", 1), **extras))
    runs = analysis.load_results(tmp_path / "r.arrow")
    kept = analysis.where(runs, "instance=qwh[?]")
    assert set(kept.columns) == set(runs.columns)
    assert kept["config", "solved", "cost", "index"].rows() == [("AC", True, 3, 1), ("AC", False, 3, 1)]
    assert analysis.where(runs, "instance!=qw*")["instance"].to_list() == ["qcp"]
    assert analysis.ranking(kept).data["solved"].to_list() == [1, 1]


def test_any_column_can_be_named(tmp_path):
    (tmp_path / "t.csv").write_text("instance,heuristic,effort\na,one,1\na,two,2\n")
    assert "one leads two" in summarize(tmp_path / "t.csv", "--column", "cpu_s=effort")
    assert "--column" in in_process("summarize", "t.csv", "--column", "effort", cwd=tmp_path, expect=2).stderr


def test_seeds_that_only_one_side_has_hide_no_loss():
    before = frame(("a", "AC", 2, {"seed": 0}), ("b", "AC", 9, {"seed": 0}))
    after = frame(("a", "AC", 1, {"seed": 0}), ("b", "AC", None, {"seed": 1}))
    assert analysis.compare(before, after).worse_than(1.1) == ["AC solves 1 fewer of the instances"]
    mine = [(f"i{i}", "H1", None if seed else 0.1, {"seed": seed}) for i in range(8) for seed in range(3)]
    data = analysis.ranking(frame(*mine, *((f"i{i}", "AC", 1, {"seed": 0}) for i in range(8)))).data
    assert data["speedup_p"].min() < 0.05 and not data["speedup_significant"].any()


@pytest.mark.parametrize("longer", [10.0, 90.0])
def test_a_bound_that_is_not_known_at_the_limit_decides_nothing(tmp_path, longer):
    short = frame(*((f"i{i}", "mine", None) for i in range(8)), objective=50.0)
    long = short.with_columns(objective=longer, cpu_s=100.0, timeout=100.0)
    both = pl.concat([short, long.with_columns(heuristic=pl.lit("other"))])
    both.write_csv(tmp_path / "t.csv")
    for flags in ((), ("--timeout", 10)):
        said = summarize(tmp_path / "t.csv", *flags)
        assert "tie for the lead" in said and "no bound counts" in said
    assert analysis.compare(short, long).worse_than(1) == analysis.compare(long, short).worse_than(1) == []


@pytest.mark.parametrize("slowest", [50, 50.01])
def test_one_round_time_does_not_make_the_resolution_coarse(slowest):
    before, after = (
        frame(("z", "AC", slowest), *((f"i{i}", "AC", t) for i in range(9)), timeout=60.0) for t in (0, 0.95)
    )
    assert analysis.compare(before, after).data["speedup"].item() == pytest.approx(95**-0.9)


def test_ties_at_zero_give_the_slower_side_no_mark():
    times = [(0, 1)] * 30 + [(5, 4), (6, 5), (7, 6), (8, 7)] * 2
    before, after = (frame(*((f"i{i}", "AC", pair[side]) for i, pair in enumerate(times))) for side in (0, 1))
    comparison = analysis.compare(before, after)
    assert comparison.data["speedup_p"].item() < 0.05 and not comparison.data["speedup_significant"].item()
    assert "which makes 30 ties" in " ".join(comparison.shown[1].notes)


def test_a_missing_limit_is_guessed_from_both_sides(tmp_path):
    (tmp_path / "old.csv").write_text("instance,heuristic,cpu_s,status\na,x,1,SAT\nb,x,9,SAT\n")
    (tmp_path / "new.csv").write_text("instance,heuristic,cpu_s,status\na,x,1,SAT\nb,x,0.1,CRASHED\n")
    with pytest.warns(analysis.ResultsWarning, match="longest time, 9 s"):
        assert analysis.compare(tmp_path / "old.csv", tmp_path / "new.csv").data["par2_after"].item() == 9.5


def test_compare_counts_solved_runs_under_the_rankings_limit():
    short, long = frame(("a", "x", 1), ("b", "x", None)), frame(("a", "x", 90), ("b", "x", 9), timeout=100.0)
    assert analysis.compare(short, long).data["solved_before", "solved_after", "solved_margin"].row(0) == (1, 1, 0)


def test_instances_without_a_count_are_mentioned():
    runs = frame(("a", "AC", 1), ("a", "H1", 1), ("b", "AC", 1), ("b", "H1", 9, {"nodes": None}), nodes=5)
    assert "1 instance where a median lacks a value" in " ".join(analysis.ranking(runs).shown[0].notes)


def claims(*rows):
    return pl.DataFrame(list(rows), ["instance", "heuristic", "cpu_s", "status", "timeout", "objective"], orient="row")


def test_ok_with_an_objective_claims_the_optimum():
    runs = claims(("i", "A", 1.0, "SOLVED", 100.0, 50), ("i", "B", 100.0, "TIMEOUT", 100.0, 20))
    assert analysis.problems(runs)[0].message == "i: OPTIMUM 50 by A, but the bound 20 by B (to minimise)"


def test_compare_counts_solved_instances_as_its_table_does():
    easy = ("j", "X", 1.0, "SAT", 100.0, None)
    before, after = (
        claims(("i", "X", 30.0, "SAT", 100.0, None), easy),
        claims(("i", "X", 10.0, "TIMEOUT", 10.0, None), easy),
    )
    assert analysis.compare(before, after).worse_than(1.1) == []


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


def test_a_median_of_nodes_that_a_timeout_leaves_open_gives_no_ratio():
    runs = claims(*[("i", name, 1.0, status, 10.0, None) for name in "AB" for status in ("SAT", "SAT", "TIMEOUT")])
    for at_the_timeout, ratio in ((150, None), (None, None), (1500, 0.2)):
        nodes = runs.with_columns(
            seed=pl.Series([0, 1, 2] * 2), nodes=pl.Series([100, 1000, at_the_timeout, 200, 200, 900])
        )
        assert analysis.ranking(nodes, baselines=["B"]).data.filter(config="A")["node_ratio"].item() == pytest.approx(
            ratio
        )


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


def test_a_proved_optimum_without_a_value_has_the_best_bound():
    runs = claims(("i", "A", 1.0, "OPTIMUM", 100.0, None), ("i", "B", 50.0, "OPTIMUM", 100.0, 5))
    assert analysis.ranking(runs).data["config", "best_bounds"].rows()[1:] == [("A", 1), ("B", 1)]


@pytest.mark.parametrize("odd", [3.12, 3.120001, 0.001, 1e-9])
def test_one_finer_time_does_not_decide_what_every_zero_is_worth(odd):
    times = [*[(0.0, 0.01)] * 8, *[(3.12 + i, 1.56) for i in range(4)], (odd, odd)]
    runs = claims(
        *[(f"i{i}", n, t, "SAT", 100.0, None) for i, pair in enumerate(times) for n, t in zip("AB", pair, strict=True)]
    )
    tables = analysis.ranking(runs, baselines=["B"])
    assert tables.data.filter(config="A")["wins", "losses"].row(0) == (0, 4)
    assert "rest on that for 8 instances" in " ".join(tables.shown[0].notes)


def test_an_optimiser_that_stops_early_still_had_its_own_limit():
    runs = claims(("i", "A", 5.0, "SAT", 10.0, 7), ("i", "B", 50.0, "SAT", 100.0, 5))
    assert analysis.ranking(runs).shown[0].lead == "A and B tie for the lead."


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


def seeded(name, *values, column, status="SAT", instances=1):
    rows = [(f"i{i}", name, 1.0, status, 100.0, None) for i in range(instances) for _ in values]
    return claims(*rows).with_columns(
        pl.Series(column, values * instances, pl.Float64), seed=pl.int_range(pl.len()) % len(values)
    )


def test_by_wall_time_no_answer_costs_more_than_a_timeout():
    runs = pl.concat([seeded("A", 25, 25, 240, column="wall_s"), seeded("B", 25, 25, 250, column="wall_s")])
    runs[5, "status"] = "TIMEOUT"
    assert analysis.ranking(runs, metric="wall_s").shown[0].lead == "A and B tie for the lead."
    runs = claims(("i", "A", 100.0, "SAT", 100.0, 5), ("i", "B", 50.0, "OPTIMUM", 100.0, 5))
    assert "tie" in analysis.ranking(runs.with_columns(wall_s=pl.Series([25.0, 50.0])), metric="wall_s").shown[0].lead


def test_seeds_without_a_count_decide_nothing():
    runs = pl.concat([seeded("A", 10, 100, 100, column="nodes"), seeded("B", 20, None, None, column="nodes")])
    assert analysis.ranking(runs, baselines=["A"]).data.filter(config="B")["node_ratio"].item() is None
    assert analysis.table5(runs, metric="nodes", baselines=["A"]).data["wins"].sum() == 0


def test_compare_judges_bounds_by_their_medians_as_the_ranking_does():
    before, after = (seeded("S", *one, column="objective", status="TIMEOUT") for one in ((20, 40, 60), (30, 50, 10)))
    assert [len(analysis.compare(*sides).worse_than(9)) for sides in ((before, after), (after, before))] == [0, 1]


def test_ties_at_a_count_of_zero_earn_no_mark():
    counts = [*[(0, 1)] * 9, *[(10, 9)] * 8]
    runs = claims(*[(f"i{i}", name, 1.0, "SAT", 100.0, None) for i in range(len(counts)) for name in "AB"])
    tables = analysis.ranking(runs.with_columns(nodes=pl.Series(sum(counts, ()))), baselines=["A"])
    row = tables.data.filter(config="B").row(0, named=True)
    assert (row["node_ratio_p"] < 0.05, row["node_ratio_significant"]) == (True, False)
    assert "A count of 0 counts as" in " ".join(tables.shown[0].notes)


def test_compare_says_where_an_overrun_leaves_no_bound():
    before, after = claims(("i", "S", 100.0, "TIMEOUT", 100.0, 10)), claims(("i", "S", 106.0, "TIMEOUT", 100.0, 50))
    assert "no bound counts on i" in analysis.compare(before, after).problems[0].message


def test_a_median_that_is_left_open_gets_a_line_and_loses_nothing():
    runs = pl.concat([seeded("A", None, 90, 1000, column="nodes"), seeded("B", 10, 90, 1000, column="nodes")])
    runs = runs.with_columns(status=pl.when(seed=2).then(pl.lit("TIMEOUT")).otherwise("status"))
    assert analysis.table5(runs, metric="nodes", baselines=["B"]).data["losses"].sum() == 0
    assert "though both solved them: 1 instance" in " ".join(analysis.ranking(runs, baselines=["B"]).shown[0].notes)


def test_a_checked_proof_refutes_an_unchecked_solution():
    runs = claims(("i", "A", 1.0, "SAT", 10.0, None), ("i", "B", 2.0, "UNSAT", 10.0, None))
    ranked = analysis.ranking(runs.with_columns(checked=pl.Series([False, True]))).data
    assert ranked["config", "solved"].rows()[1:] == [("B", 1), ("A", 0)]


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
