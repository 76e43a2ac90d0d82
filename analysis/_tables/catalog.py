"""The tables by name. A new table is a function in a file of its own, and a line in `TABLES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from analysis._render.table import Tables
from analysis._results.keys import has_values
from analysis._results.metrics import with_metric
from analysis._results.runs import labelled
from analysis._results.select import groups, has_metric, traces_of
from analysis._tables.activity import activity, clusters
from analysis._tables.effort import effect_of_l, strong_share
from analysis._tables.per_instance import per_instance
from analysis._tables.ranking import ranking
from analysis._tables.sweep import sweep, varying_keys
from analysis._tables.table5 import table5


@dataclass(frozen=True)
class Options:
    metric: str | None = None
    baselines: Sequence[str] | None = None
    tolerance: float = 0.0
    against: Sequence[str] | None = None  # the keys of sweeps; by default, the few numeric ones that vary


def _sweeps(results: pl.DataFrame, options: Options) -> Tables:
    rows = labelled(results)
    keys = varying_keys(rows) if options.against is None else options.against
    return _joined([sweep(rows, key, metric=options.metric) for key in keys if has_values(rows, key)])


TABLES: dict[str, Callable[[pl.DataFrame, Options], Tables]] = {
    "table5": lambda rows, o: table5(rows, metric=o.metric, baselines=o.baselines, tolerance=o.tolerance),
    "ranking": lambda rows, o: ranking(rows, metric=o.metric, baselines=o.baselines),
    "instances": lambda rows, o: per_instance(rows, metric=o.metric),
    "strong": lambda rows, _: strong_share(rows),
    "l": lambda rows, _: effect_of_l(rows),
    "sweep": _sweeps,
    "activity": lambda traces, _: activity(traces),
    "clusters": lambda traces, _: clusters(traces),
}
# The options that a table reads, but for the keys of sweeps.
_READS = {
    "table5": ("metric", "baselines", "tolerance"),
    "ranking": ("metric", "baselines"),
    "instances": ("metric",),
    "sweep": ("metric",),
}
FROM_TRACES = ("activity", "clusters")
# The paper's numbers for them.
NUMBERED = {"1": "clusters", "5": "table5", **dict.fromkeys("2346", "instances")}


def unread(name: str, options: Options) -> list[str]:
    """The options that are set, and change nothing in this table."""
    found = [option for option in _READS["table5"] if getattr(options, option) and option not in _READS.get(name, ())]
    compares_times = options.metric == "objective" and name in ("table5", "ranking")
    return found + ["metric"] * compares_times


def for_each_group(
    name: str, rows: pl.DataFrame, options: Options, by: Sequence[str], traces: pl.DataFrame | None = None
) -> Tables:
    """A table for each combination of some keys' values. With `traces`, it is made of those of each group's runs."""
    made, rows = [], with_metric(labelled(rows), options.metric)
    for group in groups(rows, by):
        if by and name in ("table5", "sweep") and not has_metric(group.rows, options.metric):
            continue
        frame = group.rows if traces is None else traces_of(traces, group.rows) if by else traces
        data, shown = TABLES[name](frame, options)
        for key, value in group.values.items() if len(data) else ():
            is_taken = key in data and key not in ("class", "restarts", "instance", "config", *(options.against or ()))
            data = data.with_columns(pl.lit(value).alias(f"by_{key}" if is_taken else key))
        made.append(Tables(data, [replace(table, title=table.title + group.title) for table in shown]))
    return _joined(made)


def for_each_class(name: str, frame: pl.DataFrame, options: Options) -> Tables:
    return for_each_group(name, frame, options, ["class"])


def _joined(made: list[Tables]) -> Tables:
    data = pl.concat([tables.data for tables in made], how="diagonal_relaxed") if made else pl.DataFrame()
    return Tables(data, [table for tables in made for table in tables.shown])
