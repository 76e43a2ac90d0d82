"""Optima and bounds: what is solved, who ranks first, and what cannot all be true."""

import polars as pl
import pytest

import analysis


def results(*runs, **fixed):
    rows = [
        {"run_id": str(number), "instance": instance, "heuristic": name, "status": status, "objective": objective}
        | {"cpu_s": 1.0, "timeout": 10.0, "external": True}
        | fixed
        | (rest[0] if rest else {})
        for number, (instance, name, status, objective, *rest) in enumerate(runs)
    ]
    return pl.DataFrame(rows, infer_schema_length=None)


def messages(rows, wanted="contradiction"):
    return [message for kind, message in analysis.problems(rows) if kind == wanted]


def scores(rows):
    return analysis.ranking(rows).data["config", "solved", "optima", "best_bounds", "par2"].rows()


@pytest.mark.parametrize(
    ("one", "other", "fixed", "message"),
    [
        (("OPTIMUM", 5), ("OPTIMUM", 5), {"expect": "SAT"}, None),
        (("OPTIMUM", 5), ("SAT", 6), {}, None),
        (("OPTIMUM", 5), ("TIMEOUT", 4), {"direction": "maximise"}, None),
        (("OPTIMUM", 0.3), ("OPTIMUM", 0.1 + 0.2), {}, None),
        (("OPTIMUM", 5), ("OPTIMUM", 6), {}, "OPTIMUM 5 by a, but OPTIMUM 6 by b (to minimise)"),
        (("OPTIMUM", 5), ("TIMEOUT", 4), {}, "OPTIMUM 5 by a, but the bound 4 by b (to minimise)"),
        (("OPTIMUM", 5), ("SAT", 6), {"direction": "maximise"}, "the bound 6 by b, but OPTIMUM 5 by a (to maximise)"),
        (("UNSAT", None), ("TIMEOUT", 0), {}, "UNSAT by a, but the bound 0 by b"),
        (("UNSAT", None), ("OPTIMUM", None), {}, "UNSAT by a, but OPTIMUM by b"),
        (("OPTIMUM", 5), ("TIMEOUT", None), {"expect": "UNSAT"}, "OPTIMUM 5 by a, but UNSAT is expected"),
    ],
)
def test_contradictions(one, other, fixed, message):
    assert messages(results(("i", "a", *one), ("i", "b", *other), **fixed)) == ([f"i: {message}"] if message else [])


def test_large_optima_that_differ_by_one_contradict():
    assert messages(results(("i", "a", "OPTIMUM", 10**12), ("i", "b", "OPTIMUM", 10**12 + 1)))


def test_optima_rank_first_and_then_bounds():
    most = {"direction": "maximise"}
    rows = results(
        *[("i", "a", "SAT", 7), ("i", "b", "TIMEOUT", 5), ("i", "c", "OPTIMUM", 5)],
        *[("j", "a", "SAT", -2), ("j", "b", "TIMEOUT", 0, most), ("j", "c", "TIMEOUT", None)],
    )
    assert scores(rows) == [
        ("virtual best", 1, 1, 2, 10.5),
        ("c", 1, 1, 1, 10.5),
        ("b", 0, 0, 2, 20),
        ("a", 0, 0, 0, 20),
    ]
    table = analysis.per_instance(rows).shown[-1]
    assert [[cell.text + "*" * cell.bold for cell in row[2:]] for row in table.rows] == [
        ["minimise", "7", "5*", "5 opt*"],
        ["maximise", "-2", "0*", "none"],
    ]


def test_satisfaction_has_no_columns_of_optimisation():
    assert "optima" not in analysis.ranking(results(("i", "a", "SAT", None))).data


def test_an_optimum_that_a_checked_solution_beats_is_not_solved():
    rows = results(("i", "a", "OPTIMUM", 5, {"checked": False}), ("i", "b", "TIMEOUT", 4, {"checked": True}))
    assert scores(rows)[1:] == [("b", 0, 0, 1, 20), ("a", 0, 0, 0, 20)]


def test_a_longer_limit_wins_no_bound():
    longer = {"timeout": 100.0, "bounds": "[[1, 9], [8.5, 7], [50, 1]]"}
    rows = results(("i", "a", "TIMEOUT", 1, longer), ("i", "b", "TIMEOUT", 6))
    assert scores(rows)[1:] == [("b", 0, 0, 1, 20), ("a", 0, 0, 0, 20)]


def test_what_only_the_built_in_solver_refuses_counts_for_the_others():
    rows = results(("i", "AC", "ERROR", None, {"external": False}), ("i", "b", "OPTIMUM", 6, {"wall_s": 1.0}))
    assert scores(rows)[1:] == [("b", 1, 1, 1, 1), ("AC", 0, 0, 0, 20)]
    assert messages(rows, "failure") == ["AC: 1 run on i ended as ERROR: no cause given"]


def test_objectives_are_imported(tmp_path):
    path = tmp_path / "times.csv"
    path.write_text(
        "instance;heuristic;cpu_s;status;objective;direction\ni;a;1,5;OPTIMUM FOUND;-2,5;max\ni;b;2;SAT;-1.000,5;\n"
    )
    rows = analysis.load_results(path, timeout=10)
    assert rows["status", "objective", "direction"].rows() == [("OPTIMUM", -2.5, "maximise"), ("SAT", -1000.5, None)]
    assert scores(rows)[1:] == [("a", 1, 1, 1, 1.5), ("b", 0, 0, 0, 20)]
