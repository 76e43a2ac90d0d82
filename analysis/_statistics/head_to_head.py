"""The one comparison of two configurations. It sees only their runs, so no third one can change it."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from analysis._results.limits import at_longest_limit
from analysis._results.metrics import metric_column
from analysis._results.runs import unloadable
from analysis._statistics.sign_flips import Estimate, geometric_ratio

_FACTS = ("instance", "config", "status", "solved", "timeout", "cpu_s", "load_s", "wall_s", "run_id", "error")
_SIDES = {"base": pl.col("is_base"), "own": ~pl.col("is_base")}
_ENDLESS = 1e300  # the median of two infinities would not be a number
_MOST_DECIMALS = 6
_DIGITS = 12  # of a ratio, so that equal costs tie however they were summed


class HeadToHead(NamedTuple):
    """Every ratio is the baseline's cost over the other's, so above 1 is better than the baseline."""

    instances: int  # that both ran
    gained: int  # of those, solved only by the other
    lost: int  # solved only by the baseline
    wins: int
    losses: int
    speedup: Estimate
    solved_by_both: int
    speedup_both_solved: float | None
    counted: int  # the instances that both solved with a count
    count_ratio: Estimate
    unpaired: int  # runs that were left out, as the other side lacks their seed

    @property
    def bound(self) -> str | None:
        """`lower`, `upper` or `neither`, where one side solved an instance that the other did not."""
        return {(True, False): "lower", (False, True): "upper", (True, True): "neither"}.get(
            (self.gained > 0, self.lost > 0)
        )

    def favours_who_solves_fewer(self, ratio: float) -> bool:
        return self.lost > self.gained if ratio > 1 else self.gained > self.lost


def entries(runs: pl.DataFrame, time: str, count: str) -> pl.DataFrame:
    """What the comparison reads of the runs that `judged` gives. `count` is the nodes, or another metric."""
    value = pl.col(metric_column(count)).cast(pl.Float64)
    return runs.select(
        *(*_FACTS, "restarts"),
        pl.col("seed").fill_null(0),
        time=time,
        count=pl.when(value.is_finite() & (value >= 0)).then(value),
    )


def head_to_head(baseline: pl.DataFrame, other: pl.DataFrame) -> HeadToHead:
    """From the `entries` of each."""
    runs = pl.concat([baseline.with_columns(is_base=True), other.with_columns(is_base=False)], rechunk=True)
    runs = runs.filter(_on_both_sides("instance") & ~pl.col("instance").is_in(unloadable(runs)))
    paired = _with_equal_seeds(at_longest_limit(runs))
    costs = _medians(paired)
    base_solves, own_solves = costs["solved_base"].to_numpy(), costs["solved_own"].to_numpy()
    speedups, both = _ratios(costs, paired, "time"), base_solves & own_solves
    counted = costs.filter("solved_base", "solved_own", *(pl.col(f"count_{side}") < _ENDLESS / 4 for side in _SIDES))
    return HeadToHead(
        instances=len(costs),
        gained=int((own_solves & ~base_solves).sum()),
        lost=int((base_solves & ~own_solves).sum()),
        wins=int((speedups > 1).sum()),
        losses=int((speedups < 1).sum()),
        speedup=geometric_ratio(speedups),
        solved_by_both=int(both.sum()),
        speedup_both_solved=float(np.exp(np.log(speedups[both]).mean())) if both.any() else None,
        counted=len(counted),
        count_ratio=geometric_ratio(_ratios(counted, paired, "count")),
        unpaired=len(runs) - len(paired),
    )


def _on_both_sides(*keys: str) -> pl.Expr:
    return pl.col("is_base").any().over(keys) & ~pl.col("is_base").all().over(keys)


def _with_equal_seeds(runs: pl.DataFrame) -> pl.DataFrame:
    """Where the two share seeds, only those. Times are skewed, so a median depends on how many there are."""
    runs = runs.with_columns(is_shared=_on_both_sides("instance", "seed"))
    return runs.filter(pl.col("is_shared") | ~pl.col("is_shared").any().over("instance"))


def _medians(runs: pl.DataFrame) -> pl.DataFrame:
    """For each instance and side, over the seeds.

    An unsolved run counts at its limit, and never as less than the other side took, so a shorter limit wins nothing.
    """
    solved = pl.col("solved")
    at_limit = pl.when(solved).then("time").otherwise(pl.col("timeout").fill_null(0))
    base, own = (pl.when(side).then(at_limit).median().over("instance") for side in _SIDES.values())
    rival = pl.when("is_base").then(own).otherwise(base)
    values = {
        "time": pl.when(solved).then("time").otherwise(pl.max_horizontal(at_limit, rival)),
        "count": pl.when(solved).then("count").otherwise(_ENDLESS),
        "solved": solved.cast(pl.Float64),
    }
    return (
        runs.select("instance", "is_base", **values)
        .select(
            "instance",
            *(pl.when(side).then(name).alias(f"{name}_{label}") for name in values for label, side in _SIDES.items()),
        )
        .group_by("instance")
        .median()
        .with_columns(pl.col("solved_base", "solved_own") == 1)
        .sort("instance")
    )


def _ratios(costs: pl.DataFrame, runs: pl.DataFrame, name: str) -> NDArray[np.float64]:
    """A cost below its side's resolution counts as that resolution, or as the other side's cost if that is less."""
    base, own = (costs[f"{name}_{side}"].to_numpy() for side in _SIDES)
    measured = runs.filter("solved", pl.col(name) > 0)
    steps = [resolution(measured.filter(side)[name].to_numpy()) for side in _SIDES.values()]
    base_step, own_step = (step or max(steps) or 1.0 for step in steps)
    above, below = np.maximum(base, np.minimum(base_step, own)), np.maximum(own, np.minimum(own_step, base))
    ratios: NDArray[np.float64] = np.divide(above, below, out=np.ones(len(costs)), where=below > 0)
    ratios[(ratios - 1).round(_DIGITS) == 0] = 1
    return ratios


def resolution(values: NDArray[np.float64]) -> float:
    """The last decimal place that these positive values use, from 1 down. It is 0 if there are none."""
    if not len(values):
        return 0.0
    places = (place for place in range(_MOST_DECIMALS) if np.allclose(values, values.round(place), 1e-12, 0))
    return min(10.0 ** -next(places, _MOST_DECIMALS), float(values.min()))
