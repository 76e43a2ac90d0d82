"""Collects variables and constraints. Readers, generators and `NetworkBuilder` all use it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from solver._errors import InputError
from solver._flatten.binary_network import compile_network
from solver._model import expressions, limits
from solver._model.binaries import Binaries
from solver._model.constraints import AllDifferent, Constraint, Intension
from solver._model.expressions import Expression
from solver._model.mentions import names_in
from solver._model.rules import DIFFERENT, Formula, Rule, Values
from solver._network.network import Given, Network


class Draft:
    """A network in the making, with variables by number."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.domains: list[Values] = []
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()
        self.decomposed: set[str] = set()
        self.unused: set[int] = set()
        self.stated: list[Constraint] = []
        self._value_count = 0
        self.binaries = Binaries()
        # An allDifferent becomes pairs if that makes the whole network binary. Each has its place among the binaries.
        self._undecided: list[tuple[int, AllDifferent]] = []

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
        self.binaries.expect(more)

    def post(self, rule: Rule, x: int, y: int) -> None:
        self.binaries.post(rule, x, y)

    def state(self, constraint: Constraint) -> None:
        """Add a constraint that `build` will lower."""
        limits.STATED.check(len(self.stated) + 1)
        self.stated.append(constraint)

    def formula(self, expression: Expression) -> Formula:
        """The one rule for an expression over "x" and "y"."""
        return self.binaries.formula(expression)

    def post_expression(self, expression: Expression) -> None:
        """Post an expression over the names of variables and symbols."""
        if self.symbols:
            expression = self._resolved(expression)
        if not self.binaries.post_if_binary(expression, self.number):
            expressions.validate(expression)
            self.state(Intension(expression))

    def all_different(self, terms: Sequence[Expression], excepted: Sequence[Expression] = ()) -> None:
        if len(terms) < 2:
            return
        terms, excepted = [*map(self._resolved, terms)], [*map(self._resolved, excepted)]
        for term in terms:
            expressions.validate(term)
        integers = [value for value in excepted if isinstance(value, int)]
        if excepted:
            self.expect(len(terms) * (len(terms) - 1) // 2)
        if len(integers) < len(excepted):
            for expression in _differences(terms, excepted):
                self.post_expression(expression)
        elif _pairs_are_binary(terms):
            self._undecided.append((len(self.binaries), AllDifferent(terms, integers)))
        else:
            self.state(AllDifferent(terms, integers))

    def unconstrained(self) -> set[int]:
        is_bound = np.zeros(len(self.domains) + 1, np.bool_)  # the last is for NOBODY
        is_bound[self.binaries.rows()[:, :2]] = True
        free = set(np.flatnonzero(~is_bound[:-1]).tolist())
        for constraint in (*self.stated, *(constraint for _, constraint in self._undecided)):
            if free:
                free.difference_update(map(self.numbers.get, names_in(constraint)))
        return free

    def build(self) -> Network:
        pairs = sum(len(each.terms) * (len(each.terms) - 1) // 2 for _, each in self._undecided)
        if not self.stated and len(self.binaries) + pairs <= limits.CONSTRAINTS.most:
            given = self._given(self._with_differences(), ())
            return compile_network(list(self.numbers), given, tuple(sorted(self.decomposed)))
        from solver._flatten import flatten

        given = self._given(self.binaries, (*(constraint for _, constraint in self._undecided), *self.stated))
        return flatten(self.numbers, given, self.decomposed - {"allDifferent"})

    def _resolved(self, term: Expression) -> Expression:
        """With numbers for symbols. Any other name must be a variable's."""

        def resolve(name: str) -> Expression:
            if name not in self.numbers and name in self.symbols:
                return self.symbols[name]
            self.number(name)
            return name

        return expressions.substitute(term, resolve)

    def _with_differences(self) -> Binaries:
        """The binary constraints, with the pairs of each allDifferent in the place where it was posted."""
        if not self._undecided:
            return self.binaries
        binaries, rows, done = self.binaries.with_same_rules(), self.binaries.rows(), 0
        for place, constraint in self._undecided:
            binaries.extend(rows[done:place])
            done = place
            if not constraint.excepted and all(isinstance(term, str) for term in constraint.terms):
                binaries.post_pairs(DIFFERENT, [self.number(term) for term in constraint.terms])
            else:
                for expression in _differences(constraint.terms, constraint.excepted):
                    binaries.post_if_binary(expression, self.number)
        binaries.extend(rows[done:])
        return binaries

    def _given(self, binaries: Binaries, stated: tuple[Constraint, ...]) -> Given:
        kinds = frozenset(self.symbolic), frozenset(self.unused)
        return Given(list(self.domains), list(binaries.rules), binaries.rows(), list(self.symbols), *kinds, stated)


def _differences(terms: Sequence[Expression], excepted: Sequence[Expression]) -> Iterator[Expression]:
    for one, other in combinations(terms, 2):
        differ = ("ne", one, other)
        yield ("or", differ, ("in", one, ("set", *excepted))) if excepted else differ


def _pairs_are_binary(terms: Sequence[Expression]) -> bool:
    scopes = {frozenset(expressions.names(term)) for term in terms}
    return max(map(len, scopes)) <= 1 or len(frozenset().union(*scopes)) <= 2
