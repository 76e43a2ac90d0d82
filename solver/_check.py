"""Checks solutions against the constraints as they were given.

It evaluates one pair of values at a time with Python's integers, and shares no code with the tabulation or the
engine, so that a fault in either shows as a rejected solution.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from solver._errors import WrongSolutionError
from solver._expressions import Expression
from solver._network import NOBODY, Network
from solver._rules import STAR, Formula, Ranges, Rule, Values


def check(network: Network, solutions: Values) -> None:
    """Raise `WrongSolutionError` unless each row, a value for every variable, is a solution."""
    given = network._given
    single = solutions[0].tolist() if len(solutions) == 1 else None
    for x, domain in enumerate(given.domains):
        for value in (single[x],) if single else np.unique(solutions[:, x]).tolist():
            if value not in domain:
                raise WrongSolutionError(f"{network.names[x]} = {value} is outside its domain")
    passed: set[tuple[int, int, int]] = set()
    for x, y, rule in given.constraints.tolist():
        if x == NOBODY:
            pairs = [(0, 0)]
        else:
            pairs = [(single[x], single[y])] if single else _distinct_pairs(solutions[:, x], solutions[:, y])
        for a, b in pairs:
            if (rule, a, b) not in passed and not holds(given.rules[rule], a, b):
                where = "no variable" if x == NOBODY else f"{network.names[x]} = {a}, {network.names[y]} = {b}"
                raise WrongSolutionError(f"a constraint is broken by {where}")
            passed.add((rule, a, b))


def _distinct_pairs(xs: Values, ys: Values) -> list[tuple[int, int]]:
    changes = np.ones(len(xs), np.bool_)  # successive solutions mostly agree
    changes[1:] = (xs[1:] != xs[:-1]) | (ys[1:] != ys[:-1])
    return list(set(zip(xs[changes].tolist(), ys[changes].tolist(), strict=True)))


def holds(rule: Rule, a: int, b: int) -> bool:
    if isinstance(rule, Formula):
        try:
            return bool(_value(rule.expression, a, b))
        except ZeroDivisionError:
            return False
    if isinstance(rule, Ranges):
        return any(low <= a <= high for low, high in rule.intervals) == rule.supports
    return bool(((rule.pairs == (a, b)) | (rule.pairs == STAR)).all(axis=1).any()) == rule.supports


def _value(node: Expression, a: int, b: int) -> int:
    if isinstance(node, int):
        return node
    if isinstance(node, str):
        return a if node == "x" else b
    match node:
        case ("if", test, then, otherwise):
            return _value(then if _value(test, a, b) else otherwise, a, b)
        case ("in" | "notin", element, ("set", *members)):
            return (_value(element, a, b) in [_value(member, a, b) for member in members]) == (node[0] == "in")
    return int(_OPERATORS[str(node[0])](*[_value(operand, a, b) for operand in node[1:]]))


_OPERATORS: dict[str, Any] = {
    "neg": lambda a: -a,
    "abs": abs,
    "sqr": lambda a: a**2,
    "add": lambda *terms: sum(terms),
    "sub": lambda a, b: a - b,
    "mul": lambda *terms: math.prod(terms),
    "div": lambda a, b: math.trunc(Fraction(a, b)),
    "mod": lambda a, b: a - b * math.trunc(Fraction(a, b)),
    "pow": lambda a, b: math.trunc(Fraction(a) ** b),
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
