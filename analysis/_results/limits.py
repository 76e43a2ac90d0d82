"""Time limits: which runs ran out of time, and what runs would have been under a shorter limit."""

import polars as pl

from analysis._results.metrics import LIMITED, ON_THE_WALL
from analysis._results.optima import IS_OPTIMISATION, held_to, with_directions
from analysis.schema import COUNTERS, UNSOLVED

_STATUS, _LIMIT = pl.col("status"), pl.col("timeout")
WHOLE_COST = pl.coalesce("whole_s", pl.col("cpu_s") + pl.sum_horizontal("load_s", "setup_s"))
SPENT = pl.when(ON_THE_WALL).then("wall_s").otherwise(WHOLE_COST)  # what a limit holds for beside other solvers
SPENT_COLUMNS = ("whole_s", "cpu_s", "load_s", "setup_s", "wall_s", "clock")
_NEARLY = 0.9
# An optimiser that keeps to the limit by its own clock ends with its best solution, and may do so early.
_TIMED_OUT = (_STATUS == "TIMEOUT") | ((_STATUS == "SAT") & IS_OPTIMISATION)


def ran_out(cost: pl.Expr) -> pl.Expr:
    """A timeout, or an answer past its limit. Tables count it as unsolved, and a longer limit repeats it."""
    return (_TIMED_OUT | (~_STATUS.is_in(UNSOLVED) & (cost > _LIMIT))).fill_null(False)


def at_longest_limit(runs: pl.DataFrame) -> pl.DataFrame:
    """Gives a run that is unsolved for another cause than time the longest limit that these runs had on its instance.

    Such a run is not made again when the limit is raised, and must not gain by that.
    """
    needs = ~pl.col("solved") & (~_TIMED_OUT | _LIMIT.is_null())
    if not runs.select(needs.any()).item():
        return runs
    longest = pl.coalesce(_LIMIT.max().over("instance"), _LIMIT.max(), LIMITED.max())
    return runs.with_columns(timeout=pl.when(needs).then(longest).otherwise(_LIMIT))


def on_the_wall(runs: pl.DataFrame) -> pl.DataFrame:
    """A solver with several threads uses up its CPU time early, so on the wall clock it had a shorter limit."""
    share = pl.col("wall_s") / pl.col("cpu_s")
    is_early = ~ON_THE_WALL & _TIMED_OUT & (share < _NEARLY) & (pl.col("wall_s") < _LIMIT)
    return runs.with_columns(timeout=pl.when(is_early).then(_LIMIT * share).otherwise(_LIMIT))


def shared_limit(runs: pl.DataFrame, rival: str = "config") -> float | None:
    """The shortest limit at which a rival timed out, and which it had on an instance where some run had longer.

    It must hold on every instance. Were it to hold only where that rival timed out, the outcome would choose the limit:
    the others would keep their slow answers, and pay more for their timeouts.
    """
    if runs["timeout"].n_unique() == 1:
        return None
    is_short = pl.coalesce(_LIMIT, LIMITED).max().over("instance") > _LIMIT
    limits = runs.select(rival, _LIMIT, is_short=is_short, timed_out=_TIMED_OUT).group_by(rival, _LIMIT)
    reached = limits.agg(pl.col("is_short", "timed_out").any()).filter("is_short", "timed_out")
    shortest: float | None = reached.select(_LIMIT.min()).item()
    return shortest


def shortened(rows: pl.DataFrame, limit: float) -> pl.DataFrame:
    """The rows as they would have been under this limit. Those that had a shorter one keep it.

    How far a run had got by then is not known, so one that is cut loses its counters. It keeps the bound that it had.
    """
    time, had_longer = LIMITED, (limit < _LIMIT).fill_null(True)
    # A wrong answer stays an error, since nothing that its run reported can be trusted.
    is_cut = had_longer & (_STATUS != "ERROR").fill_null(True) & ((time > limit) | (_STATUS == "TIMEOUT"))
    is_cut, saved, share = is_cut.fill_null(False), (time - limit).clip(0), limit / time.clip(limit)
    held = held_to(rows.with_columns(timeout=pl.when(is_cut).then(float("inf"))), pl.lit(limit))
    objective = pl.lit(held["objective"])
    is_changed = is_cut | objective.ne_missing(pl.col("objective"))
    is_same_solution = objective == pl.col("objective")
    checked = pl.when(is_same_solution).then("checked").when(objective.is_not_null()).then(False)
    cut = {
        "status": pl.lit("TIMEOUT"),
        "cpu_s": pl.when(ON_THE_WALL).then(pl.col("cpu_s") * share).otherwise(limit),
        "whole_s": pl.when(ON_THE_WALL).then(pl.col("whole_s") * share).otherwise(pl.col("whole_s") - saved),
        "wall_s": pl.max_horizontal(pl.col("wall_s") - saved, pl.col("wall_s") * share),  # the second, with threads
        "checked": checked,
        **dict.fromkeys((*COUNTERS, "statistics", "error"), pl.lit(None)),
    }
    return rows.with_columns(
        *(pl.when(is_cut).then(value).otherwise(name).alias(name) for name, value in cut.items()),
        objective=objective,
        bounds=held["bounds"],
        exact_objective=pl.when(is_same_solution).then("exact_objective"),
        direction=pl.when(is_changed)
        .then(pl.coalesce("direction", with_directions(rows)["direction"]))
        .otherwise("direction"),
        timeout=pl.when(had_longer).then(pl.lit(limit, pl.Float64)).otherwise(_LIMIT),
    )
