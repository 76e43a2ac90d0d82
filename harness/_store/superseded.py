"""Which stored rows a plan has replaced: those of a name that now stands for something else."""

from collections.abc import Iterator

import polars as pl

from analysis._schema import CONFIGURATION
from harness._suite.plan import Plan

COLUMNS = [*CONFIGURATION, "restarts"]


def changed_name(rows: pl.DataFrame, plan: Plan) -> pl.Series:
    """For each row, the instance, command or preset that has changed since it was run, or null."""
    renewed = pl.col("instance").is_in(plan.labels["instance"].implode())
    names = rows.select(
        pl.when(renewed & ~pl.col("key").is_in(plan.labels["key"].implode())).then("instance")
    ).to_series()
    for name, meaning in _definitions():
        stored = rows.select(meaning).with_columns(name=rows.select(name).to_series())
        if stored["name"].null_count() == len(stored):
            continue
        planned = plan.runs.select(*meaning, name=name).drop_nulls("name").unique().with_columns(is_planned=True)
        matched = stored.join(planned, on=stored.columns, how="left", nulls_equal=True, maintain_order="left")
        is_old = pl.col("name").is_in(planned["name"].implode()) & pl.col("is_planned").is_null()
        names = names.fill_null(matched.select(pl.when(is_old).then("name")).to_series())
    return names


def _definitions() -> Iterator[tuple[pl.Expr, list[str]]]:
    """A kind of name, and the columns that say what it stands for."""
    yield pl.col("preset"), COLUMNS
    yield pl.when(pl.col("identity").is_not_null()).then("heuristic"), ["identity"]
