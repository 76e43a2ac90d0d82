"""What can be known about a term from the domains of its variables."""

from collections.abc import Iterable, Sequence
from math import gcd, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver._errors import InputError
from solver._flatten import effort
from solver._flatten.tabulate import evaluate
from solver._model import expressions, limits
from solver._model.expressions import LOGICAL, Expression
from solver._model.rules import Values, ascending

HUGE = 2**26  # pairs of values past which a binary relation is avoided
_EXACT = 2**12  # combinations of values up to which a term's values are found by trying them all
_BOOLEAN = np.arange(2, dtype=np.int64)


class Scope:
    """The variables by name. No domain is empty, and equal domains are one array, so `id` tells them apart."""

    def __init__(self, numbers: dict[str, int], domains: list[Values]) -> None:
        self.numbers = dict(numbers)
        self._shared: dict[bytes, Values] = {}
        shared = {key: self._share(domain) for key, domain in {id(domain): domain for domain in domains}.items()}
        self.domains = [shared[id(domain)] for domain in domains]
        self._values: dict[Expression, Values] = {}
        self._images: dict[object, Values] = {}

    def declare(self, name: str, values: Values) -> None:
        self.numbers[name] = len(self.domains)
        self.domains.append(self._share(values))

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

    def values(self, term: Expression) -> Values:
        """Ascending, never empty, and a superset of the values that the term can take."""
        if isinstance(term, str):
            return self.domains[self.number(term)]
        if term not in self._values:
            self._values[term] = self._find_values(term)
        return self._values[term]

    def listed(self, term: Expression) -> list[int]:
        """The same, for going through them one by one."""
        effort.spend(effort.VALUE * len(self.values(term)))
        return list(self.values(term).tolist())

    def is_partial(self, term: Expression) -> bool:
        """Whether it might divide by zero."""
        return isinstance(term, tuple) and (self.may_fail(term) or any(map(self.is_partial, term[1:])))

    def may_fail(self, term: tuple[Expression, ...]) -> bool:
        """Whether its outermost operation might."""
        if term[0] == "pow":
            return 0 in self.values(term[1]) and bool(self.values(term[2])[0] < 0)
        return term[0] in ("div", "mod") and 0 in self.values(term[2])

    def _share(self, values: Values) -> Values:
        return self._shared.setdefault(values.tobytes(), values)

    def _find_values(self, term: "int | tuple[Expression, ...]") -> Values:
        if isinstance(term, int):
            limits.VALUE_BITS.check(term.bit_length())
            return self._share(np.array([term], np.int64))
        operator, *operands = term
        if operator in LOGICAL:
            return _BOOLEAN
        shape, names = shape_of(term)
        if len(names) == 1 or self.combinations(names) <= _EXACT:
            return self._image(shape, [self.values(name) for name in names])
        parts = [self.values(operand) for operand in (operands[1:] if operator == "if" else operands)]
        if operator in ("if", "min", "max"):
            union = ascending(np.concatenate(parts))
            if operator == "min":
                return self._share(union[union <= min(part[-1] for part in parts)])
            return self._share(union[union >= max(part[0] for part in parts)] if operator == "max" else union)
        if len(parts) == 1:
            return self._image((operator, "0"), parts)
        if operator == "add" and len(parts) > 2:
            return self._share(_sums(parts))
        found = parts[0]
        for part in parts[1:]:
            found = self._combined(operator, found, part)
        return found

    def _combined(self, operator: Expression, one: Values, other: Values) -> Values:
        if operator in ("add", "sub", "dist") and len(one) * len(other) > 2**16:
            sums = _sums([one, other if operator == "add" else -other[::-1]])
            return self._share(ascending(np.abs(sums)) if operator == "dist" else sums)
        return self._image((operator, "0", "1"), [one, other])

    def _image(self, shape: Expression, domains: list[Values]) -> Values:
        key = shape, *map(id, domains)
        if key not in self._images:
            _, results, defined = tabulated(shape, domains)
            found = ascending(results[defined]) if defined.any() else _BOOLEAN[:1]
            limits.VALUE_BITS.check(max(-int(found[0]), int(found[-1])).bit_length())
            self._images[key] = self._share(found.astype(np.int64))
        return self._images[key]


def _sums(parts: Sequence[Values]) -> Values:
    low, high = sum(int(part[0]) for part in parts), sum(int(part[-1]) for part in parts)
    step = gcd(*(int(np.gcd.reduce(part - part[0])) for part in parts)) or 1
    limits.VALUE_BITS.check(max(-low, high).bit_length())
    limits.DOMAIN_SIZE.check((high - low) // step + 1)
    effort.spend(effort.CELL * ((high - low) // step + sum(map(len, parts))))
    return low + step * np.arange((high - low) // step + 1, dtype=np.int64)


def shape_of(term: Expression) -> tuple[Expression, list[str]]:
    """The term over "0", "1", …, which is the same throughout a group, and the variables that those stand for."""
    places: dict[str, str] = {}
    return expressions.substitute(term, lambda name: places.setdefault(name, str(len(places)))), list(places)


def grid(domains: Sequence[Values]) -> list[Values]:
    """All combinations of values, as a column for each domain."""
    count = run = prod(map(len, domains))
    limits.EXPANSION.check(count)
    effort.spend(effort.TERM + effort.VALUE * count)
    columns = []
    for domain in domains:
        run //= len(domain)
        columns.append(np.tile(np.repeat(domain, run), count // (run * len(domain))))
    return columns


def tabulated(shape: Expression, domains: Sequence[Values]) -> tuple[list[Values], NDArray[Any], NDArray[np.bool_]]:
    """The grid, the shape's value in each of its rows, and whether it has one there."""
    columns = grid(domains)
    named = {str(place): column for place, column in enumerate(columns)}
    return columns, *evaluate(shape, named, len(columns[0]) if columns else 1)
