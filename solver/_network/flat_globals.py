"""The four global constraints that the search propagates, in the form that it takes.

A scope holds three or more distinct variables, by number. Values are the variables' own, not positions in domains.
"""

from dataclasses import dataclass
from typing import TypeAlias

from solver._model.rules import Values


@dataclass(frozen=True, eq=False)
class FlatTable:
    """Tuples may hold values outside the domains. Constraints with equal tuples should share one array."""

    scope: tuple[int, ...]
    tuples: Values  # supports may have STAR; conflicts have none, and are distinct
    supports: bool


@dataclass(frozen=True, eq=False)
class FlatAllDifferent:
    scope: tuple[int, ...]


class Clique(FlatAllDifferent):
    """Implied by the binary constraints on all its pairs."""


@dataclass(frozen=True, eq=False)
class FlatSum:
    """low <= the weighted sum <= high. No coefficient is 0, and every partial sum and both bounds stay below 2^60."""

    scope: tuple[int, ...]
    coefficients: tuple[int, ...]
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class FlatElement:
    """The scope is (index, value, entries...), and value = entries[index - start]. The index's domain is in range."""

    scope: tuple[int, ...]
    start: int


FlatGlobal: TypeAlias = FlatTable | FlatAllDifferent | FlatSum | FlatElement
