"""Which stored rows a plan has replaced: those of a name that now stands for something else."""

from collections.abc import Callable, Sequence
from typing import Any

import polars as pl

from analysis.schema import CONFIGURATION, SEARCH
from analysis.tables import search_name
from harness._store import editions
from harness._suite.identities import VERSION_LENGTH
from harness._suite.plan import Plan

COLUMNS = [*CONFIGURATION, "restarts"]


def changed_name(rows: pl.DataFrame, plan: Plan) -> pl.Series:
    """For each row, the instance, preset, command or search that has changed since it was run, or null.

    Parameters are no part of a search's name, since an edit to a plug-in may rename them or change their defaults.
    A file that a command's parameter names bears on the rows of that value alone.
    """
    renewed = pl.col("instance").is_in(plan.labels["instance"].implode())
    names = rows.select(
        pl.when(renewed & ~pl.col("key").is_in(plan.labels["key"].implode()))
        .then("instance")
        .when("is_outdated")
        .then(pl.lit(editions.NAME))
    ).to_series()
    presets, versioned = (plan.runs.filter(pl.col(name).is_not_null()) for name in ("preset", "identity"))
    names = names.fill_null(_redefined(rows, presets, ["preset"], COLUMNS, lambda row: row["preset"]))
    own, commands = versioned.filter(~pl.col("external")), versioned.filter("external")
    names = names.fill_null(_redefined(rows, own, SEARCH, ["identity"], search_name))
    if commands.is_empty():
        return names
    version = pl.col("identity").str.head(VERSION_LENGTH)
    return names.fill_null(
        _redefined(rows.with_columns(version), commands.with_columns(version), SEARCH, ["identity"], search_name)
    ).fill_null(_redefined(rows, commands, [*SEARCH, "parameters"], ["identity"], search_name))


def _redefined(
    rows: pl.DataFrame,
    planned: pl.DataFrame,
    name: Sequence[str],
    meaning: Sequence[str],
    spelled: Callable[[dict[str, Any]], str],
) -> pl.Series:
    """`name` and `meaning` are columns. Gives the name of each row whose name is planned, but not with its meaning."""
    if planned.is_empty():
        return pl.repeat(None, len(rows), dtype=pl.String, eager=True)
    columns = list(dict.fromkeys([*name, *meaning]))
    stored, planned = rows.select(columns), planned.select(columns).unique()
    old = (
        stored.unique()
        .join(planned, on=name, how="semi", nulls_equal=True)
        .join(planned, on=columns, how="anti", nulls_equal=True)
    )
    old = old.with_columns(changed=pl.Series(list(map(spelled, old.to_dicts())), dtype=pl.String))
    return stored.join(old, on=columns, how="left", nulls_equal=True, maintain_order="left")["changed"]
