"""A set of integers as intervals, so that its cost does not depend on their width."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from solver._model.rules import Values


class Domain:
    """Variables with one declaration share one, which is never changed."""

    def __init__(self, intervals: Iterable[tuple[int, int]]) -> None:
        """The intervals are closed. They may overlap, and come in any order."""
        self.lows: list[int] = []
        self.highs: list[int] = []
        for low, high in sorted(intervals):
            if self.highs and low <= self.highs[-1] + 1:
                self.highs[-1] = max(self.highs[-1], high)
            elif low <= high:
                self.lows.append(low)
                self.highs.append(high)
        self.size = sum(self.highs) - sum(self.lows) + len(self.lows)

    @staticmethod
    def of(values: Iterable[int]) -> "Domain":
        if isinstance(values, range) and values.step == 1:
            return Domain([(values.start, values.stop - 1)])
        return Domain((int(value), int(value)) for value in values)

    @staticmethod
    def union(domains: Iterable["Domain"]) -> "Domain":
        return Domain(chain.from_iterable(domain.intervals() for domain in set(domains)))

    def without(self, other: "Domain") -> "Domain":
        kept = []
        for low, high in self.intervals():
            for place in range(bisect_left(other.highs, low), bisect_right(other.lows, high)):
                kept.append((low, other.lows[place] - 1))
                low = other.highs[place] + 1
            kept.append((low, high))
        return Domain(one for one in kept if one[0] <= one[1])

    def intervals(self) -> list[tuple[int, int]]:
        return list(zip(self.lows, self.highs, strict=True))

    def __contains__(self, value: int) -> bool:
        place = bisect_right(self.lows, value) - 1
        return place >= 0 and value <= self.highs[place]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(range(low, high + 1) for low, high in self.intervals())

    def __repr__(self) -> str:
        return f"Domain({self.intervals()})"

    def holds(self, values: Values) -> NDArray[np.bool_]:
        """Which of the values are in it."""
        return np.searchsorted(self.lows, values, "right") > np.searchsorted(self.highs, values)

    def enumerated(self) -> Values:
        """Ascending. Only this takes memory in proportion to the width."""
        lows = np.array(self.lows, np.int64)
        lengths = np.array(self.highs, np.int64) - lows + 1
        values: Values = np.arange(self.size) + np.repeat(lows - lengths.cumsum() + lengths, lengths)
        return values
