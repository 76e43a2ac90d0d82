"""What runs can be compared by: a time, a column of the schema, or any statistic that a solver reported."""

from difflib import get_close_matches

import polars as pl

from analysis._errors import ResultsError
from analysis._files.reported import statistics_of
from analysis._files.spread import statistic_columns
from analysis.schema import COUNTERS, SPREAD

METRICS = {
    "cpu_s": "CPU time of the search",
    "nodes": "nodes",
    "whole_s": "CPU time of the whole run",
    "wall_s": "wall time",
    "revisions": "revisions",
    "strong_revisions": "strong revisions",
    "wipeouts": "wipe-outs",
    "restart_count": "restarts",
    "peak_memory_mb": "peak memory in MB",
    "objective": "objective",
}
TIMES = ("cpu_s", "whole_s", "wall_s")  # what the time limit bounds
ON_THE_WALL = (pl.col("clock") == "wall").fill_null(False)
LIMITED = pl.when(ON_THE_WALL).then("wall_s").otherwise("cpu_s")  # the time that `timeout` is a limit on
ENDLESS = 1e300  # the median of two infinities would not be a number
METRIC_PREFIX = "metric:"
_PREFIX = SPREAD["statistics"]


def metric_title(metric: str, rows: pl.DataFrame | None = None) -> str:
    """Only the built-in solver's rows tell the search from the rest of a run."""
    is_ours = pl.col("run_id").is_not_null() & ~pl.col("external")
    if metric == "cpu_s" and rows is not None and not rows.select(is_ours.any()).item():
        return "CPU time"
    return METRICS.get(metric, metric)


def metric_column(metric: str) -> str:
    """The column in which `with_metric` puts it. A statistic may have any name, also one that is in use."""
    return metric if metric in METRICS else METRIC_PREFIX + metric


def with_metric(rows: pl.DataFrame, metric: str | None) -> pl.DataFrame:
    """A statistic goes by its plain name, or by that of its column. One named like a counter fills that counter."""
    if metric is None or (metric in METRICS and metric not in COUNTERS):
        return rows
    keys = list(dict.fromkeys([metric, metric.removeprefix(_PREFIX)]))
    found = statistics_of(rows, keys)
    values = next((found[key] for key in keys if key in found), None)
    if metric in COUNTERS:
        return rows if values is None else rows.with_columns(rows[metric].fill_null(values))
    if values is None and metric_column(metric) in rows:  # a part of results that have it elsewhere
        return rows
    if values is None:
        raise ResultsError(_unknown(rows, metric))
    return rows.with_columns(values.alias(metric_column(metric)))


def _unknown(rows: pl.DataFrame, metric: str) -> str:
    choices = [*METRICS, *(series.name for series in statistic_columns(rows))]
    close = get_close_matches(metric.lower(), choices, 1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return f"unknown metric {metric!r}{hint}; in these results the choices are {', '.join(choices)}"
