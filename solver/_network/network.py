"""A constraint network."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver._model.binaries import Indices
from solver._model.model import Model
from solver._model.rules import Values
from solver._network import bit_matrix as _bit_matrix
from solver._network.flat_globals import FlatGlobal

Listed: TypeAlias = Values | range  # values, ascending. Only a mixed network has ranges


def as_array(values: Listed) -> Values:
    return np.arange(values.start, values.stop, dtype=np.int64) if isinstance(values, range) else values


class Relation(NamedTuple):
    """Which positions of two domains go together: a row of packed bits for each position of the first."""

    rows: NDArray[np.uint8]
    columns: int

    def matrix(self) -> NDArray[np.bool_]:
        return np.unpackbits(self.rows, axis=1, count=self.columns, bitorder="little").view(np.bool_)

    def transposed(self) -> "Relation":
        return Relation(_bit_matrix.transposed(self.rows, self.columns), len(self.rows))


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Variables with finite domains, at most one binary constraint on each pair of them, and any global ones.

    Made by `load`, `generate` or `NetworkBuilder`, and never changed afterwards.
    """

    names: tuple[str, ...]
    decomposed: tuple[str, ...]  # the kinds of global constraint that became binary ones
    _domains: list[Listed]  # the distinct ones
    _domain_of: Indices
    _pairs: Indices  # a row (x, y) with x < y for each constraint
    _relations: list[Relation]  # the distinct ones
    _relation_of: Indices
    _contradictory: bool  # a domain is empty, or a constraint on no variable is false
    _model: Model  # which solutions are checked against
    _globals: tuple[FlatGlobal, ...] = ()  # numbered after the binary constraints
    _is_mixed: bool = False  # it has global constraints of its own, or domains too wide for a binary network
    _prepared: dict[str, Any] = field(default_factory=dict)  # what the engine derives, kept for the next run

    @property
    def constraint_count(self) -> int:
        """The number of constrained pairs of variables, and of global constraints, as they are searched."""
        return len(self._pairs) + len(self._globals)

    @property
    def _auxiliary(self) -> int:
        """The variables that flattening has added. They come last, and each is a function of the named ones."""
        return len(self._domain_of) - len(self.names)

    @property
    def _scope_length(self) -> int:
        return sum(len(one.scope) for one in self._globals) if self._is_mixed else 0

    @property
    def _all_names(self) -> tuple[str, ...]:
        return (*self.names, *(f"aux#{number}" for number in range(self._auxiliary)))

    def domain(self, name: str) -> list[int | str]:
        """The values of a variable that its unary constraints allow, in the order in which they are tried.

        Unless the network is binary, other constraints may have removed some, and those of a wide range may all remain.
        """
        x = self.names.index(name)
        return [self._spelled(x, value) for value in self._values(x).tolist()]

    def _values(self, x: int) -> Values:
        return as_array(self._domains[int(self._domain_of[x])])

    def _sizes(self) -> NDArray[np.int64]:
        return np.array([len(domain) for domain in self._domains], np.int64)[self._domain_of]

    def _for_counting(self) -> "Network":
        """With each unused variable at its first value."""
        if not self._model.unused:
            return self
        domain_of = self._domain_of.copy()
        unused = sorted(self._model.unused)
        kinds, places = np.unique(domain_of[unused], return_inverse=True)
        domain_of[unused] = len(self._domains) + places
        domains = self._domains + [self._domains[kind][:1] for kind in kinds]
        return replace(self, _domains=domains, _domain_of=domain_of, _prepared={})

    def _is_different(self, relation: int, dx: int, dy: int) -> bool:
        """Whether a relation between two domains, all three by number, is ≠ on their values."""
        xs, ys = as_array(self._domains[dx]), as_array(self._domains[dy])
        return np.array_equal(self._relations[relation].matrix(), xs[:, None] != ys)

    def _spelled(self, x: int, value: int) -> int | str:
        return self._model.symbols[value] if x in self._model.symbolic else value

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_prepared": {}}

    def __repr__(self) -> str:
        return f"<Network of {len(self.names)} variables and {self.constraint_count} constraints>"
