"""The checker's value of an expression, with Python's integers. An undefined one raises `ZeroDivisionError`."""

import math
from collections.abc import Mapping
from typing import Any

from solver._model import limits
from solver._model.expressions import Expression

Assignment = Mapping[str, int]


def value_of(node: Expression, at: Assignment) -> int:
    if isinstance(node, str):
        return at[node]
    if not isinstance(node, tuple):
        return int(node)
    match node:
        case ("if", test, then, otherwise):
            return value_of(then if value_of(test, at) else otherwise, at)
        case ("in" | "notin", element, ("set", *members)):
            return int((value_of(element, at) in [value_of(member, at) for member in members]) == (node[0] == "in"))
    return int(OPERATORS[str(node[0])](*[value_of(operand, at) for operand in node[1:]]))


def _exact(a: int) -> Any:
    from fractions import Fraction

    return Fraction(a)


def _power(a: int, b: int) -> int:
    """A wide domain must not make it run for hours."""
    if b < 0:
        return int(1 // a**-b) if abs(a) <= 1 else 0
    limits.ARITHMETIC_BITS.check((a.bit_length() - 1) * b)
    return int(a**b)


OPERATORS: dict[str, Any] = {
    "neg": lambda a: -a,
    "abs": abs,
    "sqr": lambda a: _power(a, 2),
    "add": lambda *terms: sum(terms),
    "sub": lambda a, b: a - b,
    "mul": lambda *terms: math.prod(terms),
    "div": lambda a, b: math.trunc(_exact(a) / b),
    "mod": lambda a, b: a - b * math.trunc(_exact(a) / b),
    "pow": _power,
    "dist": lambda a, b: max(a, b) - min(a, b),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "lt": lambda a, b: a < b,
    "le": lambda a, b: a <= b,
    "ge": lambda a, b: a >= b,
    "gt": lambda a, b: a > b,
    "eq": lambda *terms: len(set(terms)) == 1,
    "ne": lambda *terms: len(set(terms)) == len(terms),
    "not": lambda a: not a,
    "and": lambda *terms: all(terms),
    "or": lambda *terms: any(terms),
    "xor": lambda *terms: sum(map(bool, terms)) % 2,
    "iff": lambda *terms: all(terms) or not any(terms),
    "imp": lambda a, b: bool(b) or not a,
}
