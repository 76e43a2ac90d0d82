"""The pairwise score of the MiniZinc Challenge, by its complete procedure, on medians over seeds."""

from typing import NamedTuple

import polars as pl

from analysis._results.metrics import ENDLESS
from analysis._results.optima import is_better


class Outcome(NamedTuple):
    solved: pl.Expr
    time: pl.Expr
    cost: pl.Expr  # the bound, such that lower is better; endless without one


def points(own: Outcome, rival: Outcome) -> pl.Expr:
    """1 for the better answer, and 0 for the worse or for none. Equal answers share the point by their times.

    An unsolved run counts at its limit, so equal bounds get half each.
    """
    total = own.time + rival.time
    by_time = pl.when(total > 0).then(rival.time / total).otherwise(0.5)
    by_bound = (
        pl.when((own.cost > ENDLESS / 4) | is_better(rival.cost, own.cost))
        .then(0.0)
        .when(is_better(own.cost, rival.cost))
        .then(1.0)
        .otherwise(0.5)
    )
    return (
        pl.when(own.solved & rival.solved)
        .then(by_time)
        .when(own.solved | rival.solved)
        .then(own.solved.cast(pl.Float64))
        .otherwise(by_bound)
    )


def pairwise_scores(outcomes: pl.DataFrame) -> pl.Series:
    """For each row's `config` on its `instance`, the points against all the others."""
    outcomes = outcomes.select("config", "instance", *Outcome._fields)
    own, rival = (Outcome(*(pl.col(name + suffix) for name in Outcome._fields)) for suffix in ("", "_right"))
    won = pl.when(pl.col("config") != pl.col("config_right")).then(points(own, rival)).otherwise(0)
    total = pl.zeros(len(outcomes), eager=True)
    for other in outcomes.partition_by("config"):
        total += outcomes.join(other, on="instance", how="left", maintain_order="left").select(won).to_series()
    return total
