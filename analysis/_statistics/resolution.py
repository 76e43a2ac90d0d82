"""The floor under a cost. A cost of 0 has no ratio, and says only that it was too small to be written."""

import numpy as np
import polars as pl

_MOST_DECIMALS = 6
_USUAL = 0.01
_TELLING = 3  # distinct values


def resolution(costs: pl.Series) -> float | None:
    """The last decimal place that these use, from 1 down. None unless one of them is above 0.

    Below hundredths, most must use it, so that a few times from a finer clock do not decide what every 0 is worth.
    """
    values = costs.cast(pl.Float64).to_numpy()
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return None
    fits = np.array([np.isclose(values, values.round(place), 1e-12, 0) for place in range(_MOST_DECIMALS)])
    of_all, of_most = (
        10.0 ** -int(enough.argmax()) if enough.any() else min(10.0**-_MOST_DECIMALS, float(values.min()))
        for enough in (fits.all(axis=1), fits.mean(axis=1) > 0.5)
    )
    return float(max(of_all, min(of_most, _USUAL)))


def floor_of(costs: pl.Series, rivals: pl.Series) -> float:
    """The resolution of one side. A few values may be round by chance, so the rival's helps, down to hundredths."""
    own = resolution(costs) or 1.0
    if costs.filter(costs > 0).n_unique() >= _TELLING:
        return own
    return min(own, max(resolution(rivals) or 1.0, _USUAL))
