"""What other solvers report and are given: statistics as columns and metrics, and parameters in names."""

import polars as pl
import pytest

import analysis
from analysis import storage
from analysis.schema import SCHEMA, completed, packed
from analysis.tables import labelled


def results(*runs):
    fixed = {"instance": "i", "heuristic": "a", "status": "SAT", "cpu_s": 1.0, "external": True, "schema_version": 1}
    rows = [
        fixed
        | {"run_id": str(n)}
        | run
        | {name: packed(run.get(name)) for name in ("statistics", "tags", "parameters")}
        for n, run in enumerate(runs)
    ]
    return completed(pl.DataFrame(rows))


@pytest.mark.parametrize(
    ("runs", "columns"),
    [
        ([{"statistics": {"a.b": 1}}, {}, {"statistics": {"c": 2}}], {"a.b": [1, None, None], "c": [None, None, 2]}),
        ([{"statistics": {"n": 1}}, {"statistics": {"n": 0.5}}], {"n": [1.0, 0.5]}),
        ([{"statistics": {"n": 10**30}}, {"statistics": {"n": 1}}], {"n": [1e30, 1.0]}),
        ([{"statistics": {"n": 2**63}}, {"statistics": {"n": -1}}], {"n": [2.0**63, -1.0]}),
        ([{"statistics": {"n": float("nan")}}, {"statistics": {"n": 1}}], {"n": [None, 1.0]}),
        ([{"statistics": {"time": 1, "nodes": 2, "seed": 3}}], {"statistic_seed": [3], "statistic_time": [1]}),
        ([{"tags": {"v1.2": "x", "n": 1}, "statistics": {"n": 2}}], {"n": [1], "v1.2": ["x"], "statistic_n": [2]}),
    ],
)
def test_statistics_and_tags_become_columns(tmp_path, runs, columns):
    rows = results(*runs)
    (tmp_path / "a.arrow").write_bytes(storage.encode(rows, layout=storage.layout_of(rows)))
    assert analysis.load_results(tmp_path).drop(*SCHEMA, "config", "solved").to_dict(as_series=False) == columns


@pytest.mark.parametrize("name", ["conflicts", "solved", "config", "status", "value", "revisions", "a.b"])
def test_any_statistic_is_a_metric(name):
    rows = results(
        {"statistics": {name: 30}},
        {"heuristic": "b", "statistics": {name: 10}},
        {"heuristic": "silent", "status": "TIMEOUT", "timeout": 5.0},
    )
    wins = analysis.table5(rows, metric=name, baselines=["a"]).data
    assert wins["wins", "compared"].rows() == [(1, 1), (1, 1), (0, 1), (0, 0), (0, 0), (0, 0)]
    assert analysis.per_instance(rows, metric=name).data.filter(metric=name)["value"].to_list() == [30, 10]
    ranking = analysis.ranking(rows.head(2), metric=name, baselines=["a"]).data
    assert ranking["metric_mean", "metric_ratio"].rows()[1:] == [(30, None), (10, pytest.approx(3))]


@pytest.mark.parametrize("table", [analysis.table5, analysis.ranking, analysis.per_instance, analysis.problems])
def test_a_misspelt_metric_is_refused(table):
    with pytest.raises(analysis.ResultsError, match="did you mean 'conflicts'"):
        table(results({"statistics": {"conflicts": 1}}), metric="conflict")


def test_parameters_of_a_command_name_it_and_are_no_versions():
    rows = results(*({"parameters": {"a.ordering": value}, "identity": value} for value in ("wdeg", "chs")))
    assert labelled(rows)["config"].to_list() == ["a(ordering=wdeg)", "a(ordering=chs)"]
    assert analysis.problems(rows) == []
