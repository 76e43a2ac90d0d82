"""What a ranking is ordered by: instances solved, optima, best bounds and PAR2."""

from typing import Any

import polars as pl

from analysis._results.metrics import ENDLESS
from analysis._results.optima import IS_OPTIMISATION, best_bounds

VIRTUAL_BEST = "virtual best"


def by_instance(runs: pl.DataFrame) -> pl.DataFrame:
    """Each configuration's scores on each instance, from their `entries` under equal limits."""
    keys, solved, time = ["config", "instance"], pl.col("solved"), pl.col("time")
    limit, status = pl.coalesce("timeout", time), pl.col("status")
    scores = (
        runs.with_columns(
            *(pl.when(solved).then(time).otherwise(k * limit).alias(f"par{k}") for k in (2, 10)),
            time=pl.when(solved).then(time).otherwise(ENDLESS),
            has_optimum=IS_OPTIMISATION & ((status == "OPTIMUM") | ~(status == "UNSAT").any().over("instance")),
        )
        .group_by(keys)
        .agg(
            pl.col("time", "value").median(),
            pl.col("par2", "par10").mean(),
            pl.col("has_optimum").all(),
            runs=pl.len(),
            solved_runs=solved.sum(),
        )
        .with_columns(solved=time < ENDLESS / 4)
        .with_columns(optima=solved & pl.col("has_optimum"))
    )
    bounds = best_bounds(runs).select(*keys, best_bounds="best_bound")
    return scores.join(bounds, on=keys, how="left").sort(keys)


def ranked(block: pl.DataFrame) -> list[dict[str, Any]]:
    """The virtual best, and then the configurations from the best down. `block` is what `by_instance` gives."""
    counts = ["solved", *(("optima", "best_bounds") if block["best_bounds"].is_not_null().any() else ())]
    virtual = block.group_by("instance", maintain_order=True).agg(pl.col("par2", "par10").min(), pl.col(counts).any())
    totals = [pl.col(counts).sum(), pl.col("par2", "par10").mean()]
    best = pl.col("solved") & (pl.col("time") == pl.col("time").min().over("instance"))
    scores = (
        block.with_columns(best=best)
        .with_columns(credit=pl.when("best").then(1 / pl.col("best").sum().over("instance")).otherwise(0))
        .group_by("config")
        .agg(
            *totals,
            (pl.col("credit").sum() / max(1, virtual["solved"].sum())).alias("best_share"),
            pl.col("runs", "solved_runs").sum(),
        )
        .sort(*counts, "par2", "config", descending=[True] * len(counts) + [False, False])
    )
    return [
        {"config": VIRTUAL_BEST, **virtual.select(totals).row(0, named=True), "best_share": None},
        *scores.to_dicts(),
    ]


def means(solved: pl.DataFrame) -> dict[str, float]:
    """Over the same instances for all: those on which every configuration that reports the metric has it."""
    has_value = pl.col("value").is_not_null()
    common = solved.filter(has_value.any().over("config")).filter(has_value.all().over("instance"))
    return dict(common.group_by("config").agg(pl.col("value").mean()).iter_rows())
