"""Time limits: which runs ran out of time, and what runs would have been under a shorter limit."""

import polars as pl

from analysis._results.optima import held_to, with_directions
from analysis.schema import COUNTERS, UNSOLVED

_STATUS, _LIMIT = pl.col("status"), pl.col("timeout")
WHOLE_COST = pl.coalesce("whole_s", pl.col("cpu_s") + pl.sum_horizontal("load_s", "setup_s"))
WHOLE_COST_COLUMNS = ("whole_s", "cpu_s", "load_s", "setup_s")


def ran_out(cost: pl.Expr) -> pl.Expr:
    """A timeout, or an answer past its limit. Tables count it as unsolved, and a longer limit repeats it."""
    return ((_STATUS == "TIMEOUT") | (~_STATUS.is_in(UNSOLVED) & (cost > _LIMIT))).fill_null(False)


def at_longest_limit(runs: pl.DataFrame) -> pl.DataFrame:
    """Gives a run that is unsolved for another cause than time the longest limit that these runs had on its instance.

    Such a run is not made again when the limit is raised, and must not gain by that.
    """
    needs = ~pl.col("solved") & ((_STATUS != "TIMEOUT") | _LIMIT.is_null())
    if not runs.select(needs.any()).item():
        return runs
    longest = pl.coalesce(_LIMIT.max().over("instance"), _LIMIT.max(), pl.col("cpu_s").max())
    return runs.with_columns(timeout=pl.when(needs).then(longest).otherwise(_LIMIT))


def shared_limit(runs: pl.DataFrame, rival: str = "config") -> float | None:
    """The most time that a rival was ever given, if it timed out somewhere and another was given more.

    Were it to hold only where that rival timed out, only the other would keep its slow answers.
    """
    rivals = runs.group_by(rival).agg(_LIMIT.max(), timed_out=(_STATUS == "TIMEOUT").any())
    shortest: float | None = rivals.select(_LIMIT.filter(pl.col("timed_out") & (_LIMIT.max() > _LIMIT)).min()).item()
    return shortest


def at_common_limit(runs: pl.DataFrame) -> pl.DataFrame:
    """A run that timed out might have answered under a longer limit, so its limit holds for all on that instance.

    Adds that limit as `common` to runs that have `solved` and the `time` that is compared.
    """
    common = pl.col("common")
    runs = runs.with_columns(common=pl.when(_STATUS == "TIMEOUT").then(_LIMIT).min().over("instance"))
    is_late = ((common < _LIMIT).fill_null(True) & (pl.col("time") > common)).fill_null(False)
    return held_to(runs, common).with_columns(solved=pl.col("solved") & ~is_late)


def shortened(rows: pl.DataFrame, limit: float) -> pl.DataFrame:
    """The rows as they would have been under this limit. Those that had a shorter one keep it.

    How far a run had got by then is not known, so one that is cut loses its counters. It keeps the bound that it had.
    """
    time, had_longer = pl.col("cpu_s"), (limit < _LIMIT).fill_null(True)
    # A wrong answer stays an error, since nothing that its run reported can be trusted.
    is_cut = had_longer & (_STATUS != "ERROR").fill_null(True) & ((time > limit) | (_STATUS == "TIMEOUT"))
    is_cut, saved = is_cut.fill_null(False), (time - limit).clip(0)
    objective = pl.lit(
        held_to(rows.with_columns(timeout=pl.when(is_cut).then(float("inf"))), pl.lit(limit))["objective"]
    )
    is_changed = is_cut | objective.ne_missing(pl.col("objective"))
    is_same_solution = objective == pl.col("objective")
    checked = pl.when(is_same_solution).then("checked").when(objective.is_not_null()).then(False)
    cut = {
        "status": pl.lit("TIMEOUT"),
        "cpu_s": pl.lit(limit, pl.Float64),
        "whole_s": pl.col("whole_s") - saved,
        "wall_s": (pl.col("wall_s") - saved).clip(0),
        "checked": checked,
        **dict.fromkeys((*COUNTERS, "statistics", "error"), pl.lit(None)),
    }
    return rows.with_columns(
        *(pl.when(is_cut).then(value).otherwise(name).alias(name) for name, value in cut.items()),
        objective=objective,
        direction=pl.when(is_changed)
        .then(pl.coalesce("direction", with_directions(rows)["direction"]))
        .otherwise("direction"),
        timeout=pl.when(had_longer).then(pl.lit(limit, pl.Float64)).otherwise(_LIMIT),
    )
