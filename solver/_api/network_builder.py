"""A network from Python."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver._api.flattening import flatten
from solver._errors import InputError
from solver._model import expressions, limits
from solver._model.constraints import Condition, Element, Extension, Sum
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.rules import STAR, Table, Values
from solver._network.network import Network

_COMPARISONS = {"<": "lt", "<=": "le", ">=": "ge", ">": "gt", "==": "eq", "=": "eq", "!=": "ne"}


class NetworkBuilder:
    """Builds a network from Python. Variables are numbered in the order in which they are declared."""

    def __init__(self) -> None:
        self._draft = Draft()

    def variable(self, name: str, values: Iterable[int]) -> str:
        """Declare a variable, and return its name."""
        is_interval = isinstance(values, range) and values.step == 1 and len(_integers([*values[:1], *values[-1:]]))
        self._draft.variable(name, Domain.of(values if is_interval else _integers(values).tolist()))
        return name

    def allow(self, x: str, y: str, pairs: Iterable[tuple[int, int]]) -> None:
        """(x, y) must be one of the pairs."""
        self._table(x, y, pairs, supports=True)

    def forbid(self, x: str, y: str, pairs: Iterable[tuple[int, int]]) -> None:
        """(x, y) must be none of the pairs."""
        self._table(x, y, pairs, supports=False)

    def require(self, expression: str) -> None:
        """An expression in XCSP's notation, on any number of variables, must hold: ``"gt(dist(x,y),3)"``."""
        self._draft.post_expression(expressions.parse(expression))

    def all_different(self, variables: Iterable[str]) -> None:
        """Every two of the variables must differ."""
        self._draft.all_different(list(variables))

    def table(
        self, variables: Iterable[str], tuples: Iterable[Iterable[int | str | None]], supports: bool = True
    ) -> None:
        """The variables must match one of the tuples, or none if `supports` is false. None or "*" matches any value."""
        scope = self._terms(variables)
        if not scope:
            raise InputError("a table needs at least one variable")
        self._draft.state(Extension(scope, _rows(tuples, len(scope)), bool(supports)))

    def sum(
        self,
        variables: Iterable[str],
        operator: str,
        limit: int | str,
        coefficients: Iterable[int] | None = None,
    ) -> None:
        """The sum of the variables, each times its coefficient, must compare so with an integer or a variable.

        The operator is lt, le, ge, gt, eq or ne, or its sign in Python, such as "<=".
        """
        terms = self._terms(variables)
        factors = [1] * len(terms) if coefficients is None else self._terms(coefficients)
        if len(factors) != len(terms):
            raise InputError(f"a sum of {len(terms)} variables cannot have {len(factors)} coefficients")
        if operator not in (*_COMPARISONS, *_COMPARISONS.values()):
            raise InputError(f"unknown operator {operator!r}; use lt, le, ge, gt, eq, ne, <, <=, >=, >, == or !=")
        self._draft.state(Sum(terms, factors, Condition(_COMPARISONS.get(operator, operator), self._term(limit))))

    def element(self, variables: Iterable[str | int], index: str | int, value: str | int) -> None:
        """``variables[index]`` must equal the value, counting from 0. Each may be a variable or an integer."""
        terms = self._terms(variables)
        if not terms:
            raise InputError("element needs at least one variable or integer to choose from")
        self._draft.state(Element(terms, [self._term(index)], [0], [len(terms)], Condition("eq", self._term(value))))

    def build(self) -> Network:
        return flatten(self._draft.model())

    def _table(self, x: str, y: str, pairs: Iterable[tuple[int, int]], *, supports: bool) -> None:
        table = Table(_integers(value for a, b in pairs for value in (a, b)).reshape(-1, 2), supports)
        self._draft.post(table, self._draft.number(x), self._draft.number(y))

    def _terms(self, terms: Iterable[str | int]) -> list[str | int]:
        return [self._term(term) for term in terms]

    def _term(self, term: str | int) -> str | int:
        if isinstance(term, str):
            self._draft.number(term)
            return str(term)
        return int(_integers([term])[0])


def _rows(tuples: Iterable[Iterable[int | str | None]], arity: int) -> Values:
    cells: list[Any] = []
    for row in tuples:
        listed = list(row) if isinstance(row, Iterable) else None
        if listed is None or len(listed) != arity:
            raise InputError(f"a table on {arity} variables needs tuples of {arity} values, not {repr(row)[:60]}")
        cells += listed
    stars = [cell is None or (isinstance(cell, str) and cell == "*") for cell in cells]
    values = _integers(0 if star else cell for cell, star in zip(cells, stars, strict=True))
    values[np.array(stars, np.bool_)] = STAR
    return values.reshape(-1, arity)


def _integers(values: Iterable[int]) -> Values:
    try:
        listed = [operator.index(value) for value in values]
    except TypeError as error:
        raise InputError(f"values must be integers: {error}") from None
    limits.VALUE_BITS.check(max(map(int.bit_length, listed), default=0))
    return np.array(listed, np.int64)
