"""What can be known about a term from the domains of its variables."""

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._errors import InputError
from solver._flatten import effort
from solver._flatten.tabulate import evaluate
from solver._model import bounds, expressions, limits
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression
from solver._model.rules import Values, ascending
from solver._network.network import Listed, as_array

_EXACT = 2**12  # combinations of values up to which a term's values are found by trying them all


class Scope:
    """The variables by name. No domain is empty, and equal domains are one object, so `id` tells them apart.

    A domain without a gap is a range.
    """

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.domains: list[Listed] = []
        self._shared: dict[bytes | range, Listed] = {}
        self._values: dict[Expression, Listed] = {}
        self._images: dict[object, Listed] = {}

    def shared(self, values: Listed) -> Listed:
        if not isinstance(values, range) and int(values[-1]) - int(values[0]) < len(values):
            values = range(int(values[0]), int(values[-1]) + 1)
        return self._shared.setdefault(values if isinstance(values, range) else values.tobytes(), values)

    def number(self, name: str) -> int:
        if name not in self.numbers:
            raise InputError(f"unknown variable {name[:60]!r}")
        return self.numbers[name]

    def combinations(self, terms: Iterable[Expression]) -> int:
        """The product of the numbers of values, or some number past 2^62."""
        count = 1
        for term in terms:
            if (count := count * len(self.values(term))) > 2**62:
                break
        return count

    def values(self, term: Expression) -> Listed:
        """Never empty, and a superset of the values that the term can take."""
        if isinstance(term, str):
            return self.domains[self.number(term)]
        if term not in self._values:
            self._values[term] = self.shared(self._find_values(term))
        return self._values[term]

    def bounds(self, term: Expression) -> bounds.Bounds:
        values = self.values(term)
        return int(values[0]), int(values[-1])

    def reach(self, term: Expression) -> int:
        """A bound on its absolute value, which unlike a variable's may be past 62 bits."""
        return max(map(abs, bounds.bounds(term, lambda name: Domain([self.bounds(name)]))))

    def magnitude(self, terms: Iterable[Expression]) -> int:
        """The greatest absolute value of any."""
        return max((abs(end) for term in terms for end in self.bounds(term)), default=0)

    def is_boolean(self, term: Expression) -> bool:
        values = self.values(term)
        return bool(values[0] >= 0 and values[-1] <= 1)

    def union(self, terms: Iterable[Expression]) -> Domain:
        return Domain.union(map(as_domain, {id(values): values for values in map(self.values, terms)}.values()))

    def is_partial(self, term: Expression) -> bool:
        """Whether it might divide by zero."""
        return isinstance(term, tuple) and (self.may_fail(term) or any(map(self.is_partial, term[1:])))

    def may_fail(self, term: tuple[Expression, ...]) -> bool:
        """Whether its outermost operation might."""
        if term[0] == "pow":
            return 0 in self.values(term[1]) and bool(self.values(term[2])[0] < 0)
        return term[0] in ("div", "mod") and 0 in self.values(term[2])

    def _find_values(self, term: "int | tuple[Expression, ...]") -> Listed:
        if isinstance(term, int):
            return _between(term, term)
        operator, *operands = term
        if operator in LOGICAL:
            return range(2)
        shape, names = shape_of(term)
        if self.combinations(names) <= _EXACT:
            return self._image(shape, [self.values(name) for name in names])
        parts = [self.values(operand) for operand in operands]
        if prod(map(len, parts[:13])) <= _EXACT and len(parts) <= 13:
            return self._image((operator, *map(str, range(len(parts)))), parts)
        low, high = bounds.combined(str(operator), map(self.bounds, operands))
        return _between(low, high)

    def _image(self, shape: Expression, domains: list[Listed]) -> Listed:
        key = shape, *map(id, domains)
        if key not in self._images:
            _, results, defined = tabulated(shape, domains)
            found = ascending(results[defined]) if defined.any() else np.zeros(1, np.int64)
            limits.VALUE_BITS.check(max(-int(found[0]), int(found[-1])).bit_length())
            self._images[key] = self.shared(found.astype(np.int64))
        return self._images[key]


def _between(low: int, high: int) -> range:
    limits.VALUE_BITS.check(max(-low, high).bit_length())
    return range(low, high + 1)


def as_domain(values: Listed) -> Domain:
    return Domain.of(values if isinstance(values, range) else values.tolist())


def shape_of(term: Expression) -> tuple[Expression, list[str]]:
    """The term over "0", "1", …, which is the same throughout a group, and the variables that those stand for."""
    places: dict[str, str] = {}
    return expressions.substitute(term, lambda name: places.setdefault(name, str(len(places)))), list(places)


def grid(domains: Sequence[Listed]) -> list[Values]:
    """All combinations of values, as a column for each domain."""
    count = run = prod(map(len, domains))
    limits.EXPANSION.check(count)
    effort.spend(effort.TERM + effort.VALUE * count)
    columns = []
    for domain in domains:
        run //= len(domain)
        columns.append(np.tile(np.repeat(as_array(domain), run), count // (run * len(domain))))
    return columns


def tabulated(shape: Expression, domains: Sequence[Listed]) -> tuple[list[Values], NDArray[Any], NDArray[np.bool_]]:
    """The grid, the shape's value in each of its rows, and whether it has one there."""
    columns = grid(domains)
    named = {str(place): column for place, column in enumerate(columns)}
    return columns, *evaluate(shape, named, len(columns[0]) if columns else 1)
