"""What one side gains over the other on optimisation instances, tested instance by instance."""

import polars as pl

from analysis._results.anytime import gaps_by_instance
from analysis._results.duels import Outcome, points
from analysis._statistics.sign_flips import Estimate, mean_difference

GAINS = ("score", "gap", "primal_integral")
_DIGITS = 12  # so that equal figures tie however they were summed


def gains(runs: pl.DataFrame, medians: pl.DataFrame) -> dict[str, Estimate]:
    """Mean differences, of which one above 0 favours the side that is not the baseline.

    `runs` are on equal terms. The best known value is the best of the suite's and these two's, so no third run bears
    on it.
    """
    base, own = (
        Outcome(*(pl.col(f"{name}_{side}") for name in ("solved", "time", "objective"))) for side in ("base", "own")
    )
    gaps = gaps_by_instance(runs, "is_base")
    both = gaps.filter("is_base").join(gaps.filter(~pl.col("is_base")), on="instance", suffix="_own").sort("instance")
    differences = {
        "score": medians.select(points(own, base) - points(base, own)).to_series(),
        **{name: both[name] - both[f"{name}_own"] for name in GAINS[1:]},
    }
    return {name: mean_difference(one.drop_nulls().round(_DIGITS).to_numpy()) for name, one in differences.items()}
