"""The floor under a cost. A cost of 0 has no ratio, and says only that it was too small to be written."""

import numpy as np
import polars as pl

_MOST_DECIMALS = 6


def resolution(costs: pl.Series) -> float | None:
    """The last decimal place that these use, from 1 down. None unless one of them is above 0."""
    values = costs.cast(pl.Float64).to_numpy()
    values = values[np.isfinite(values) & (values > 0)]
    if not len(values):
        return None
    places = (place for place in range(_MOST_DECIMALS) if np.allclose(values, values.round(place), 1e-12, 0))
    return min(10.0 ** -next(places, _MOST_DECIMALS), float(values.min()))
