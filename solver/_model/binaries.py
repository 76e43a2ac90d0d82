"""A growing list of constraints on at most two variables, which share their rules."""

from array import array
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver._model import expressions, limits
from solver._model.expressions import Expression
from solver._model.rules import DIFFERENT, Formula, Rule

Indices = NDArray[np.int32]
NOBODY = -1  # both variables of a constraint on none. A unary one has its variable twice.


class Binaries:
    def __init__(self, rules: Iterable[Rule] = ()) -> None:
        """The rules are numbered from 0."""
        self.rules = {rule: number for number, rule in enumerate(rules)}
        self._formulas = {rule.expression: rule for rule in (DIFFERENT, *self.rules) if isinstance(rule, Formula)}
        self._rows = array("i")

    def __len__(self) -> int:
        return len(self._rows) // 3

    def rows(self) -> Indices:
        """(x, y, rule) for each constraint."""
        return np.array(self._rows, np.int32).reshape(-1, 3)

    def expect(self, more: int) -> None:
        limits.BINARIES.check(len(self) + more)

    def extend(self, rows: Indices) -> None:
        self.expect(len(rows))
        self._rows.frombytes(rows.tobytes())

    def post(self, rule: Rule, x: int, y: int) -> None:
        self.post_numbered(self.rules.setdefault(rule, len(self.rules)), x, y)

    def post_numbered(self, rule: int, x: int, y: int) -> None:
        limits.BINARIES.check(len(self._rows) // 3 + 1)
        self._rows.extend((x, y, rule))

    def last(self) -> Sequence[int]:
        return self._rows[-3:]

    def post_pairs(self, rule: Rule, variables: Sequence[int]) -> None:
        """Post a rule on every pair of the variables."""
        self.expect(len(variables) * (len(variables) - 1) // 2)
        scope, number = np.array(variables, np.intc), np.intc(self.rules.setdefault(rule, len(self.rules)))
        for place, x in enumerate(scope):
            self.extend(np.column_stack(np.broadcast_arrays(x, scope[place + 1 :], number)))

    def formula(self, expression: Expression) -> Formula:
        if expression not in self._formulas:
            expressions.validate(expression)
            self._formulas[expression] = Formula(expression)
        return self._formulas[expression]

    def post_if_binary(self, expression: Expression, number: Callable[[str], int]) -> bool:
        """Post an expression over the names of variables, unless it has more than two."""
        scope: dict[int, str] = {}
        bound = expressions.substitute(expression, lambda name: scope.setdefault(number(name), "y" if scope else "x"))
        if len(scope) > 2:
            return False
        variables = list(scope) or [NOBODY]
        self.post(self.formula(bound), variables[0], variables[-1])
        return True
