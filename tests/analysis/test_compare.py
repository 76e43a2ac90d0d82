"""Before and after: what is matched, what counts, and what the command makes of it."""

import io
import json

import polars as pl
import pytest

import analysis
from analysis import storage
from analysis.schema import completed
from tests.analysis.test_table5 import frame
from tests.support.commands import ROOT, in_process

NAMES = "abcdef"


def timed(seconds, **common):
    return frame(*((name, "mine", seconds) for name in NAMES), **common)


def only_row(before, after, **options):
    (row,) = analysis.compare(before, after, **options).data.to_dicts()
    return row


def said(comparison, kind):
    return " ".join(problem.message for problem in comparison.problems if problem.kind == kind)


def write(path, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    ids = pl.concat_str("instance", "heuristic", "identity", ignore_nulls=True)
    path.write_bytes(storage.encode(completed(rows).with_columns(run_id=ids, schema_version=1)))


def test_versions_are_matched_and_the_speed_up_is_tested():
    before, after = timed(4, identity="1", program="x", code_version="1"), timed(1, identity="2", program="y")
    row = only_row(before, after)
    assert (row["config"], row["solved_before"], row["par2_before"], row["par2_after"]) == ("mine", 6, 4, 1)
    assert [row["speedup"], row["speedup_low"], row["speedup_high"]] == pytest.approx([4, 4, 4])
    assert row["speedup_p"] < 0.05
    assert analysis.compare(before, after).worse_than(1) == []
    assert analysis.compare(after, before).worse_than(4) == []
    assert "4 times as much" in analysis.compare(after, before).worse_than(3.9)[0]


def test_parameters_tell_configurations_apart():
    def sweep(**seconds):
        return pl.concat(timed(t, parameters=json.dumps({"mine.order": order})) for order, t in seconds.items())

    comparison = analysis.compare(sweep(x=2, y=2, z=2), sweep(y=4, x=1))
    assert comparison.data["config", "speedup"].rows() == [("mine(order=x)", 2), ("mine(order=y)", 0.5)]
    assert "6 runs found only before (mine(order=z), on a, b, c and 3 more)" in said(comparison, "missing")


def test_instances_are_matched_by_content_and_else_by_name():
    before = frame(("old", "AC", 2, {"instance_hash": "1"}), ("b", "AC", 9, {"instance_hash": "2"}), ("c", "AC", 2))
    after = frame(*((name, "AC", 1, {"instance_hash": h}) for name, h in (("new", "1"), ("b", "3"), ("c", "4"))))
    comparison = analysis.compare(before, after)
    assert comparison.runs["instance"].to_list() == ["c", "new"]
    assert "differ in content" in said(comparison, "missing")


def test_only_common_seeds_count():
    before = frame(("a", "AC", 2, {"seed": 0}), ("a", "AC", None, {"seed": 1}))
    row = only_row(before, frame(("a", "AC", 2, {"seed": 0})))
    assert (row["runs"], row["par2_before"], row["speedup"]) == (1, 2, 1)


def test_differing_limits_decide_nothing():
    short = frame(("a", "AC", None), ("b", "AC", None), ("c", "AC", 1), ("d", "AC", 1, {"status": "MEMOUT"}), memory=9)
    long = frame(("a", "AC", 30), ("b", "AC", None), ("c", "AC", 1), ("d", "AC", 1), timeout=60.0)
    for sides in ((short, long), (long, short)):
        row = only_row(*sides)
        assert (row["runs"], row["solved_before"], row["solved_after"], row["changed_answers"]) == (3, 1, 1, 0)
        assert row["par2_before"] == row["par2_after"] == pytest.approx(41 / 3)


def test_bounds_are_compared_at_the_common_limit():
    before = frame(("a", "mine", None), ("b", "mine", None), objective=7.0, direction="maximise")
    runs = [(name, "mine", None, {"bounds": f"[[1, {early}], [50, 9]]"}) for name, early in (("a", 7), ("b", 5))]
    after = frame(*runs, objective=9.0, direction="maximise", timeout=60.0)
    changed = analysis.compare(before, after).parts["answers"].data
    assert changed["instance", "objective_after", "change"].rows() == [("b", 5, "worse")]
    assert "a worse bound on 1 of its instances" in analysis.compare(before, after).worse_than(2)[0]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"status": "SAT"}, {"status": "UNSAT"}),
        ({"status": "OPTIMUM", "objective": 3.0}, {"status": "OPTIMUM", "objective": 4.0}),
        ({"status": "OPTIMUM", "objective": 3.0}, {"status": "TIMEOUT", "objective": 2.0}),
    ],
)
def test_a_contradiction_across_the_sides_is_found(before, after):
    comparison = analysis.compare(frame(("a", "mine", 1, before)), frame(("a", "mine", 1, after)))
    assert "mine@after" in said(comparison, "contradiction")
    assert comparison.data["changed_answers"].to_list() == [1]


def test_lost_runs_lead_the_regressions():
    after = frame(("a", "mine", 2), ("b", "mine", 8), ("c", "mine", None), ("d", "mine", 1), ("e", "mine", 0.5))
    comparison = analysis.compare(timed(1), after)
    assert comparison.data["worst_regressions"].to_list() == ["c; b; a"]
    assert comparison.worse_than(100) == ["mine solves fewer runs: 4, down from 5"]


def test_a_statistic_is_a_metric_and_a_counter():
    before, after = (timed(1, statistics=json.dumps({"conflicts": n, "cpu": n / 7}), nodes=5) for n in (30, 10))
    comparison = analysis.compare(before, after, metric="conflicts")
    assert comparison.data["speedup", "changed_counters"].row(0) == pytest.approx((3, 6))
    assert set(comparison.parts["counters"].data["counter"]) == {"conflicts"}
    with pytest.raises(analysis.ResultsError, match="conflicts"):
        analysis.compare(before, after, metric="conflict")
    with pytest.raises(analysis.ResultsError, match="wipeouts"):
        analysis.compare(before, after, metric="wipeouts")


def test_an_imported_time_without_an_answer_changes_no_answer():
    before = frame(("a", "AC", 1), ("b", "AC", 30), timeout=60.0).drop("status")
    row = only_row(before, frame(("a", "AC", 1), ("b", "AC", None)))
    assert (row["solved_before"], row["solved_after"], row["changed_answers"]) == (1, 1, 0)


def test_nothing_in_common_is_an_error():
    with pytest.raises(analysis.ResultsError, match="no run in common"):
        analysis.compare(timed(1), frame(("a", "AC", 1)))


def test_a_folder_is_compared_with_the_latest_earlier_version(tmp_path):
    write(tmp_path / "runs/now.arrow", timed(1, identity="3", finished_at=4.0))
    with pytest.raises(analysis.ResultsError, match="no superseded rows"):
        analysis.compare(tmp_path)
    for name, seconds, identity, at in (("z", 8, "1", 1.0), ("y", 2, "2", 2.0), ("retried", None, "3", 3.0)):
        write(tmp_path / f"set-aside/{name}.superseded.feather", timed(seconds, identity=identity, finished_at=at))
    assert only_row(tmp_path, None)["speedup"] == pytest.approx(2)


def test_released_results_equal_themselves():
    folder = ROOT / "tests/data/results-v1/results"
    comparison = analysis.compare(folder, folder)
    assert comparison.worse_than(1) == []
    assert set(comparison.data["changed_answers"]) == {0}


def test_the_command_prints_reports_and_sets_its_exit_code(tmp_path):
    odd = pl.col("instance").replace("a", "<b>a_1</b>")
    for name, rows in (("old", timed(1)), ("new", timed(2)), ("wrong", timed(1, status="UNSAT"))):
        write(tmp_path / name / "runs/1.arrow", rows.with_columns(odd))
    done = in_process("compare", "old", "new", "--fail-above", 1.5, "--report", "page", cwd=tmp_path, expect=1)
    assert "Worst regressions" in done.stdout and "REGRESSION: mine" in done.stderr
    page = (tmp_path / "page/index.html").read_text()
    assert r"\u003cb\u003ea_1" in page and "<b>a_1" not in page
    assert "<svg" in (tmp_path / "page/figures/compare-1.svg").read_text()
    assert r"a\_1" in (tmp_path / "page/tables/compare-regressions.tex").read_text()
    done = in_process("compare", "old", "new", "--format", "csv", cwd=tmp_path)
    assert pl.read_csv(io.StringIO(done.stdout))["speedup"].to_list() == [0.5]
    assert (
        "- CONTRADICTION" in in_process("compare", "old", "wrong", "--format=markdown", cwd=tmp_path, expect=1).stdout
    )
