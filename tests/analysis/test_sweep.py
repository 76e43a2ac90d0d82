"""Sweeps, and filtering and grouping by tags and parameters."""

import io

import polars as pl
import pytest
from typer.testing import CliRunner

import analysis
import solver
from analysis import storage
from analysis._results.keys import DEFAULTS
from analysis._results.runs import labelled
from analysis._tables.sweep_keys import varying_keys
from analysis.schema import SPREAD, completed, packed
from harness._cli.app import app


def results(*runs):
    fixed = {"instance": "i", "heuristic": "AC", "status": "SAT", "cpu_s": 1.0, "timeout": 60.0, "seed": 0}
    rows = [
        fixed | {"run_id": str(number), "schema_version": 1} | run | {name: packed(run.get(name)) for name in SPREAD}
        for number, run in enumerate(runs)
    ]
    return completed(pl.DataFrame(rows, infer_schema_length=None))


def transition():
    """AC times out on two of the three instances in the middle; nobody decides one of them."""
    runs = []
    for size in (20, 30):
        for tightness, answers, time in ((0.1, "SSS", 0.01), (0.3, "SU?", 10), (0.5, "UUU", 0.1)):
            for seed, answer in enumerate(answers):
                for heuristic, l1, factor in (("AC", None, 2), ("H1", 10, 1), ("H1", 100, 1.5)):
                    late = answer == "?" or (heuristic == "AC" and tightness == 0.3 and seed == 1)
                    runs.append(
                        {
                            "instance": f"b-{size}-{tightness}-{seed}",
                            "tags": {"variables": size, "tightness": tightness, "seed": seed},
                            "heuristic": heuristic,
                            "l1": l1,
                            "status": "TIMEOUT" if late else {"S": "SAT", "U": "UNSAT"}[answer],
                            "cpu_s": 60.0 if late else time * factor * (seed + 1),
                            "nodes": 100 * (seed + 1),
                            "statistics": {"conflicts": 7 * (seed + 1)},
                        }
                    )
    return results(*runs)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.arrow").write_bytes(storage.encode(transition()))
    return tmp_path


def summarize(folder, *flags):
    result = CliRunner().invoke(app, ["summarize", str(folder), *flags], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_medians_are_lower_bounds_where_timeouts_reach_them():
    data = analysis.sweep(transition(), "tightness").data.filter(config="AC")
    assert data["tightness", "value", "timed_out", "satisfiable", "undecided"].rows() == [
        (0.1, 0.04, False, 1.0, 0),
        (0.3, 60.0, True, 0.5, 2),
        (0.5, 0.4, False, 0.0, 0),
    ]


def test_any_statistic_is_a_metric():
    data = analysis.sweep(transition(), "instance_seed", metric="conflicts").data.filter(config="AC")
    assert data["value"].to_list() == [7, 14, 21]


@pytest.mark.parametrize(
    ("key", "settings", "line", "values"),
    [
        ("l1", [{"heuristic": "H12or", "l1": n, "l2": n} for n in (9, 10)], "H12or", [9, 10]),
        ("l", [{"heuristic": "H12or", "l1": 100, "l2": n} for n in (9, 10)], "H12or", [9, 10]),
        ("l1", [{"heuristic": "H1", "l1": n, "preset": f"p{n}"} for n in (9, 10)], "H1", [9, 10]),
        ("last_conflict", [{}, {"last_conflict": 2}], "AC", [0, 2]),
        ("nogoods", [{}, {"nogoods": True}], "AC", [False, True]),
        ("value_ordering", [{}, {"options": {"value_ordering": "g"}}], "AC", ["ascending", "g"]),
        ("seed", [{}, {"seed": 1}], "AC", [0, 1]),
        ("restarts", [{}, {"restarts": True}], "AC", [False, True]),
        (
            "f.o",
            [{"heuristic": "f", "parameters": {"f.o": o}, "identity": o} for o in ("a9", "a10")],
            "f",
            ["a9", "a10"],
        ),
    ],
)
def test_configurations_that_differ_only_in_the_key_are_one_line(key, settings, line, values):
    runs = results(*(one | {"cpu_s": time} for one, time in zip(settings, (1.0, 2.0), strict=True)))
    assert analysis.sweep(runs, key).data[key, "config", "value"].rows() == [(values[0], line, 1), (values[1], line, 2)]
    assert f"sweep-{key}" in [figure.name for figure in analysis.figures(runs, against=key)]


def test_other_parameters_and_versions_keep_lines_apart():
    runs = [
        {"heuristic": "f", "parameters": {"f.a": a, "f.b": b}, "identity": version}
        for a in (1, 2)
        for b, version in ((1, "x"), (2, "x"), (2, "y"))
    ]
    assert analysis.sweep(results(*runs), "a").shown[0].columns[4:] == ["f(b=1)@x", "f(b=2)@x", "f(b=2)@y"]


def test_a_line_counts_the_instances_that_it_ran_at_every_value():
    runs = results(
        *({"heuristic": "H1", "l1": n} for n in (1, 2)), {"heuristic": "H1", "l1": 2, "instance": "j", "cpu_s": 50.0}
    )
    assert analysis.sweep(runs, "l1").data["value"].to_list() == [1, 1]


def test_a_column_of_ones_own_is_a_key():
    runs = pl.DataFrame({"instance": ["a", "b"], "heuristic": "AC", "cpu_s": [1.0, 2.0], "n": [5, 4]})
    assert analysis.sweep(runs, "n").data["n", "value", "satisfiable"].rows() == [(4, 2, None), (5, 1, None)]


def test_the_defaults_are_the_solvers():
    assert {name: getattr(solver.Config(), name) for name in DEFAULTS} == DEFAULTS


@pytest.mark.parametrize(
    ("conditions", "count"),
    [
        (["tightness=0.30"], 18),
        (["tightness = 0.1, .5"], 36),
        (["tightness!=0.1,0.5"], 18),
        (["tightness>0.3"], 18),
        (["tightness<=0.3", "variables>=30"], 18),
        (["l1=10"], 36),
        (["l1<100", "heuristic!=AC"], 18),
        (["config=H1(l1=10)"], 18),
        (["restarts=false", "ordering=dom/wdeg"], 54),
    ],
)
def test_conditions(conditions, count):
    assert len(analysis.where(transition(), *conditions)) == count


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("tightnes=1", "did you mean 'tightness'"),
        ("heuristic=ac", "did you mean 'AC'"),
        ("tightness=0.2", "there are 0.1, 0.3, 0.5"),
        ("tightness", "write KEY=VALUE"),
        ("tightness<x", "not a number"),
        ("heuristic<3", "only = and !="),
        ("tightness>1", "no run has"),
        ("p=1", "no run has a value"),
    ],
)
def test_bad_conditions(condition, message):
    with pytest.raises(analysis.ResultsError, match=message):
        analysis.where(transition(), condition)


def test_rows_without_tags_say_how_to_get_them():
    with pytest.raises(analysis.ResultsError, match="again adds them"):
        analysis.sweep(results({}), "tightness")


@pytest.mark.parametrize(
    ("format", "bound"), [("text", ">60.0"), ("markdown", "60.0"), ("latex", "60.0"), ("csv", "60.0,true")]
)
def test_every_format(folder, format, bound):
    assert bound in summarize(folder, "--table", "sweep", "--against", "tightness", "--format", format)


def test_groups_keep_the_baseline(folder):
    text = summarize(
        folder, "--table", "ranking", "--by", "l1", "--by", "variables", "--where", "variables=20", "--format", "csv"
    )
    data = pl.read_csv(io.StringIO(text)).filter(pl.col("config") != "virtual best")
    assert set(data["variables", "l1", "config"].rows()) == {
        (20, l1, config) for l1 in (10, 100) for config in ("AC", f"H1(l1={l1})")
    }


def sweeps_in(folder):
    return {path.stem.removesuffix("-half") for path in folder.glob("figures/sweep*.pdf")}


@pytest.mark.parametrize(
    ("instances", "expected"),
    [
        ([("qwh", {"order": 22, "holes": 205}), ("qcp", {"order": 15, "holes": 120})], []),
        ([("graphs", {"size": 9, "colors": 8}), ("graphs", {"vertices": 80, "colors": 5})], []),
        ([("graphs", {"colors": 8}), ("graphs", {"colors": 5})], []),
        ([("qwh", {"order": 22}), ("qwh", {"order": 25}), ("qcp", {"order": 15})], []),
        ([("qwh", {"order": 22, "holes": 205}), ("qwh", {"order": 25, "holes": 300})], ["holes"]),
        ([(family, {"order": order}) for family in "ab" for order in (5, 6)] + [("c", {})], ["order"]),
    ],
)
def test_a_sweep_that_nobody_asked_for_compares_like_with_like_and_comes_once(instances, expected):
    runs = results(*({"instance": str(n), "class": name, "tags": tags} for n, (name, tags) in enumerate(instances)))
    assert varying_keys(labelled(runs)) == expected


def test_the_report_draws_what_varies(tmp_path):
    page = analysis.write_report(transition(), tmp_path).read_text()
    assert sweeps_in(tmp_path) == {"sweep-tightness", "sweep-variables"}
    assert "tables/sweep-tightness.tex" in page


def test_keys_and_values_cannot_leave_the_folder(tmp_path):
    runs = results(*({"instance": name, "tags": {"a/b": "<i>", "k": name}} for name in ("../x", "..?x")))
    page = analysis.write_report(runs, tmp_path, against="a/b", by="k").read_text()
    assert sweeps_in(tmp_path) == {"sweep-a-b-k-..-x", "sweep-a-b-k-..-x-2"}
    assert r"\u003ci\u003e" in page and '"<i>"' not in page
