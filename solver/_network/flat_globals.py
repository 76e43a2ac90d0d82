"""Global constraints in the form that the search takes. `kinds.py` lists their propagators.

A scope holds variables by number, and repeats none that has several values. Values are the variables' own, not
positions in domains.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeAlias

from solver._model.rules import Values


class Flat(NamedTuple):
    """One of any kind that `solver.instances` has no class for. Its module says what the scope and the details are."""

    kind: str
    scope: tuple[int, ...]
    details: Any = ()


@dataclass(frozen=True, eq=False)
class FlatTable:
    """Tuples may hold values outside the domains. Constraints with equal tuples should share one array."""

    kind: ClassVar[str] = "table"
    scope: tuple[int, ...]
    tuples: Values  # supports may have STAR; conflicts have none, and are distinct
    supports: bool


@dataclass(frozen=True, eq=False)
class FlatAllDifferent:
    kind: ClassVar[str] = "all_different"
    scope: tuple[int, ...]


class Clique(FlatAllDifferent):
    """Implied by the other constraints on its variables."""

    kind: ClassVar[str] = "clique"


@dataclass(frozen=True, eq=False)
class FlatSum:
    """low <= the weighted sum <= high. No coefficient is 0, and every partial sum and both bounds stay below 2^60."""

    kind: ClassVar[str] = "sum"
    scope: tuple[int, ...]
    coefficients: tuple[int, ...]
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class FlatElement:
    """The scope is (index, value, entries...), and value = entries[index - start]. The index's domain is in range."""

    kind: ClassVar[str] = "element"
    scope: tuple[int, ...]
    start: int


@dataclass(frozen=True, eq=False)
class FlatPair:
    """One of the network's binary constraints, with the number of its relation."""

    kind: ClassVar[str] = "pair"
    scope: tuple[int, ...]
    relation: int


FlatGlobal: TypeAlias = Flat | FlatTable | FlatAllDifferent | FlatSum | FlatElement | FlatPair
