"""Optimisation: which instances have an objective, and which of two bounds is better."""

import warnings

import polars as pl

from analysis._errors import ResultsError, ResultsWarning
from analysis._results.metrics import ENDLESS, LIMITED
from analysis._words import some

SOLUTIONS = ("SAT", "OPTIMUM")  # the answers that say that there is a solution
IS_OPTIMISATION = pl.col("direction").is_not_null()
SIGN = pl.when(pl.col("direction") == "maximise").then(-1.0).otherwise(1.0)
BOUND = pl.when(pl.col("status") != "ERROR").then("objective")
_UNKNOWN = "null"  # in `bounds`, of a run that was held to a limit and does not say what it had reached by then
HAS_UNKNOWN_BOUND = (pl.col("bounds") == _UNKNOWN).fill_null(False)
_TOLERANCE = 1e-6  # as solvers of linear programs have it
_EXACT_FLOATS = 2**53
_OVERRUN = 1.05  # stopping a solver takes a moment


def with_directions(rows: pl.DataFrame) -> pl.DataFrame:
    """Give all rows of an optimisation instance its direction: the latest that is stated, or else to minimise."""
    shows = IS_OPTIMISATION | pl.col("objective").is_not_null() | (pl.col("status") == "OPTIMUM")
    telling = rows.select("instance", "direction", "finished_at", shows=shows).filter("shows")
    if telling.is_empty():
        return rows
    is_split = pl.col("direction").drop_nulls().n_unique().over("instance") > 1
    if split := telling.filter(is_split)["instance"].unique().sort().to_list():
        warnings.warn(
            f"rows disagree on whether to minimise or maximise {some(split)}. The latest row's direction is taken, "
            "so bounds may be ranked the wrong way round",
            ResultsWarning,
            stacklevel=2,
        )
    directions = (
        telling.sort("finished_at", maintain_order=True)
        .group_by("instance")
        .agg(pl.col("direction").drop_nulls().last().fill_null("minimise"))
    )
    return (
        rows.drop("direction").join(directions, on="instance", how="left", maintain_order="left").select(rows.columns)
    )


def residual(objective: pl.Expr, exact: pl.Expr) -> pl.Expr:
    """What a float lacks of the whole number that it stands for."""
    whole = exact.cast(pl.Int128, strict=False)
    lacking = (whole - objective.cast(pl.Int128, strict=False)).cast(pl.Float64)
    return pl.when(whole.cast(pl.Float64) == objective).then(lacking).otherwise(0)


def cost_in(rows: pl.DataFrame, instance: str | pl.Expr = "instance") -> pl.Expr:
    """A run's bound, such that lower is better. Huge whole numbers count from the instance's least, to stay exact."""
    if not rows.select((pl.col("objective").abs() >= _EXACT_FLOATS).any()).item():
        return SIGN * BOUND
    least = BOUND.min().over(instance)
    origin = pl.when(least.abs() >= _EXACT_FLOATS / 2).then(least).otherwise(0)
    return SIGN * (BOUND - origin + residual(BOUND, pl.col("exact_objective")))


def is_rounded(instance: str | pl.Expr) -> pl.Expr:
    """Whether a solver printed an objective as a float there, which may only look whole."""
    return (
        (BOUND.is_not_null() & pl.col("exact_objective").is_null() & pl.col("exit_code").is_not_null())
        .any()
        .over(instance)
    )


def is_better(cost: pl.Expr, other: pl.Expr, rounded: pl.Expr | bool = False) -> pl.Expr:
    """Whole numbers compare exactly, and others with a tolerance. False if either is missing."""
    are_whole = ((cost % 1 == 0) & (other % 1 == 0)).and_(pl.lit(True) ^ rounded)
    slack = pl.when(are_whole).then(0.0).otherwise(_TOLERANCE * other.abs().clip(1))
    return (cost < other - slack).fill_null(False)


def _had_longer(limit: pl.Expr) -> pl.Expr:
    """It was given more time, or took it."""
    return (pl.col("timeout") > limit) | (_OVERRUN * limit < LIMITED)


def is_unknown_at(limit: pl.Expr) -> pl.Expr:
    """Whether a run went on past the limit, and does not say when it found its objective."""
    went_on = _had_longer(limit) & (limit < LIMITED).fill_null(True)
    return (went_on & BOUND.is_not_null() & pl.col("bounds").is_null()).fill_null(False) | HAS_UNKNOWN_BOUND


def steps_of(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each of a run's `bounds`, with its `seconds` and the value `reached`. Both are null if it has none."""
    try:
        steps = runs.with_columns(pl.col("bounds").str.json_decode(pl.List(pl.List(pl.Float64))))
    except pl.exceptions.PolarsError:
        raise ResultsError("the column bounds should hold a JSON list of [seconds, value] pairs") from None
    seconds, reached = (pl.col("bounds").list.get(place, null_on_oob=True) for place in (0, 1))
    return steps.explode("bounds", empty_as_null=True).with_columns(seconds=seconds, reached=reached).drop("bounds")


def held_to(runs: pl.DataFrame, limit: pl.Expr) -> pl.DataFrame:
    """A run that had longer than the limit gets the objective that it had reached by then, if it says."""
    unknown = is_unknown_at(limit)
    if runs.select(unknown.any()).item():
        runs = runs.with_columns(
            pl.when(~unknown).then("objective"), bounds=pl.when(unknown).then(pl.lit(_UNKNOWN)).otherwise("bounds")
        )
    had_longer = _had_longer(limit) & pl.col("objective").is_not_null() & pl.col("bounds").is_not_null()
    if not runs.select(had_longer.any()).item():
        return runs
    steps = steps_of(runs.select(limit=limit, bounds=pl.when(had_longer).then("bounds")).with_row_index())
    reached = steps.group_by("index", maintain_order=True).agg(
        objective=pl.col("reached").filter(pl.col("seconds") <= pl.col("limit")).last()
    )
    return runs.with_columns(objective=pl.when(had_longer).then(reached["objective"]).otherwise("objective"))


def comparable(runs: pl.DataFrame, *rivals: str) -> pl.DataFrame:
    """Where one run's bound is not known, none on its instance counts, and only proved optima stay.

    It is for the runs of one table or one pair, or of each value of `rivals`. No other run may erase their bounds.
    """
    if not runs.select(HAS_UNKNOWN_BOUND.any()).item():
        return runs
    is_known = ~HAS_UNKNOWN_BOUND.any().over("instance", *rivals)
    return runs.with_columns(pl.when((pl.col("status") == "OPTIMUM") | is_known).then("objective"))


def best_bounds(runs: pl.DataFrame) -> pl.DataFrame:
    """Each configuration's median `objective` on each optimisation instance, and whether it is the `best_bound`.

    A run without a bound is behind all others, and the median is null where such runs reach it.
    One that proved the optimum without stating it has the best bound that any has.
    """
    cost, runs = pl.col("cost"), runs.filter(IS_OPTIMISATION)
    is_silent = pl.col("status").is_in(["OPTIMUM", "SOLVED"]) & BOUND.is_null()
    stated = pl.col("cost", "objective", "exact_objective")
    best_known = stated.sort_by(cost, nulls_last=True).first().over("instance")
    is_the_median = (cost == cost.median()) & (residual(BOUND, pl.col("exact_objective")) != 0)
    return (
        runs.with_columns(objective=BOUND, cost=cost_in(runs))
        .with_columns(pl.when(is_silent).then(best_known).otherwise(stated))
        .with_columns(cost.fill_null(ENDLESS))
        .group_by("restarts", "config", "instance")
        .agg(
            pl.col("direction").first(),
            cost.median(),
            objective=(SIGN * BOUND).fill_null(ENDLESS).median(),
            exact_objective=pl.col("exact_objective").filter(is_the_median).first(),
        )
        .with_columns(cost=pl.when(cost < ENDLESS / 4).then(cost))
        .select(
            *("restarts", "config", "instance", "direction"),
            "exact_objective",
            objective=pl.when(cost.is_not_null()).then(SIGN * pl.col("objective")),
            best_bound=cost.is_not_null() & ~is_better(cost.min().over("restarts", "instance"), cost),
        )
    )


def written(objective: float, exact: str | None = None) -> str:
    """In full, since two bounds may differ in their last digit."""
    whole = exact if exact and exact.lstrip("-").isdecimal() and float(exact) == objective else objective
    return f"{int(whole):,}" if objective % 1 == 0 else f"{objective:,.12g}"
