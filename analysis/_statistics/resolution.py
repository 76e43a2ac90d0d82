"""The floor under a cost. A cost of 0 has no ratio, and says only that it was too small to be written."""

import numpy as np
import polars as pl

_MOST_DECIMALS = 6
_USUAL = 0.01
_TELLING = 3  # distinct values


def resolution(costs: pl.Series, share: float = 0) -> float | None:
    """The last decimal place that more than this share of them use, from 1 down. None unless one is above 0."""
    values = costs.cast(pl.Float64).to_numpy()
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return None
    for place in range(_MOST_DECIMALS):
        if np.mean(~np.isclose(values, values.round(place), 1e-12, 0)) <= share:
            return 10.0**-place
    return min(10.0**-_MOST_DECIMALS, float(values.min()))


def floor_of(costs: pl.Series, rivals: pl.Series) -> float:
    """The resolution of one side. A few values may be round by chance, so the rival's helps, down to hundredths."""
    own = resolution(costs) or 1.0
    if costs.filter(costs > 0).n_unique() >= _TELLING:
        return own
    return min(own, max(resolution(rivals) or 1.0, _USUAL))


def worth_of_zero(costs: pl.Series, rivals: pl.Series) -> float:
    """Its floor. Below hundredths most costs must use that, or a few from a finer clock would decide for every 0."""
    return max(floor_of(costs, rivals), min(resolution(costs, share=0.49) or 0, _USUAL))
