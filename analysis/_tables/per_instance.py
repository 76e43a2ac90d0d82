"""Time, nodes and objectives, instance by instance: the paper's Tables 2, 3, 4 and 6."""

import re

import polars as pl

from analysis._render.table import Cell, Table, Tables, figure
from analysis._results.metrics import TIMES, metric_column, metric_title, with_metric
from analysis._results.optima import IS_OPTIMISATION, best_bounds, written
from analysis._results.runs import configs_of, labelled, medians, setting, time_metric, usable
from analysis._tables.omissions import left_out
from analysis._words import natural

_KEYS = ("restarts", "config", "instance")
_SIGNS = {
    "^>": "> is a timeout",
    "opt$": "opt is a proved optimum",
    "^none$": "none is a run without a bound",
    "^-$": "- is a missing run",
}


def per_instance(results: pl.DataFrame, *, metric: str | None = None) -> Tables:
    """Medians over seeds. Where unsolved runs reach the median, the value is only a bound and `timed_out` is true.

    A metric other than a time takes the place of the nodes. Optimisation instances also get their objectives.
    """
    rows = labelled(results)
    count = "nodes" if metric is None or metric in (*TIMES, "objective") else metric
    time, known = time_metric(rows, metric), with_metric(rows, count)
    metrics = [name for name in (time, count) if known[metric_column(name)].is_not_null().any()] or ["cpu_s"]
    parts = [_costs(rows, name) for name in metrics]
    if has_objectives := rows.select(IS_OPTIMISATION.any()).item():
        parts.append(_objectives(rows, time))
    data = pl.concat((part.sort("class", "instance", "config") for part in parts), how="diagonal")
    data = data.sort("restarts", maintain_order=True)
    shown = [
        _lay_out_objectives(part)
        if part["metric"][0] == "objective"
        else _lay_out(part, metric_title(part["metric"][0], rows))
        for part in data.partition_by("restarts", "metric")
    ]
    for table, part in zip(shown, data.partition_by("restarts", "metric"), strict=True):
        table.title += setting(part["restarts"][0], rows)
        table.notes = [_legend(table, rows), *table.notes]
        table.notes += left_out(rows.filter(restarts=part["restarts"][0]), part, metric_title(part["metric"][0]))
    columns = ["instance", "class", "restarts", "config", "metric", "value", "timed_out", "best", "failure"]
    return Tables(data.select(*columns, *["direction"] * has_objectives), shown)


def _legend(table: Table, rows: pl.DataFrame) -> str:
    """Of the signs that it has."""
    texts = "\n".join({cell.text for row in table.rows for cell in row[table.labels :]})
    meanings = [meaning for pattern, meaning in _SIGNS.items() if re.search(pattern, texts, re.MULTILINE)]
    opening = "Medians over seeds, with the best marked" if rows["seed"].n_unique() > 1 else "The best is marked"
    is_uneven: bool = rows.select((pl.col("timeout").n_unique().over("instance") > 1).any()).item()
    return "; ".join([opening, *meanings]) + "." + " Time limits differ, and each run is shown at its own." * is_uneven


def _costs(rows: pl.DataFrame, metric: str) -> pl.DataFrame:
    high = pl.col("high")
    return medians(rows, metric).select(
        *(*_KEYS, "class", "failure"),
        metric=pl.lit(metric),
        value="low",
        timed_out=high.is_infinite(),
        best=high.is_finite() & (high == high.min().over("restarts", "instance")),
    )


def _objectives(rows: pl.DataFrame, time: str) -> pl.DataFrame:
    runs = usable(rows, time)
    bounds = best_bounds(runs).select(*_KEYS, "direction", "exact_objective", value="objective", best="best_bound")
    bounds = bounds.join(runs.group_by(_KEYS).agg(unsat=(pl.col("status") == "UNSAT").any()), on=_KEYS)
    proofs = _costs(rows, time).drop("value", "best").with_columns(metric=pl.lit("objective"))
    return proofs.join(bounds, on=_KEYS)


def _lay_out_objectives(data: pl.DataFrame) -> Table:
    configs = configs_of(data)
    cells: dict[tuple[str, str, str], dict[str, Cell]] = {}
    for row in data.iter_rows(named=True):
        if row["value"] is None:
            text = row["failure"] or ("none" if row["timed_out"] else "UNSAT" if row["unsat"] else "opt")
        else:
            text = written(row["value"], row["exact_objective"]) + ("" if row["timed_out"] else " opt")
        place = row["instance"], row["class"], row["direction"]
        cells.setdefault(place, {})[row["config"]] = Cell(text, row["best"], row["value"])
    rows = [
        [*map(Cell, place), *(cells[place].get(config, Cell("-")) for config in configs)]
        for place in sorted(cells, key=lambda place: (place[1], natural(place[0])))
    ]
    notes = ["In the other tables, a run that proved no optimum appears as a timeout."]
    return Table("Per instance: objective", ["instance", "class", "direction", *configs], rows, notes=notes, labels=3)


def _lay_out(data: pl.DataFrame, title: str) -> Table:
    metric, configs = data["metric"][0], configs_of(data)
    are_counts = metric not in TIMES and (data["value"] % 0.5 == 0).all()  # a median may lie halfway
    cells: dict[tuple[str, str], dict[str, Cell]] = {}
    for name, group, config, value, timed_out, best, failure in data[
        "instance", "class", "config", "value", "timed_out", "best", "failure"
    ].iter_rows():
        text = f"{value:,.0f}" if are_counts else figure(value)
        cells.setdefault((group, name), {})[config] = Cell(failure or ">" * timed_out + text, best, value)
    order = sorted(cells, key=lambda key: (key[0], natural(key[1])))
    rows = [
        [Cell(name), Cell(group), *(cells[group, name].get(config, Cell("-")) for config in configs)]
        for group, name in order
    ]
    return Table(
        f"Per instance: {title}{' in seconds' * (metric in TIMES)}",
        ["instance", "class", *configs],
        rows,
        labels=2,
    )
