"""Random numbers for generators.

Neither numpy nor the standard library promises the same draws in later versions, and an instance is named by its
seed, so this is SplitMix64 (Steele, Lea and Flood, 2014) in exact integers.
"""

from math import isqrt
from typing import TypeVar

_T = TypeVar("_T")
_MASK = 2**64 - 1


class Chance:
    def __init__(self, seed: int) -> None:
        self._state = seed

    def below(self, bound: int) -> int:
        word = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        word = (word ^ word >> 27) * 0x94D049BB133111EB & _MASK
        return (word ^ word >> 31) * bound >> 64

    def pick(self, choices: list[_T]) -> _T:
        return choices[self.below(len(choices))]

    def sample(self, population: int, size: int) -> list[int]:
        """Distinct numbers below `population`, in random order."""
        moved: dict[int, int] = {}
        drawn = []
        for i in range(size):
            j = i + self.below(population - i)
            drawn.append(moved.get(j, j))
            moved[j] = moved.get(i, i)
        return drawn

    def pairs(self, vertices: int, size: int) -> list[tuple[int, int]]:
        """Distinct pairs (x, y) with x < y."""
        population = vertices * (vertices - 1) // 2
        codes = self.sample(population, size)
        return [(code - (y := (1 + isqrt(1 + 8 * code)) // 2) * (y - 1) // 2, y) for code in codes]
