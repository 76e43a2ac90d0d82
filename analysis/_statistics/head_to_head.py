"""The one comparison of two configurations. It sees only their runs, so no third one can change it."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from analysis._results.limits import at_longest_limit, shared_limit
from analysis._results.metrics import ENDLESS, metric_column
from analysis._results.optima import IS_OPTIMISATION, comparable, cost_in, held_to, is_better
from analysis._results.runs import FAILED, unloadable
from analysis._statistics.gains import gains
from analysis._statistics.resolution import floor_of, worth_of_zero
from analysis._statistics.sign_flips import Estimate, geometric_ratio

_FACTS = (
    *("restarts", "config", "instance", "status", "solved", "timeout", "direction", "objective", "bounds"),
    *("cpu_s", "load_s", "wall_s", "run_id", "error", "clock", "exact_objective", "best_known"),
)
_SIDES = {"base": pl.col("is_base"), "own": ~pl.col("is_base")}
_DIGITS = 12  # of a ratio, so that equal costs tie however they were summed


class Zeros(NamedTuple):
    instances: int  # on which just one side's cost is 0
    ties: int  # that are one only because that counts as its resolution
    margin: int  # if there are such ties, the wins less the losses with the costs as they are written


class HeadToHead(NamedTuple):
    """Every ratio is the baseline's cost over the other's, so above 1 is better than the baseline."""

    instances: int  # that both ran
    wins: int
    losses: int
    speedup: Estimate
    bound: str | None  # lower, upper or neither, where one side solved an instance that the other did not
    solved_by_both: int
    speedup_both_solved: float | None
    counted: int  # the instances that both solved with a value
    uncounted: int  # those that both solved without one, though each side has values
    count_ratio: Estimate
    zeros: dict[str, Zeros]  # of the `time`, and of the `value` that is counted
    unpaired: int  # runs that were left out, as the other side lacks their seed
    bounds: tuple[int, int]  # instances that neither solved, with a better and with a worse median bound
    margins: tuple[float, ...]  # over the baseline: in solved instances, and then in other things that it achieved
    gains: dict[str, Estimate]  # in optimisation

    def favours_who_achieves_less(self, ratio: float, cost: str) -> bool:
        margins = (*self.margins, self.zeros[cost].margin)
        return min(margins) < 0 if ratio > 1 else max(margins) > 0


def entries(runs: pl.DataFrame, time: str, count: str) -> pl.DataFrame:
    """What is read of the runs that `judged` gives. `count` is the nodes, or another metric."""
    return runs.select(*_FACTS, pl.col("seed").fill_null(0), time=time, value=metric_column(count))


def head_to_head(baseline: pl.DataFrame, other: pl.DataFrame, *, with_gains: bool = False) -> HeadToHead:
    """From the `entries` of each."""
    runs, unpaired = on_equal_terms(baseline, other)
    costs = _medians(runs)
    base_solves, own_solves = costs["solved_base"].to_numpy(), costs["solved_own"].to_numpy()
    at_limits, both = _ratios(costs, runs, "time"), base_solves & own_solves
    # A side wins only what it solved. So neither a shorter limit nor one lucky seed wins anything.
    speedups = np.clip(at_limits, np.where(base_solves, 0, 1), np.where(own_solves, np.inf, 1))
    is_open = (speedups != at_limits) & (base_solves | own_solves)
    is_too_low, is_too_high = ((only | is_open).any() for only in (own_solves & ~both, base_solves & ~both))
    counted = costs.filter("solved_base", "solved_own", *map(_has_exact_value, _SIDES))
    counts, bounds = _ratios(counted, runs, "value"), _bounds(costs)
    return HeadToHead(
        instances=len(costs),
        wins=int((speedups > 1).sum()),
        losses=int((speedups < 1).sum()),
        speedup=geometric_ratio(speedups),
        bound=("neither" if is_too_high else "lower") if is_too_low else "upper" if is_too_high else None,
        solved_by_both=int(both.sum()),
        speedup_both_solved=float(np.exp(np.log(speedups[both]).mean())) if both.any() else None,
        counted=len(counted),
        uncounted=int(both.sum() - len(counted)) * (runs.drop_nulls("value")["is_base"].n_unique() > 1),
        count_ratio=geometric_ratio(counts),
        zeros={"time": _zeros(costs, "time", speedups), "value": _zeros(counted, "value", counts)},
        unpaired=unpaired,
        bounds=bounds,
        margins=(
            int(own_solves.sum() - base_solves.sum()),
            len(runs.filter("solved", is_base=False)) - len(runs.filter("solved", is_base=True)),
            bounds[0] - bounds[1],
            _margin_in_share(baseline, other, costs) if unpaired else 0,
        ),
        gains=gains(runs, costs) if with_gains and runs.select(IS_OPTIMISATION.any()).item() else {},
    )


def on_equal_terms(baseline: pl.DataFrame, other: pl.DataFrame) -> tuple[pl.DataFrame, int]:
    """The runs that are compared, with `is_base`, and how many are left out for their seed.

    Each side gets as many runs of an instance as the other, since a median of skewed times depends on their number.
    Those are the seeds that both have, or else the first of each.
    """
    runs = pl.concat([baseline.with_columns(is_base=True), other.with_columns(is_base=False)], rechunk=True)
    runs = runs.filter(_on_both_sides("instance") & ~pl.col("instance").is_in(unloadable(runs)))
    runs = under_equal_limits(runs, "is_base")
    is_shared = runs.select(_on_both_sides("instance", "seed")).to_series()
    if is_shared.all():
        return runs, 0
    fewer = pl.min_horizontal(side.sum().over("instance") for side in _SIDES.values())
    is_among_first = pl.col("seed").rank("ordinal").over("instance", "is_base") <= fewer
    shared = pl.col("is_shared")
    kept = runs.with_columns(is_shared=is_shared).filter(shared | (~shared.any().over("instance") & is_among_first))
    return kept.drop("is_shared"), len(runs) - len(kept)


def under_equal_limits(runs: pl.DataFrame, rival: str = "config") -> pl.DataFrame:
    """`entries` of the same instances, with the limit at which each unsolved run counts."""
    limit, runs = shared_limit(runs, rival), at_longest_limit(runs)
    if limit is None:
        return comparable(runs)
    is_late = pl.col("solved") & (pl.col("time") > limit)
    held = held_to(runs, pl.lit(limit)).with_columns(
        status=pl.when(is_late).then(pl.lit("TIMEOUT")).otherwise(pl.col("status").cast(pl.String)),
        solved=pl.col("solved") & ~is_late,
        timeout=pl.min_horizontal("timeout", limit),
    )
    return comparable(held)


def _on_both_sides(*keys: str) -> pl.Expr:
    return pl.col("is_base").any().over(keys) & ~pl.col("is_base").all().over(keys)


def _medians(runs: pl.DataFrame) -> pl.DataFrame:
    """For each instance and side, over the seeds. An unsolved run counts at its limit."""
    solved, value = pl.col("solved"), pl.col("value").cast(pl.Float64)
    is_usable = value.is_finite() & (value >= 0)
    values = {
        "time": pl.when(solved).then("time").otherwise(pl.col("timeout").fill_null(0)),
        "value": pl.when(solved & is_usable).then(value).otherwise(ENDLESS),
        "least_value": pl.when(is_usable).then(value).when(FAILED).then(ENDLESS).otherwise(0),
        "solved": solved.cast(pl.Float64),
        "objective": cost_in(runs).fill_null(ENDLESS),
    }
    by_side = {
        f"{name}_{label}": pl.when(side).then(figure)
        for name, figure in values.items()
        for label, side in _SIDES.items()
    }
    costs = runs.select("instance", **by_side).group_by("instance").median()
    return costs.with_columns(pl.col("solved_base", "solved_own") == 1).sort("instance")


def _has_exact_value(side: str) -> pl.Expr:
    """An unsolved run's count is only a lower bound, and a missing one could be any. The median may rest on neither."""
    return (pl.col(f"value_{side}") < ENDLESS / 4) & (pl.col(f"value_{side}") == pl.col(f"least_value_{side}"))


def _bounds(costs: pl.DataFrame) -> tuple[int, int]:
    base, own = pl.col("objective_base"), pl.col("objective_own")
    unproved = costs.filter(~pl.col("solved_base"), ~pl.col("solved_own"))
    return len(unproved.filter(is_better(own, base))), len(unproved.filter(is_better(base, own)))


def _zeros(costs: pl.DataFrame, name: str, ratios: NDArray[np.float64]) -> Zeros:
    base, own = (costs[f"{name}_{side}"].to_numpy() for side in _SIDES)
    has_zero = (base == 0) != (own == 0)
    is_tied = has_zero & (ratios == 1) & (costs["solved_base"] & costs["solved_own"]).to_numpy()
    margin = np.sign(np.where(is_tied, base - own, ratios - 1)).sum() if is_tied.any() else 0
    return Zeros(int(has_zero.sum()), int(is_tied.sum()), int(margin))


def _margin_in_share(baseline: pl.DataFrame, other: pl.DataFrame, costs: pl.DataFrame) -> float:
    """Of solved runs, with those that were left out for their seed."""
    base, own = (side.join(costs, on="instance", how="semi")["solved"].to_numpy().mean() for side in (baseline, other))
    return float(own - base)


def _ratios(costs: pl.DataFrame, runs: pl.DataFrame, name: str) -> NDArray[np.float64]:
    """A cost below its side's resolution counts as that resolution, or as the other side's cost if that is less."""
    base, own = (costs[f"{name}_{side}"].to_numpy() for side in _SIDES)
    measured = [
        runs.select(pl.col(name).filter(pl.col("solved") & side).cast(pl.Float64))[name] for side in _SIDES.values()
    ]
    base_step, own_step = (
        np.where(cost == 0, worth_of_zero(*sides), floor_of(*sides)) if (cost == 0).any() else floor_of(*sides)
        for cost, sides in ((base, measured), (own, measured[::-1]))
    )
    above, below = np.maximum(base, np.minimum(base_step, own)), np.maximum(own, np.minimum(own_step, base))
    ratios: NDArray[np.float64] = np.divide(above, below, out=np.ones(len(costs)), where=below > 0)
    ratios[(ratios - 1).round(_DIGITS) == 0] = 1
    return ratios
