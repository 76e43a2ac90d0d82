"""Time and nodes, instance by instance: the paper's Tables 2, 3, 4 and 6."""

import polars as pl

from analysis._runs import METRICS, configs_of, labelled, medians, natural, time_metric
from analysis._table import Cell, Table, Tables, figure, setting


def per_instance(results: pl.DataFrame) -> Tables:
    """Medians over seeds. Where unsolved runs reach the median, the value is a lower bound and `timed_out` is true."""
    rows = labelled(results)
    metrics = [metric for metric in (time_metric(rows, "cpu_s"), "nodes") if rows[metric].is_not_null().any()] or [
        "cpu_s"
    ]
    data = pl.concat(medians(rows, metric).with_columns(metric=pl.lit(metric)) for metric in metrics)
    data = data.sort("restarts", pl.col("metric") == "nodes", "class", "instance", "config").select(
        *("instance", "class", "restarts", "config", "metric"),
        value="low",
        timed_out=pl.col("high").is_infinite(),
        best=pl.col("high").is_finite()
        & (pl.col("high") == pl.col("high").min().over("restarts", "metric", "instance")),
        failure="failure",
    )
    return Tables(data, [_lay_out(part) for part in data.partition_by("restarts", "metric")])


def _lay_out(data: pl.DataFrame) -> Table:
    metric, configs = data["metric"][0], configs_of(data)
    cells: dict[tuple[str, str], dict[str, Cell]] = {}
    for name, group, config, value, timed_out, best, failure in data[
        "instance", "class", "config", "value", "timed_out", "best", "failure"
    ].iter_rows():
        text = f"{value:,.0f}" if metric == "nodes" else figure(value)
        cells.setdefault((group, name), {})[config] = Cell(failure or ">" * timed_out + text, best, value)
    order = sorted(cells, key=lambda key: (key[0], natural(key[1])))
    rows = [
        [Cell(name), Cell(group), *(cells[group, name].get(config, Cell("-")) for config in configs)]
        for group, name in order
    ]
    return Table(
        f"Per instance: {METRICS[metric]}{'' if metric == 'nodes' else ' in seconds'}, {setting(data['restarts'][0])}",
        ["instance", "class", *configs],
        rows,
        notes=["Medians over seeds, with the best marked. > is a timeout, and - a missing run."],
        labels=2,
    )
