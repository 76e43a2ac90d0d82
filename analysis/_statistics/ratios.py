"""Statistics over instances. Runs on one instance are not independent, so they are never the unit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# With fewer pairs, a two-sided Wilcoxon test cannot reach 0.05 whatever the data.
FEWEST = 6
_RESAMPLES = 2000
_SEED = 0


class Ratio(NamedTuple):
    mean: float | None = None
    low: float | None = None
    high: float | None = None
    p: float | None = None


def geometric_ratio(ratios: NDArray[np.float64]) -> Ratio:
    """The geometric mean, its 95% percentile bootstrap interval, and Wilcoxon's signed-rank test on the logarithms."""
    from scipy.stats import wilcoxon

    logs = np.sort(np.log(ratios))
    if len(logs) < FEWEST:
        return Ratio(float(np.exp(logs.mean())) if len(logs) else None)
    chance = np.random.default_rng(_SEED)
    means = [logs[chance.integers(len(logs), size=len(logs))].mean() for _ in range(_RESAMPLES)]
    low, high = np.exp(np.quantile(means, [0.025, 0.975]))
    differing = logs[logs != 0].round(12)  # so that equal ratios tie
    return Ratio(
        float(np.exp(logs.mean())),
        float(low),
        float(high),
        float(wilcoxon(differing).pvalue) if len(differing) else 1.0,
    )


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction for the number of tests made."""
    tests = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    corrected: list[float | None] = [None] * len(p_values)
    so_far = 0.0
    for rank, (p, place) in enumerate(tests):
        corrected[place] = so_far = max(so_far, min(1.0, (len(tests) - rank) * p))
    return corrected
