"""Expressions in the forms that ACE, Choco and cosoco agree on."""

from collections.abc import Callable
from itertools import combinations, pairwise

from solver._flatten.tabulate import evaluate
from solver._model import expressions
from solver._model.bounds import bounds, may_be_undefined
from solver._model.domain import Domain
from solver._model.expressions import Expression

_MOST = 2**31 - 1  # their integers have 32 bits


def has_variable(term: Expression) -> bool:
    return next(expressions.names(term), None) is not None


def plain(term: Expression) -> Expression:
    """With its constant parts worked out, and no operator on more or fewer operands than they all take."""
    if not isinstance(term, tuple):
        return term
    name, *operands = (term[0], *map(plain, term[1:]))
    if name != "set" and not has_variable(term):
        value, is_defined = evaluate(term, {}, 1)
        return int(value[0]) if is_defined[0] else term
    if len(operands) == 1 and name in ("add", "mul", "min", "max"):
        return operands[0]
    if name in ("and", "or") and any(isinstance(operand, int) for operand in operands):
        neutral = [operand for operand in operands if isinstance(operand, int) and bool(operand) == (name == "and")]
        operands = [operand for operand in operands if operand not in neutral]
    if len(operands) == 1 and name in ("and", "or", "xor"):
        return truth(operands[0])
    if len(operands) > 2 and name in ("iff", "ne"):
        pairs = pairwise(operands) if name == "iff" else combinations(operands, 2)
        return plain(("and", *((name, *pair) for pair in pairs)))
    return (name, *operands)


def truth(term: Expression) -> Expression:
    """1 where the term is not 0, and 0 where it is."""
    return term if isinstance(term, tuple) and term[0] in expressions.LOGICAL else ("ne", term, 0)


def is_risky(term: Expression, domain_of: Callable[[str], Domain]) -> bool:
    """One of them fails on each of these: dividing by zero, powers, products of signed terms, and large numbers."""
    return may_be_undefined(term, domain_of) or _has_risky_part(term, domain_of)


def _has_risky_part(term: Expression, domain_of: Callable[[str], Domain]) -> bool:
    if not isinstance(term, tuple):
        return isinstance(term, int) and abs(term) > _MOST
    if term[0] == "pow" or any(_has_risky_part(operand, domain_of) for operand in term[1:]):
        return True
    factors = [operand for operand in term[1:] if not isinstance(operand, int)] if term[0] == "mul" else []
    return len(factors) > 1 and any(bounds(factor, domain_of)[0] < 0 for factor in factors)
