"""The tables by name. A new table is a function in a file of its own, and a line in `TABLES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from analysis._activity import activity, clusters
from analysis._effort import effect_of_l, strong_share
from analysis._per_instance import per_instance
from analysis._ranking import ranking
from analysis._table import Tables
from analysis._table5 import table5


@dataclass(frozen=True)
class Options:
    metric: str = "cpu_s"
    baselines: Sequence[str] | None = None
    tolerance: float = 0.0


TABLES: dict[str, Callable[[pl.DataFrame, Options], Tables]] = {
    "table5": lambda rows, o: table5(rows, metric=o.metric, baselines=o.baselines, tolerance=o.tolerance),
    "ranking": lambda rows, o: ranking(rows, metric=o.metric, baselines=o.baselines),
    "instances": lambda rows, _: per_instance(rows),
    "strong": lambda rows, _: strong_share(rows),
    "l": lambda rows, _: effect_of_l(rows),
    "activity": lambda traces, _: activity(traces),
    "clusters": lambda traces, _: clusters(traces),
}
FROM_TRACES = ("activity", "clusters")
# The paper's numbers for them.
NUMBERED = {"1": "clusters", "5": "table5", **dict.fromkeys("2346", "instances")}


def for_each_class(name: str, frame: pl.DataFrame, options: Options) -> Tables:
    data, shown = [], []
    for part in frame.sort("class", maintain_order=True).partition_by("class"):
        tables, group = TABLES[name](part, options), part["class"][0]
        data.append(tables.data.with_columns(pl.lit(group).alias("class")) if len(tables.data) else tables.data)
        shown += [replace(table, title=f"{table.title}, class {group or 'none'}") for table in tables.shown]
    return Tables(pl.concat(data, how="diagonal_relaxed"), shown)
