"""Every run that did not solve its instance, with the cause and the command that makes it again."""

import shlex
from typing import Any

import polars as pl

from analysis._render.table import Cell, Table, Tables
from analysis._results.optima import BOUND, written
from analysis._results.runs import FAILED, labelled, time_metric, with_verdicts
from analysis.schema import FAILURES, one_row_per_run


def unsolved(results: pl.DataFrame, *, metric: str | None = None, campaigns: pl.DataFrame | None = None) -> Tables:
    """Failures come first. `campaigns` has the `folder` of each `run_id` that can be replayed."""
    rows = one_row_per_run(labelled(results))
    time = time_metric(rows, metric)
    runs = with_verdicts(rows.with_columns(claimed="status"), time).filter(~pl.col("solved"))
    if campaigns is None:
        runs = runs.with_columns(folder=pl.when(pl.col("run_id").is_not_null()).then(pl.lit("")))
    else:
        runs = runs.join(campaigns.unique("run_id", keep="first"), on="run_id", how="left")
    runs = runs.with_columns(objective=BOUND).sort(~FAILED, "instance", "config", "restarts", "seed")
    told = runs.select("status", "claimed", "error", "timeout", "objective", "exact_objective", "direction").to_dicts()
    data = runs.select(
        *("instance", "class", "config", "restarts", "seed", "status"),
        cause=pl.Series([_cause(run, time) for run in told], dtype=pl.String),
        replay=pl.Series([_replay(*run) for run in runs["run_id", "folder"].rows()], dtype=pl.String),
    )
    columns = {"instance": "instance", "config": "configuration"} | {
        name: name
        for name in ("restarts", "seed", "status", "cause", "replay")
        if (rows[name].n_unique() > 1 if name == "restarts" else data[name].is_not_null().any())
    }
    lines = data.select(pl.col(*columns).cast(pl.String).fill_null("-")).rows()
    table = Table("Unsolved runs", list(columns.values()), [list(map(Cell, line)) for line in lines])
    table.labels = len(columns)
    return Tables(data, [table] * bool(lines))


def _cause(run: dict[str, Any], time: str) -> str:
    if run["status"] in FAILURES:
        return str(run["error"] or "no cause given") if run["claimed"] in FAILURES else "its answer is refuted"
    limit = "its limit" if run["timeout"] is None else f"its limit of {run['timeout']:g} s"
    if run["objective"] is not None:
        return f"no proof within {limit}; its bound is {written(run['objective'], run['exact_objective'])}"
    if run["status"] == "TIMEOUT":
        return f"it reached {limit}" if run["claimed"] == "TIMEOUT" else f"it answered {run['claimed']} after {limit}"
    return f"no proof within {limit}" if run["direction"] and run["status"] == "SAT" else f"it has no {time}"


def _replay(run_id: str | None, folder: str | None) -> str | None:
    return (
        None
        if run_id is None or folder is None
        else shlex.join(["harness", "replay", run_id, *[folder] * bool(folder)])
    )
