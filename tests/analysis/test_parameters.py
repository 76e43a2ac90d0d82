"""The options and parameters that are stored as JSON: their columns, their names and their versions."""

import polars as pl
import pytest

import analysis
from analysis import storage
from analysis.schema import SCHEMA, completed, packed
from analysis.tables import labelled


def results(*runs):
    fixed = {"instance": "i", "heuristic": "f", "status": "SAT", "cpu_s": 1.0, "schema_version": 1}
    rows = [
        fixed | {"run_id": str(number)} | run | {name: packed(run.get(name)) for name in ("options", "parameters")}
        for number, run in enumerate(runs)
    ]
    return completed(pl.DataFrame(rows))


@pytest.mark.parametrize(
    ("parameters", "columns"),
    [
        ([{"f.n": 1}, {"g.n": 2}, {}], {"n": [1, 2, None]}),
        ([{"f.n": 1}, {"g.n": 0.5}], {"n": [1.0, 0.5]}),
        ([{"f.n": 1, "g.n": 2}, {"f.n": 3}], {"f.n": [1, 3], "g.n": [2, None]}),
        ([{"f.n": 1}, {"g.n": True}], {"f.n": [1, None], "g.n": [None, True]}),
        ([{"f.n": 1}, {"f.n": True}], {"f.n": ["1", "True"]}),
        ([{"f.seed": 7}], {"parameter_seed": [7]}),
    ],
)
def test_each_parameter_gets_a_column_across_files(tmp_path, parameters, columns):
    for number, row in enumerate(results(*({"parameters": one} for one in parameters)).iter_slices(1)):
        (tmp_path / f"{number}.arrow").write_bytes(storage.encode(row, layout=storage.layout_of(row)))
    assert analysis.load_results(tmp_path).drop(*SCHEMA, "config", "solved").to_dict(as_series=False) == columns


def test_names_show_what_varies_in_numeric_order():
    rows = results(
        *({"parameters": {"f.bound": bound, "f.fixed": 1}} for bound in (10, 9)),
        {"heuristic": "AC", "options": {"value_ordering": "g"}},
        {"heuristic": "AC", "ordering": "g"},
    )
    names = labelled(rows)["config"].sort().to_list()
    assert names == ["AC(value_ordering=g)", "AC(g)", "f(bound=9)", "f(bound=10)"]


def test_a_parameter_may_have_a_name_that_the_tables_use(tmp_path):
    rows = results({"parameters": {"f.config": 1, "f.low": 2}}, {"heuristic": "AC", "cpu_s": 9.0})
    (tmp_path / "a.arrow").write_bytes(storage.encode(rows))
    assert analysis.table5(analysis.load_results(tmp_path)).data["wins"].to_list() == [1, 1, 1]


def test_versions_are_of_a_heuristic_with_its_options():
    rows = results(
        {"heuristic": "AC"},
        {"heuristic": "AC", "ordering": "g", "identity": "aa"},
        {"parameters": {"f.n": 1}, "identity": "aa"},
        {"parameters": {"f.n": 2}, "identity": "bb"},
    )
    assert [message for kind, message in analysis.problems(rows) if kind == "mixture"] == [
        "f has several versions, which are kept apart: f(n=1)@aa, f(n=2)@bb"
    ]


def test_damaged_json_is_refused():
    with pytest.raises(analysis.ResultsError, match="flat JSON object"):
        analysis.table5(results({}).with_columns(parameters=pl.lit("[1")))
