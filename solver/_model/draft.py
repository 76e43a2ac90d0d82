"""A model in the making. Readers, generators and `NetworkBuilder` all use it."""

from collections.abc import Callable, Sequence

import numpy as np

from solver._errors import InputError
from solver._model import expressions, limits
from solver._model.binaries import Binaries
from solver._model.constraints import AllDifferent, Constraint, Intension
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.mentions import names_in
from solver._model.model import Model, Objective
from solver._model.rules import Formula, Rule


class Draft:
    def __init__(self, line: Callable[[], int | None] = lambda: None) -> None:
        """`line` tells where a reader is in its file."""
        self.numbers: dict[str, int] = {}
        self.domains: list[Domain] = []
        self.binaries = Binaries()
        self.constraints: list[Constraint] = []
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()
        self.unused: set[int] = set()
        self.arrays: dict[str, list[int]] = {}
        self._objective: Objective | None = None
        self._line = line
        self._lines: dict[Domain | Constraint | Objective, int] = {}

    def variable(self, name: str, domain: Domain) -> int:
        return self.declare([name], domain)[0]

    def variables(self, count: int, size: int, first: int = 0) -> None:
        """Declare x0, x1, ... (or from `first`) over 0 to size - 1."""
        limits.VARIABLES.check(count)
        self.declare([f"x{x + first}" for x in range(count)], Domain.of(range(size)))

    def declare(self, names: Sequence[str], domain: Domain) -> range:
        """Gives the numbers of the new variables, whose names must differ from each other."""
        numbers = range(len(self.domains), len(self.domains) + len(names))
        limits.VARIABLES.check(numbers.stop)
        for name in filter(self.numbers.__contains__, names if self.numbers else ()):
            raise InputError(f"variable {name!r} is declared twice")
        self.numbers.update(zip(names, numbers, strict=True))
        self.domains += [domain] * len(names)
        self._note(domain)
        return numbers

    def number(self, name: Expression) -> int:
        if not isinstance(name, str) or name not in self.numbers:
            raise InputError(f"unknown variable {expressions.unparse(name)[:60]!r}")
        return self.numbers[name]

    def domain_of(self, name: str) -> Domain:
        return self.domains[self.number(name)]

    def expect(self, more: int) -> None:
        """Refuse at once a batch of binary constraints that would pass the limit."""
        self.binaries.expect(more)

    def post(self, rule: Rule, x: int, y: int) -> None:
        self.binaries.post(rule, x, y)

    def state(self, constraint: Constraint) -> None:
        limits.CONSTRAINTS.check(len(self.constraints) + 1)
        self.constraints.append(constraint)
        self._note(constraint)

    def optimise(self, objective: Objective) -> None:
        self._objective = objective
        self._note(objective)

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
        terms, excepted = [*map(self._resolved, terms)], [*map(self._resolved, excepted)]
        for term in (*terms, *excepted):
            expressions.validate(term)
        self.state(AllDifferent(terms, excepted))

    def unconstrained(self) -> set[int]:
        is_bound = np.zeros(len(self.domains) + 1, np.bool_)  # the last is for NOBODY
        is_bound[self.binaries.rows()[:, :2]] = True
        free = set(np.flatnonzero(~is_bound[:-1]).tolist())
        for constraint in self.constraints:
            if free:
                free.difference_update(map(self.numbers.get, names_in(constraint)))
        return free

    def model(self) -> Model:
        return Model(
            names=tuple(self.numbers),
            domains=list(self.domains),
            binaries=self.binaries.rows(),
            rules=list(self.binaries.rules),
            constraints=tuple(self.constraints),
            objective=self._objective,
            symbols=list(self.symbols),
            symbolic=frozenset(self.symbolic),
            unused=frozenset(self.unused),
            arrays=dict(self.arrays),
            lines=dict(self._lines),
        )

    def _note(self, part: Domain | Constraint | Objective) -> None:
        if line := self._line():
            self._lines.setdefault(part, line)

    def _resolved(self, term: Expression) -> Expression:
        """With numbers for symbols. Any other name must be a variable's."""

        def resolve(name: str) -> Expression:
            if name not in self.numbers and name in self.symbols:
                return self.symbols[name]
            self.number(name)
            return name

        return expressions.substitute(term, resolve)
