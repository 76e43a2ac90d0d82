"""What a ranking is ordered by: instances solved and PAR2, and in optimisation the bounds and their history."""

from typing import Any

import polars as pl

from analysis._render.table import figure
from analysis._results.anytime import gaps_by_instance
from analysis._results.duels import pairwise_scores
from analysis._results.metrics import ENDLESS
from analysis._results.optima import IS_OPTIMISATION, best_bounds, cost_in

VIRTUAL_BEST = "virtual best"
# In the order in which they decide.
CRITERIA = {
    "solved": "instances solved",
    "optima": "optima proved",
    "best_bounds": "best bounds",
    "gap": "mean gap",
    "par2": "PAR2",
    "score": "pairwise score",
    "primal_integral": "primal integral",
}
_COUNTS = ("solved", "optima", "best_bounds")
_DIGITS = 12  # so that equal scores tie however they were summed


def by_instance(runs: pl.DataFrame) -> pl.DataFrame:
    """Each configuration's scores on each instance, from their `entries` under equal limits."""
    keys, solved, time = ["config", "instance"], pl.col("solved"), pl.col("time")
    limit, status = pl.coalesce("timeout", time), pl.col("status")
    scores = (
        runs.with_columns(
            *(pl.when(solved).then(time).otherwise(k * limit).alias(f"par{k}") for k in (2, 10)),
            time=pl.when(solved).then(time).otherwise(ENDLESS),
            has_optimum=IS_OPTIMISATION & ((status == "OPTIMUM") | ~(status == "UNSAT").any().over("instance")),
            cost=cost_in(runs).fill_null(ENDLESS),
        )
        .group_by(keys)
        .agg(
            pl.col("time", "value", "cost").median(),
            pl.col("par2", "par10").mean(),
            pl.col("has_optimum").all(),
            runs=pl.len(),
            solved_runs=solved.sum(),
        )
        .with_columns(solved=time < ENDLESS / 4)
        .with_columns(optima=solved & pl.col("has_optimum"))
    )
    if not runs.select(IS_OPTIMISATION.any()).item():
        return scores.sort(keys)
    bounds = best_bounds(runs).select(*keys, best_bounds="best_bound")
    scores = scores.join(bounds, on=keys, how="left").join(gaps_by_instance(runs), on=keys, how="left").sort(keys)
    return scores.with_columns(score=pairwise_scores(scores)) if scores["config"].n_unique() > 1 else scores


def totals(block: pl.DataFrame) -> list[pl.Expr]:
    """What sums up the instances of `by_instance`, for each score that it has."""
    names = [name for name in (*CRITERIA, "par10") if name in block and block[name].is_not_null().any()]
    names = [name for name in names if name != "optima" or "best_bounds" in names]
    return [pl.col(name).sum() if is_more_better(name) else pl.col(name).mean() for name in names]


def ranked(block: pl.DataFrame) -> list[dict[str, Any]]:
    """The virtual best, and then the configurations from the best down. `block` is what `by_instance` gives."""
    virtual = block.group_by("instance", maintain_order=True).agg(
        pl.col(name).any() if name in _COUNTS else pl.col(name).min()
        for name in (*CRITERIA, "par10")
        if name in block and name != "score"
    )
    best = pl.col("solved") & (pl.col("time") == pl.col("time").min().over("instance"))
    scores = (
        block.with_columns(best=best)
        .with_columns(credit=pl.when("best").then(1 / pl.col("best").sum().over("instance")).otherwise(0))
        .group_by("config")
        .agg(
            *totals(block),
            (pl.col("credit").sum() / max(1, virtual["solved"].sum())).alias("best_share"),
            pl.col("runs", "solved_runs").sum(),
        )
    )
    worth = [
        pl.col(name).cast(pl.Float64).round_sig_figs(_DIGITS) * (-1 if is_more_better(name) else 1)
        for name in CRITERIA
        if name in scores
    ]
    return [
        {"config": VIRTUAL_BEST, **virtual.select(totals(virtual)).row(0, named=True), "best_share": None},
        *scores.sort(*worth, "config").to_dicts(),
    ]


def is_more_better(name: str) -> bool:
    return name in (*_COUNTS, "score")


def written(name: str, value: float) -> str:
    if name == "gap":
        return figure(100 * value) + "%"
    return f"{value:,.0f}" if name in _COUNTS else f"{value:,.2f}" if name == "score" else figure(value)


def means(solved: pl.DataFrame) -> dict[str, float]:
    """Over the same instances for all: those on which every configuration that reports the metric has it."""
    has_value = pl.col("value").is_not_null()
    common = solved.filter(has_value.any().over("config")).filter(has_value.all().over("instance"))
    return dict(common.group_by("config").agg(pl.col("value").mean()).iter_rows())
