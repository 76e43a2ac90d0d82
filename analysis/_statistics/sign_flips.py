"""The sign-flip test of a mean difference over instances, with the interval that belongs to it.

Between equal solvers each difference is as likely as its negative. Flipping the signs of a subset gives a sum at least
as large just if that subset's mean is at most 0. So p is a share of subset means, and the shifts that the test does not
reject lie between two quantiles of those means. scipy has the test, but not the interval.

Runs on one instance are not independent, so they are never the unit.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
_DRAWS = 9999
_MOST_EXACT = 13  # instances whose subsets are fewer than the draws
_SEED = 0
_ROUNDING = 1e-12
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little").astype(np.float64)


class Estimate(NamedTuple):
    mean: float | None = None
    low: float | None = None
    high: float | None = None
    p: float | None = None
    differing: int = 0  # the instances that are no tie


def fewest(tests: int = 1) -> int:
    """On how many instances a pair must differ for its test to be able to pass, as one of so many."""
    return math.floor(math.log2(2 * tests / LEVEL)) + 1


def mean_difference(differences: NDArray[np.float64]) -> Estimate:
    """The mean, its 95% interval and the two-sided p. With too few instances for an interval, only the mean."""
    count, differing = len(differences), int(np.count_nonzero(differences))
    if count < fewest():
        return Estimate(float(differences.mean()) if count else None, differing=differing)
    subsets, sizes = _subsets(count)
    means = np.sort(_sums(subsets, differences) / sizes)
    means[np.abs(means) < _ROUNDING * np.abs(differences).max()] = 0
    patterns = len(means) + 1  # with the one that was observed
    as_extreme = int(min((means <= 0).sum(), (means >= 0).sum()))
    p = min(1.0, 2 * (as_extreme + 1) / patterns)
    if not as_extreme and count > _MOST_EXACT:
        # Hoeffding's bound goes below what the draws resolve, which a table of many tests needs.
        p = min(p, 2 * math.exp(-(differences.sum() ** 2) / (2 * (differences**2).sum())))
    tail = math.ceil(patterns * LEVEL / 2) - 1
    return Estimate(float(differences.mean()), float(means[tail - 1]), float(means[-tail]), p, differing)


def geometric_ratio(ratios: NDArray[np.float64]) -> Estimate:
    """The same of the logarithms: a geometric mean, tested against 1."""
    logs = mean_difference(np.log(ratios))
    mean, low, high = (None if value is None else math.exp(value) for value in logs[:3])
    return Estimate(mean, low, high, logs.p, logs.differing)


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction for the number of tests made."""
    tests = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    corrected: list[float | None] = [None] * len(p_values)
    so_far = 0.0
    for rank, (p, place) in enumerate(tests):
        corrected[place] = so_far = max(so_far, min(1.0, (len(tests) - rank) * p))
    return corrected


@lru_cache(maxsize=2)
def _subsets(count: int) -> tuple[NDArray[np.uint8], NDArray[np.uint32]]:
    """Subsets that are not empty, each a column of bits, and their sizes."""
    width = -(-count // 8)
    if count <= _MOST_EXACT:
        subsets = (np.arange(1, 2**count) >> 8 * np.arange(width)[:, None]).astype(np.uint8)
    else:
        subsets = np.random.default_rng(_SEED).integers(256, size=(width, _DRAWS), dtype=np.uint8)
    subsets[-1] &= 255 >> (-count % 8)
    sizes = np.bitwise_count(subsets).sum(axis=0, dtype=np.uint32)
    return (subsets, sizes) if sizes.all() else (subsets[:, sizes > 0], sizes[sizes > 0])


def _sums(subsets: NDArray[np.uint8], values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Eight values at a time, from a table of their 256 sums."""
    total = np.zeros(subsets.shape[1])
    for eight, chosen in zip(np.pad(values, (0, -len(values) % 8)).reshape(-1, 8), subsets, strict=True):
        total += (_BITS @ eight).take(chosen)
    return total
