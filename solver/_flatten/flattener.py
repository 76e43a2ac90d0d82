"""The network under construction, with the few operations that every flattening is written in."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from solver._flatten import effort
from solver._flatten.terms import Scope
from solver._model import limits
from solver._model.binaries import Binaries
from solver._model.constraints import Condition, Constraint, Intension, Sum
from solver._model.expressions import Expression
from solver._model.rules import Values, ascending
from solver._network.flat_globals import FlatGlobal, FlatTable


class Flattener(Scope):
    def __init__(
        self,
        numbers: dict[str, int],
        domains: list[Values],
        flattenings: Mapping[type, Callable[["Flattener", Any], None]],
        define: Callable[["Flattener", str, Expression], None],
    ) -> None:
        super().__init__(numbers, domains)
        self.binaries = Binaries()
        self.flat_globals: list[FlatGlobal] = []
        self.cache: dict[object, Any] = {}  # what the constraints of a group share; a key starts with its kind
        self._flattenings, self._define = flattenings, define
        self._variables: dict[Expression, str] = {}
        self._copies: dict[tuple[str, int], str] = {}
        self._tables: set[int] = set()
        self._value_count = sum(map(len, domains))
        self._scope_count = self._cell_count = 0

    def post(self, constraint: Constraint) -> None:
        effort.spend(effort.CONSTRAINT)
        self._flattenings[type(constraint)](self, constraint)

    def require(self, expression: Expression) -> None:
        self.post(Intension(expression))

    def satisfy(self, term: Expression, condition: Condition) -> None:
        if condition.operator in ("in", "notin") and isinstance(term, tuple):
            self.post(Sum([term], [1], condition))
        else:
            self.require(condition.on(term))

    def fresh(self, values: Values | Sequence[int]) -> str:
        """A new variable, which the caller's constraints must make a function of the others."""
        limits.DOMAIN_SIZE.check(len(values))
        effort.spend(effort.TERM + effort.CELL * len(values))
        self._value_count += len(values)
        limits.VARIABLES.check(len(self.domains) + 1)
        limits.VALUES.check(self._value_count)
        name = f"aux#{len(self.domains)}"
        while name in self.numbers:
            name += "#"
        if not len(values):
            self.require(0)
        domain = np.asarray(values if len(values) else [0], np.int64)
        self.declare(name, domain if (domain[:-1] < domain[1:]).all() else ascending(domain))
        return name

    def variable(self, term: Expression) -> str:
        """A variable that equals the term. Assignments under which the term divides by zero become forbidden."""
        if isinstance(term, str):
            return term
        if term not in self._variables:
            self._variables[term] = name = self.fresh(self.values(term))
            if isinstance(term, tuple):
                self._define(self, name, term)
        return self._variables[term]

    def distinct_scope(self, terms: Sequence[Expression]) -> tuple[int, ...]:
        """A scope for the terms, in which a copy stands for each repeat of a variable."""
        seen: Counter[str] = Counter()
        scope = []
        for name in map(self.variable, terms):
            key = name, seen[name]
            if seen[name] and key not in self._copies:
                self._copies[key] = self.fresh(self.values(name))
                if len(self.values(name)) > 1:
                    self.require(("eq", name, self._copies[key]))
            scope.append(self.number(self._copies[key] if seen[name] else name))
            seen[name] += 1
        return tuple(scope)

    def add(self, constraint: FlatGlobal) -> None:
        self._scope_count += len(constraint.scope)
        limits.ARITY.check(len(constraint.scope))
        limits.SCOPES.check(self._scope_count)
        limits.CONSTRAINTS.check(len(self.flat_globals) + 1)
        if isinstance(constraint, FlatTable) and id(constraint.tuples) not in self._tables:
            self._tables.add(id(constraint.tuples))
            self._cell_count += constraint.tuples.size
            limits.TUPLE_CELLS.check(self._cell_count)
        self.flat_globals.append(constraint)
