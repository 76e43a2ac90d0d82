import polars as pl
import pytest

import analysis

# The paper's Table 5, with the five cells that do not follow from its own times recomputed.
PUBLISHED = {
    "H1": "23(1)/6(4) 9/0 1/0 21(6)/9 15(5)/5 4/0",
    "H2": "21/9(6) 11/4(4) 4/0 27(6)/3 10/0 1/0",
    "H3": "22/8(6) 12/3(3) 1/0 21(6)/9 9/2 4/0",
    "H4": "20/9(5) 6/0 1/0 23(6)/7 15(5)/6 1/1",
    "H12or": "23/7(6) 18/2(2) 3/0 27(6)/3 11/1 4/0",
    "H124or": "23/7(6) 18/2(2) 3/0 28(6)/2 12/1 2/0",
    "H134or": "22/8(6) 11/5(5) 2/0 24(4)/6(2) 9/2 1/0",
    "H12and": "24(2)/6(4) 9/0 1/0 21(6)/9 15(5)/5 4/0",
}


def frame(*runs, **common):
    """Each run is (instance, heuristic, seconds or None for a timeout at 10 s), then any further columns."""
    rows = [
        {"instance": i, "heuristic": h, "cpu_s": 10.02 if t is None else float(t), "timeout": 10.0}
        | {"status": "TIMEOUT" if t is None else "SAT"}
        | common
        | dict(*more)
        for i, h, t, *more in runs
    ]
    return pl.DataFrame(rows, infer_schema_length=None)


def cells(results, **options):
    return [f"{wins}/{losses}" for wins, losses in analysis.table5(results, **options).data["wins", "losses"].rows()]


def test_the_48_cells_from_the_papers_times(shared):
    table = analysis.table5(analysis.load_results(shared / "paper/published.tsv", timeout=7200)).shown[0]
    assert [(row[0].text, " ".join(cell.text for cell in row[1:])) for row in table.rows] == list(PUBLISHED.items())


@pytest.mark.parametrize(
    ("time", "base", "expected"),
    [
        (1, 1, "0/0 0/0 0/0"),
        (0, 0, "0/0 0/0 0/0"),
        (1, 1.99, "1/0 0/0 0/0"),
        (1, 2, "1/0 1/0 0/0"),
        (0.07, 0.35, "1/0 1/0 1/0"),
        (5, 1, "0/1 0/1 0/1"),
        (2, None, "1/0 1/0 1/0"),
        (2.001, None, "1/0 1/0 0/0"),
        (10, None, "1/0 0/0 0/0"),
        (None, 4, "0/1 0/1 0/0"),
        (None, None, "0/0 0/0 0/0"),
    ],
)
def test_wins_and_timeouts(time, base, expected):
    assert cells(frame(("a", "H1", time), ("a", "AC", base))) == expected.split()


def test_a_timeout_says_nothing_about_a_slower_answer():
    assert cells(frame(("a", "H1", 50, {"timeout": 100.0}), ("a", "AC", None))) == ["0/0"] * 3


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([1, 1, None], "1/0 1/0 0/0"),
        ([1, None, None], "0/1 0/1 0/0"),
        ([1, None], "0/1 0/0 0/0"),
        ([1, 2, 6, 9], "0/0 0/0 0/0"),
    ],
)
def test_seeds_are_reduced_to_the_median(times, expected):
    runs = [("a", "H1", time, {"seed": seed}) for seed, time in enumerate(times)]
    assert cells(frame(*runs, ("a", "AC", 4))) == expected.split()


def test_nodes_at_a_timeout_are_a_lower_bound():
    results = frame(
        ("a", "H1", 9, {"nodes": 10}),
        ("a", "AC", None, {"nodes": 25}),
        ("b", "H1", 1, {"nodes": 99}),
        ("b", "AC", None, {"nodes": 5}),
    )
    assert cells(results, metric="nodes") == ["1/0", "1/0", "0/0"]


def test_tie_tolerance():
    results = frame(("a", "H1", 1), ("a", "AC", 1.04), ("b", "H1", 1.06), ("b", "AC", 1))
    assert (cells(results)[0], cells(results, tolerance=0.05)[0]) == ("1/1", "0/1")


def test_a_table_for_each_restart_setting_and_a_row_for_each_l():
    runs = [
        ("a", h, t, {"l1": l1, "restarts": r})
        for h, t, l1 in [("AC", 2, None), ("H1", 1, 100), ("H1", 3, 20)]
        for r in (False, True)
    ]
    tables = analysis.table5(frame(*runs)).shown
    assert [table.title.split(", ")[1] for table in tables] == ["without restarts", "with restarts"]
    assert [[cell.text for cell in row[:2]] for row in tables[1].rows] == [["H1(l1=20)", "0/1"], ["H1(l1=100)", "1/0"]]


def test_only_a_run_that_was_never_made_is_missing():
    results = frame(
        ("a", "H1", 1), ("a", "AC", 1), ("b", "AC", 1), ("c", "H1", 0, {"status": "CRASHED"}), ("c", "AC", 1)
    )
    tables = analysis.table5(results)
    assert tables.data["compared", "losses", "ties", "missing"].row(0) == (2, 1, 1, 1)
    assert "2 instances compared, 1 tied, 1 missing" in analysis.render(tables)


def test_baselines():
    results = frame(("a", "H1", 1), ("a", "H12or", 2), ("a", "AC", 9))
    assert analysis.table5(results, baselines=["h12∨"]).data["heuristic", "baseline"].unique().sort(
        "heuristic"
    ).rows() == [("AC", "H12or"), ("H1", "H12or")]
    with pytest.raises(analysis.ResultsError, match=r"'H3' is not in these results.*AC, H1, H12or"):
        analysis.table5(results, baselines=["H3"])
    assert "nothing to compare" in analysis.render(analysis.table5(frame(("a", "H1", 1))))
    assert cells(frame(("a", "AC", 1), ("a", "maxRPC", 3))) == ["1/0", "1/0", "0/0", "0/1", "0/1", "0/0"]
