"""Collects variables and constraints. Readers, generators and `NetworkBuilder` all use it."""

from array import array
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from solver import _expressions as expressions
from solver import _limits as limits
from solver._compile_network import compile_network
from solver._errors import InputError, UnsupportedError
from solver._expressions import Expression
from solver._network import NOBODY, Given, Network
from solver._rules import DIFFERENT, Formula, Rule, Values
from solver._stated import Stated


class Draft:
    """A network in the making, with variables by number."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.domains: list[Values] = []
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()
        self.decomposed: set[str] = set()
        self.unused: set[int] = set()
        self.stated: list[Stated] = []
        self._value_count = 0
        self._rules: dict[Rule, int] = {}
        self._formulas: dict[Expression, Formula] = {DIFFERENT.expression: DIFFERENT}
        self._constraints = array("i")

    def variable(self, name: str, values: Values) -> int:
        """Declare a variable over ascending values."""
        if name in self.numbers:
            raise InputError(f"variable {name!r} is declared twice")
        self._value_count += len(values)
        limits.VARIABLES.check(len(self.domains) + 1)
        limits.DOMAIN_SIZE.check(len(values))
        limits.VALUES.check(self._value_count)
        self.numbers[name] = len(self.domains)
        self.domains.append(values)
        return self.numbers[name]

    def variables(self, count: int, size: int, first: int = 0) -> None:
        """Declare x0, x1, ... (or from `first`) over 0 to size - 1."""
        limits.VARIABLES.check(count)
        limits.DOMAIN_SIZE.check(size)
        limits.VALUES.check(count * size)
        values = np.arange(size, dtype=np.int64)
        for x in range(count):
            self.variable(f"x{x + first}", values)

    def number(self, name: Expression) -> int:
        if not isinstance(name, str) or name not in self.numbers:
            raise InputError(f"unknown variable {expressions.unparse(name)[:60]!r}")
        return self.numbers[name]

    def expect(self, more: int) -> None:
        """Refuse at once a batch of constraints that would pass the limit."""
        limits.CONSTRAINTS.check(len(self._constraints) // 3 + more)

    def post(self, rule: Rule, x: int, y: int) -> None:
        self.expect(1)
        self._constraints.extend((x, y, self._rules.setdefault(rule, len(self._rules))))

    def state(self, constraint: Stated) -> None:
        """Add a constraint that `build` will lower."""
        self.stated.append(constraint)

    def formula(self, expression: Expression) -> Formula:
        """The one rule for an expression over "x" and "y"."""
        if expression not in self._formulas:
            expressions.validate(expression)
            self._formulas[expression] = Formula(expression)
        return self._formulas[expression]

    def post_expression(self, expression: Expression) -> None:
        """Post an expression over the names of variables and symbols."""
        scope: list[int] = []

        def bind(name: str) -> Expression:
            if name not in self.numbers and name in self.symbols:
                return self.symbols[name]
            x = self.number(name)
            if x not in scope:
                scope.append(x)
            return "x" if x == scope[0] else "y"

        bound = expressions.substitute(expression, bind)
        if len(scope) > 2:
            raise UnsupportedError(f"{expressions.unparse(expression)[:80]} has arity {len(scope)}")
        scope = scope or [NOBODY]
        self.post(self.formula(bound), scope[0], scope[-1])

    def all_different(self, terms: Sequence[Expression], excepted: Sequence[Expression] = ()) -> None:
        self.expect(len(terms) * (len(terms) - 1) // 2)
        if not excepted and all(term in self.numbers for term in terms):
            scope = np.array([self.number(term) for term in terms], np.intc)
            rule = self._rules.setdefault(DIFFERENT, len(self._rules))
            for place, x in enumerate(scope):
                self._constraints.frombytes(
                    np.column_stack(np.broadcast_arrays(x, scope[place + 1 :], np.intc(rule))).tobytes()
                )
            return
        for one, other in combinations(terms, 2):
            differ = ("ne", one, other)
            self.post_expression(("or", differ, ("in", one, ("set", *excepted))) if excepted else differ)

    def unconstrained(self) -> set[int]:
        scopes = np.array(self._constraints, np.int32).reshape(-1, 3)[:, :2]
        return set(np.setdiff1d(np.arange(len(self.domains)), scopes).tolist())

    def build(self) -> Network:
        constraints = np.array(self._constraints, np.int32).reshape(-1, 3)
        kinds = frozenset(self.symbolic), frozenset(self.unused)
        given = Given(list(self.domains), list(self._rules), constraints, list(self.symbols), *kinds)
        return compile_network(list(self.numbers), given, tuple(sorted(self.decomposed)))
