"""What the declared domains tell about terms, at a cost that does not depend on their width."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from solver._errors import UnsupportedError
from solver._model import limits
from solver._model.constraints import Constraint, Intension
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression
from solver._model.mentions import terms_in

Bounds = tuple[int, int]


def possible_values(terms: Iterable[Expression], domain_of: Callable[[str], Domain], tag: str) -> Domain:
    """All that any of a constraint's terms can take. They must be variables or integers."""
    domains = []
    for term in terms:
        if isinstance(term, tuple):
            raise UnsupportedError(f"<{tag}> over expressions is not supported in this form")
        domains.append(domain_of(term) if isinstance(term, str) else Domain.of([term]))
    return Domain.union(domains)


def bounds(term: Expression, domain_of: Callable[[str], Domain]) -> Bounds:
    """By interval arithmetic, so they need not be reached. No domain may be empty."""
    if isinstance(term, int):
        return term, term
    if isinstance(term, str):
        return domain_of(term).lows[0], domain_of(term).highs[-1]
    if term[0] in LOGICAL:
        return 0, 1
    return combined(str(term[0]), [bounds(operand, domain_of) for operand in term[1:]])


def combined(operator: str, operands: Iterable[Bounds]) -> Bounds:
    """For an operator that is not logical."""
    low, high = _OPERATORS[operator](*operands)
    limits.ARITHMETIC_BITS.check(max(-low, high).bit_length())
    return low, high


def may_be_undefined(term: Expression, domain_of: Callable[[str], Domain]) -> bool:
    """Whether it might divide by zero."""
    if not isinstance(term, tuple):
        return False
    if term[0] in ("div", "mod", "pow"):
        low, high = bounds(term[1 if term[0] == "pow" else 2], domain_of)
        if low <= 0 <= high and (term[0] != "pow" or bounds(term[2], domain_of)[0] < 0):
            return True
    return any(may_be_undefined(operand, domain_of) for operand in term[1:])


def risky_terms(constraint: Constraint, domain_of: Callable[[str], Domain]) -> list[Expression]:
    """A term that divides by zero breaks its constraint, even if a translation of that has no use for the term."""
    terms = () if isinstance(constraint, Intension) else terms_in(constraint)
    return [term for term in terms if may_be_undefined(term, domain_of)]


def _magnitude(a: Bounds) -> int:
    return max(-a[0], a[1])


def _absolute(a: Bounds) -> Bounds:
    return max(a[0], -a[1], 0), _magnitude(a)


def _difference(a: Bounds, b: Bounds) -> Bounds:
    return a[0] - b[1], a[1] - b[0]


def _product(a: Bounds, b: Bounds) -> Bounds:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def _quotient(a: Bounds, b: Bounds) -> Bounds:
    return (min(a[0], 0), max(a[1], 0)) if b[0] >= 0 else (-_magnitude(a), _magnitude(a))


def _remainder(a: Bounds, b: Bounds) -> Bounds:
    most = max(_magnitude(b) - 1, 0)
    return max(min(a[0], 0), -most), min(max(a[1], 0), most)


def _power(a: Bounds, b: Bounds) -> Bounds:
    base, exponent = max(_magnitude(a), 1), max(b[1], 0)
    limits.ARITHMETIC_BITS.check((base.bit_length() - 1) * exponent)
    most: int = base**exponent
    return -most if a[0] < 0 else 0, most


_OPERATORS: dict[str, Any] = {
    "neg": lambda a: (-a[1], -a[0]),
    "abs": _absolute,
    "sqr": lambda a: _product(_absolute(a), _absolute(a)),
    "add": lambda *terms: (sum(a[0] for a in terms), sum(a[1] for a in terms)),
    "sub": _difference,
    "dist": lambda a, b: _absolute(_difference(a, b)),
    "mul": lambda *terms: reduce(_product, terms),
    "div": _quotient,
    "mod": _remainder,
    "pow": _power,
    "min": lambda *terms: (min(a[0] for a in terms), min(a[1] for a in terms)),
    "max": lambda *terms: (max(a[0] for a in terms), max(a[1] for a in terms)),
    "if": lambda _, a, b: (min(a[0], b[0]), max(a[1], b[1])),
}
