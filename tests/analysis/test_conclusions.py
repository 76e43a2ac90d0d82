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
    assert "The scores and the speed-up over AC disagree on H1" in " ".join(table.notes)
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
