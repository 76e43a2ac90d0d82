"""A network from Python."""

import operator
from collections.abc import Iterable

import numpy as np

from solver import _expressions as expressions
from solver import _limits as limits
from solver._builder import Draft
from solver._errors import InputError
from solver._network import Network
from solver._rules import Table, Values


class NetworkBuilder:
    """Builds a network from Python. Variables are numbered in the order in which they are declared."""

    def __init__(self) -> None:
        self._draft = Draft()

    def variable(self, name: str, values: Iterable[int]) -> str:
        """Declare a variable, and return its name."""
        self._draft.variable(name, np.unique(_integers(values)))
        return name

    def allow(self, x: str, y: str, pairs: Iterable[tuple[int, int]]) -> None:
        """(x, y) must be one of the pairs."""
        self._table(x, y, pairs, supports=True)

    def forbid(self, x: str, y: str, pairs: Iterable[tuple[int, int]]) -> None:
        """(x, y) must be none of the pairs."""
        self._table(x, y, pairs, supports=False)

    def require(self, expression: str) -> None:
        """An expression in XCSP's notation, on at most two variables, must hold: ``"gt(dist(x,y),3)"``."""
        self._draft.post_expression(expressions.parse(expression))

    def all_different(self, variables: Iterable[str]) -> None:
        """Every two of the variables must differ."""
        self._draft.all_different(list(variables))
        self._draft.decomposed.add("allDifferent")

    def build(self) -> Network:
        return self._draft.build()

    def _table(self, x: str, y: str, pairs: Iterable[tuple[int, int]], *, supports: bool) -> None:
        table = Table(_integers(value for a, b in pairs for value in (a, b)).reshape(-1, 2), supports)
        self._draft.post(table, self._draft.number(x), self._draft.number(y))


def _integers(values: Iterable[int]) -> Values:
    try:
        listed = [operator.index(value) for value in values]
    except TypeError as error:
        raise InputError(f"values must be integers: {error}") from None
    limits.VALUE_BITS.check(max(map(int.bit_length, listed), default=0))
    return np.array(listed, np.int64)
