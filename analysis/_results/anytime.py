"""Optimisation over time: how far each run was from the best known value, at its end and at every moment.

The gap and its integral are those of Berthold, "Measuring the impact of primal heuristics" (2013).
Each function takes `entries` under equal limits. `rival` is the column that tells the competitors apart.
"""

import polars as pl

from analysis._results.optima import BOUND, HAS_UNKNOWN_BOUND, IS_OPTIMISATION, SIGN, is_better, steps_of

_SECONDS, _GAP = pl.col("seconds"), pl.col("gap")


def _gap_of(value: pl.Expr) -> pl.Expr:
    """From 0 at the reference, to 1 without a solution or with the other sign."""
    reference = pl.col("reference")
    share = ((value - reference).abs() / pl.max_horizontal(value.abs(), reference.abs())).clip(upper_bound=1)
    return pl.when(value.is_null()).then(1.0).when(is_better(SIGN * reference, SIGN * value)).then(share).otherwise(0.0)


def final_gaps(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs that have a `gap`, with their instance's best known value as `reference`, and its limit as `horizon`.

    An instance has none if it has no solution, or if a bound on it is not known. It `is_timed` if all its runs say
    when they found theirs.
    """
    has_no_solution = (pl.col("status") == "UNSAT").any() & BOUND.is_null().all()
    least = pl.min_horizontal((SIGN * BOUND).min(), (SIGN * pl.col("best_known")).min())
    limit, is_silent = pl.col("timeout"), pl.col("solved") & BOUND.is_null()
    lacks_times = is_silent | (BOUND.is_not_null() & (pl.col("bounds").fill_null("[]") == "[]"))
    return (
        runs.filter(IS_OPTIMISATION)
        .filter(~(has_no_solution | HAS_UNKNOWN_BOUND.any()).over("instance"))
        .with_columns(
            reference=SIGN * least.over("instance"),
            horizon=pl.coalesce(limit.filter(limit.is_finite()).max(), pl.col("time").max()).over("instance"),
            is_timed=~lacks_times.any().over("instance"),
        )
        .with_columns(gap=pl.when(is_silent).then(0.0).otherwise(_gap_of(BOUND)))
        .with_row_index("run")
    )


def improvements(gaps: pl.DataFrame) -> pl.DataFrame:
    """From `final_gaps`, each bound that counts, with its `seconds`, the value `reached`, and the gap's `fall`."""
    kept = gaps.filter(BOUND.is_not_null() & pl.col("bounds").is_not_null())
    steps = steps_of(kept.select("run", "direction", "objective", "reference", "horizon", "bounds"))
    cost = SIGN * pl.col("reached")
    return (
        steps.filter(pl.col("horizon") >= _SECONDS, ~is_better(cost, SIGN * pl.col("objective")))
        .sort("run", "seconds", maintain_order=True)
        .filter((cost < cost.cum_min().shift()).fill_null(True).over("run"))
        .with_columns(gap=_gap_of(pl.col("reached")))
        .select("run", _SECONDS.clip(0), "reached", fall=(_GAP.shift(fill_value=1) - _GAP).over("run"))
        .join(gaps.drop("bounds"), on="run", maintain_order="left")
    )


def gaps_by_instance(runs: pl.DataFrame, rival: str = "config") -> pl.DataFrame:
    """The final `gap`, and the `primal_integral` in seconds. Both are means over the seeds."""
    gaps = final_gaps(runs)
    saved = improvements(gaps).group_by("run").agg(saved=(pl.col("fall") * (pl.col("horizon") - _SECONDS)).sum())
    integral = pl.when("is_timed").then((pl.col("horizon") - pl.col("saved").fill_null(0)).clip(0))
    return (
        gaps.join(saved, on="run", how="left", maintain_order="left")
        .group_by(rival, "instance", maintain_order=True)
        .agg(_GAP.mean(), primal_integral=integral.mean())
    )


def mean_gaps(gaps: pl.DataFrame) -> pl.DataFrame:
    """From `final_gaps`, each configuration's mean `gap` after every improvement. It starts at 1."""
    timed = gaps.filter("is_timed").with_columns(
        weight=1 / pl.len().over("config", "instance") / pl.col("instance").n_unique()
    )
    falls = improvements(timed).filter(pl.col("fall") > 0).sort("config", "seconds", "instance")
    gap = 1 - (pl.col("fall") * pl.col("weight")).cum_sum().over("config")
    return falls.select("config", "instance", "seconds", gap=gap.clip(0))
