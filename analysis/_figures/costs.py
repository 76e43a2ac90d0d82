"""Each configuration's median time on each instance, as the figures and the page's pairs draw it."""

import polars as pl

from analysis._figures.style import FLOOR
from analysis._render.table import figure
from analysis._results.optima import IS_OPTIMISATION, best_bounds, written
from analysis._results.runs import medians_of
from analysis._statistics.resolution import resolution

SOLVED = pl.col("high").is_finite()
_KEYS = ("restarts", "config", "instance")


def costs_of(runs: pl.DataFrame, metric: str) -> pl.DataFrame:
    """From what `usable` gives. A time of 0 is drawn at the resolution, and `said` as it is."""
    costs = medians_of(runs, metric)
    if runs.select(IS_OPTIMISATION.any()).item():
        costs = costs.join(best_bounds(runs).select(*_KEYS, "objective", "exact_objective"), on=_KEYS, how="left")
    return with_words(costs).with_columns(pl.col("low", "high").clip(resolution(runs[metric]) or FLOOR)).sort(_KEYS)


def with_words(costs: pl.DataFrame) -> pl.DataFrame:
    """Adds `said`, which is about that configuration alone."""

    def said(time: float, is_solved: bool, failure: str | None, bound: float | None, exact: str | None) -> str:
        if is_solved:
            return f"{figure(time)} s"
        return f"unsolved ({failure or f'>{figure(time)} s'})" + (
            "" if bound is None else f", bound {written(bound, exact)}"
        )

    known = (
        (pl.col(name) if name in costs else pl.lit(None)).alias(name)
        for name in ("failure", "objective", "exact_objective")
    )
    return costs.with_columns(
        said=pl.Series([said(*row) for row in costs.select("low", SOLVED, *known).iter_rows()], dtype=pl.String)
    )


def best_first(costs: pl.DataFrame) -> list[str]:
    """For choosing what to draw: by instances solved, and then by mean time."""
    scores = costs.group_by("config").agg(solved=SOLVED.sum(), time=pl.col("low").mean())
    return scores.sort("solved", "time", "config", descending=[True, False, False])["config"].to_list()
