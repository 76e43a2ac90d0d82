"""Any metric, and the share of instances that are satisfiable, against any key."""

from typing import Any, NamedTuple

import polars as pl

from analysis._render.table import Cell, Table, Tables, figure
from analysis._results.keys import BOUNDS, Key, check_key, in_order, key_of, keys_of, spelled
from analysis._results.metrics import ENDLESS, TIMES, metric_title
from analysis._results.names import names_of
from analysis._results.runs import effective_metric, labelled, medians, setting, usable
from analysis._words import counted
from analysis.schema import CONFIGURATION, SCHEMA, packed, unpacked


class Sweep(NamedTuple):
    """For one restart setting."""

    key: str
    metric: str
    restarts: bool | None  # None where that is the key
    points: pl.DataFrame  # for each `x` and `config`, in order
    shares: pl.DataFrame  # for each `x`, in order
    notes: list[str]
    measure: str = ""
    setting: str = ""

    @property
    def title(self) -> str:
        return f"Sweep: {self.measure} against {self.key}{self.setting}"


def sweep(results: pl.DataFrame, against: str, *, metric: str | None = None) -> Tables:
    """Medians over seeds and then over instances. Where `timed_out` is true, `value` is a lower bound.

    `satisfiable` is the share among the instances that some run decided.
    """
    parts = sweeps_against(results, against, metric)
    frames = [
        part.points.join(part.shares.drop("instances"), on="x", maintain_order="left").select(
            "x", pl.lit(part.restarts).alias("restarts"), "config", pl.lit(part.metric).alias("metric"),
            "value", "timed_out", "instances", "solved", "satisfiable", "undecided",
        )
        for part in parts
    ]  # fmt: skip
    if not frames:
        return Tables(pl.DataFrame(), [])
    # Each key and each group names its lines anew, and frames with different enums cannot be stacked.
    data = pl.concat(frames).cast({"config": pl.String}).drop(["restarts"] * (against == "restarts"))
    column = f"against_{against}" if against in data.columns[1:] else against
    return Tables(data.rename({"x": column}), [_lay_out(part) for part in parts])


def sweeps_against(results: pl.DataFrame, against: str, metric: str | None) -> list[Sweep]:
    rows = labelled(_own_column_as_tag(results, against))
    check_key(rows, against)
    key = key_of(rows, against)
    rows = rows.select(*SCHEMA, "config", x=key.values)
    metric, lines = effective_metric(rows, metric), _lines(rows, key)
    # Each point stands in for a configuration, so that medians over seeds never mix two values of the key.
    points = rows.select("config", "x").unique().join(lines, on="config", how="left")
    points = points.with_columns(point=pl.struct("line", "x").rank("dense").cast(pl.String))
    points = points.with_columns(pl.col("point").cast(pl.Enum(points["point"].unique())))
    apart = rows.join(points, on=["config", "x"], nulls_equal=True).with_columns(config="point")
    costs = (
        medians(apart.drop("x", "line", "point"), metric)
        .join(points.select("point", "line", "x").unique().drop_nulls(), left_on="config", right_on="point")
        .select("restarts", "instance", "x", "low", "high", config="line")
    )
    verdicts, notes = _verdicts(rows.drop("x")), _left_out(rows, key) + _pooled(rows, key)
    measure = metric_title(metric, rows) + " in seconds" * (metric in TIMES)
    if against == "restarts":
        return [_summed_up(costs, key, metric, None, verdicts, notes)._replace(measure=measure)] if len(costs) else []
    return [
        _summed_up(part, key, metric, restarts, verdicts, notes)._replace(
            measure=measure, setting=setting(restarts, rows)
        )
        for (restarts,), part in costs.sort("restarts").partition_by("restarts", as_dict=True).items()
    ]


def _own_column_as_tag(results: pl.DataFrame, name: str) -> pl.DataFrame:
    """A column that was added in a notebook serves as a key too."""
    if name not in results or name in SCHEMA or name == "config" or name in keys_of(labelled(results)):
        return results
    tags = [None if value is None else packed({name: value}) for value in results[name]]
    return results.with_columns(tags=pl.Series(tags, dtype=pl.String))


def _lines(rows: pl.DataFrame, key: Key) -> pl.DataFrame:
    """The `line` of each `config`. Those that differ only in the key share one, which is named without it."""
    known = rows.drop_nulls("x").unique("config").sort("config").select("config", "x", *CONFIGURATION)
    if not key.is_parameter:
        return known.select("config", line="config")
    blanked = [key.source] if key.source in CONFIGURATION and not key.entries else []
    moving = [  # the suite's `l` sets all three bounds at once
        pl.when(~(pl.col(bound) == pl.col("x")).all().over("heuristic")).then(bound)
        for bound in (BOUNDS if key.source in ("l", *BOUNDS) else ())
    ]
    known = known.with_columns(moving).with_columns(pl.lit(None, SCHEMA[name]).alias(name) for name in blanked)
    if key.entries:
        rest = [{k: v for k, v in unpacked(text).items() if k not in key.entries} for text in known[key.source]]
        known = known.with_columns(pl.Series(key.source, map(packed, rest), pl.String))
    family = [name for name in CONFIGURATION if name not in ("preset", "identity")]
    for name in ("preset", "identity"):  # they keep lines apart only where a value would otherwise come twice
        tells_apart = (pl.col(name).n_unique().over(*family, "x") > 1).any().over(family)
        known = known.with_columns(pl.when(tells_apart | (pl.col(name).n_unique().over(family) == 1)).then(name))
    distinct = known.select(*CONFIGURATION).unique(maintain_order=True)
    names = names_of(distinct.to_dicts(), set(rows["heuristic"].filter(rows["external"])))
    distinct = distinct.with_columns(line=pl.Series(names, dtype=pl.Enum(list(dict.fromkeys(names)))))
    return known.join(distinct, on=list(CONFIGURATION), nulls_equal=True).select("config", "line")


def _verdicts(rows: pl.DataFrame) -> pl.DataFrame:
    """Whether each instance is satisfiable, by any run's answer; null without one, or where answers disagree."""
    status = pl.col("status")
    has_solution = (
        status.is_in(["SAT", "OPTIMUM"]) | ((status == "TIMEOUT") & pl.col("objective").is_not_null())
    ).any()
    verdict = pl.when(has_solution != (status == "UNSAT").any()).then(has_solution)
    return usable(rows, "nodes").group_by("instance").agg(satisfiable=verdict)


def _left_out(rows: pl.DataFrame, key: Key) -> list[str]:
    lacking = rows.filter(pl.col("x").is_null())
    if lacking.is_empty():
        return []
    column, noun = ("config", "configuration") if key.is_parameter else ("instance", "instance")
    return [f"Left out for having no {key.name}: {counted(lacking[column].n_unique(), noun)}."]


def _pooled(rows: pl.DataFrame, key: Key) -> list[str]:
    tagged = rows.drop_nulls("x").unique(["tags", "x"])
    mixed = [
        name
        for name, tag in keys_of(rows, ["tags"]).items()
        if not name.endswith("seed") and tagged.group_by("x").agg(n=tag.values.n_unique() > 1)["n"].any()
    ]
    return [f"A median mixes instances that differ in {', '.join(mixed)}."] if mixed and key.source == "tags" else []


def _summed_up(
    costs: pl.DataFrame, key: Key, metric: str, restarts: bool | None, verdicts: pl.DataFrame, notes: list[str]
) -> Sweep:
    if key.is_parameter or key.source in ("seed", "restarts"):
        everywhere = pl.len().over("config", "instance") == pl.col("x").n_unique().over("config")
        costs, before = costs.with_columns(common=everywhere), len(costs)
        costs = costs.filter(pl.col("common") | ~pl.col("common").any().over("config"))
        if len(costs) < before:
            notes = [*notes, f"Each configuration counts only the instances that it ran at every {key.name}."]
    places = pl.DataFrame({"x": pl.Series(in_order(costs["x"]), dtype=costs["x"].dtype)})
    low, high = pl.col("low").median(), pl.col("high").clip(upper_bound=ENDLESS).median()
    points = costs.group_by("x", "config").agg(
        value=low, timed_out=high > low, instances=pl.len(), solved=pl.col("high").is_finite().sum()
    )
    shares = (
        costs.unique(["x", "instance"])
        .join(verdicts, on="instance", how="left")
        .group_by("x")
        .agg(pl.col("satisfiable").mean(), undecided=pl.col("satisfiable").null_count(), instances=pl.len())
    )
    if points.join(shares, on="x").select((pl.col("instances") < pl.col("instances_right")).any()).item():
        notes = [*notes, "Not every configuration has a value on every instance; the CSV has the numbers."]
    points, shares = (places.join(one, on="x", maintain_order="left_right") for one in (points.sort("config"), shares))
    return Sweep(key.name, metric, restarts, points, shares, notes)


def _lay_out(part: Sweep) -> Table:
    def number(value: float) -> str:
        return f"{value:,.0f}" if value % 1 == 0 and part.metric not in TIMES else figure(value)

    configs = part.points["config"].unique().sort().to_list()
    cells: dict[tuple[Any, str], Cell] = {
        (x, config): Cell(">" * timed_out + number(value), value=value)
        for x, config, value, timed_out in part.points["x", "config", "value", "timed_out"].drop_nulls().iter_rows()
    }
    rows = [
        [
            Cell(spelled(x), value=x if part.shares["x"].dtype.is_numeric() else None),
            Cell(f"{instances:,}", value=instances),
            Cell("-" if share is None else f"{share:.0%}", value=share),
            Cell(f"{undecided:,}", value=undecided),
            *(cells.get((x, config), Cell("-")) for config in configs),
        ]
        for x, share, undecided, instances in part.shares.iter_rows()
    ]
    note = (
        "Medians over seeds and then over instances; > is a lower bound, because of unsolved runs. "
        "Satisfiable is the share among the instances that some run decided."
    )
    columns = [part.key, "instances", "satisfiable", "undecided", *configs]
    return Table(part.title, columns, rows, notes=[note, *part.notes])
