"""Expressions on any number of variables: a table where that is small and prunes more, and otherwise propagators.

A division by zero forbids the assignment wherever it occurs, except in the branch that `if` does not take. So any
operand may get a variable of its own, and only those branches need care.
"""

from itertools import pairwise

from solver._flatten import arithmetic, linear
from solver._flatten.flattener import Flattener, Literal
from solver._flatten.linear import Form, is_linear
from solver._flatten.literals import any_of, disjuncts
from solver._flatten.pairs import post_if_binary
from solver._flatten.tables import is_affordable, post_function, post_table
from solver._model import expressions, limits
from solver._model.constraints import AllDifferent, Condition, Intension
from solver._model.expressions import LOGICAL, Expression

_SMALL = 2**12  # combinations of values up to which a table is made
_ORDERS = ("lt", "le", "ge", "gt")
_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq", "in": "notin", "notin": "in"}
Call = tuple[Expression, ...]


def flatten(flat: Flattener, constraint: Intension) -> None:
    node = constraint.expression
    if post_if_binary(flat, node):
        return
    if not isinstance(node, tuple):
        flat.literal(node, flat.constant(True))
    elif (parts := _conjuncts(node)) is not None:
        for part in parts:
            flat.require(part)
    elif (equation := _equation(flat, node)) is not None:
        define(flat, *equation, True)
    elif _gains_from_a_table(flat, node) and is_affordable(flat, node, _SMALL):
        post_table(flat, node)
    else:
        _split(flat, node)


def define(flat: Flattener, result: str, term: Expression, may_tabulate: bool) -> None:
    """Make a variable equal to a term."""
    assert isinstance(term, tuple)
    if term[0] in LOGICAL:
        flat.restrict(result, range(2))
        flat.literal(term, Literal(result))
        return
    if (
        len(flat.values(result)) > 64
        and not is_linear(term)
        and flat.reach(term).bit_length() <= limits.VALUE_BITS.most
    ):
        flat.restrict(result, flat.values(term))
    if post_if_binary(flat, ("eq", result, term)):
        return
    if may_tabulate and _gains_from_a_table(flat, ("eq", result, term)) and is_affordable(flat, term, _SMALL):
        post_function(flat, result, term)
    elif is_linear(term) or (term[0] == "mul" and all(map(flat.is_boolean, term[1:]))):
        linear.restrict(flat, term, Condition("eq", result))
    else:
        arithmetic.define(flat, result, term)


def _conjuncts(node: Call) -> list[Expression] | None:
    """Simpler expressions that together say the same."""
    match node:
        case ("and", *operands):
            return operands
        case ("eq" | "iff" as operator, *operands) if len(operands) > 2:
            return [(operator, *pair) for pair in pairwise(operands)]
        case ("not", ("not", inner)):
            return [inner]
        case ("not", ("or", *parts)):
            return [("not", part) for part in parts]
        case ("not", ("and", *parts)):
            return [("or", *(("not", part) for part in parts))]
        case ("not", (str(inner), one, other)) if inner in _OPPOSITE:
            return [(_OPPOSITE[inner], one, other)]
        case ("lt" | "le" as operator, ("dist", x, y), int(most)):
            return [(operator, ("sub", x, y), most), (operator, ("sub", y, x), most)]
        case ("gt" | "ge" as operator, ("dist", x, y), int(least)):
            return [("or", (operator, ("sub", x, y), least), (operator, ("sub", y, x), least))]
    return None


def _equation(flat: Flattener, node: Call) -> tuple[str, Expression] | None:
    """The variable and the term, if the node says that they are equal."""
    if node[0] == "eq":
        for one, other in (node[1:], node[:0:-1]):
            if isinstance(one, str) and isinstance(other, tuple):
                return one, other
            if (
                isinstance(one, int)
                and isinstance(other, tuple)
                and other[0] in ("mul", "pow")
                and not is_linear(other)
            ):
                return flat.variable(one), other
    return None


def _gains_from_a_table(flat: Flattener, node: Call) -> bool:
    """Propagators lose much where a variable is repeated, and on the operators that have none of their own."""
    if node[0] in (*_ORDERS, "eq", "ne") and any(map(_is_a_sum_of_others, node[1:])):
        return False
    names = list(expressions.names(node))
    return len(set(names)) < len(names) or _lacks_a_propagator(node)


def _is_a_sum_of_others(term: Expression) -> bool:
    """Such as products and tests, which their own propagators keep."""
    return (
        isinstance(term, tuple)
        and term[0] == "add"
        and any(isinstance(one, tuple) and not is_linear(one) for one in term[1:])
    )


def _lacks_a_propagator(term: Expression) -> bool:
    return isinstance(term, tuple) and (term[0] in ("div", "mod", "pow") or any(map(_lacks_a_propagator, term[1:])))


def _split(flat: Flattener, node: Call) -> None:
    operator, *operands = node
    if operator == "ne" and len(operands) > 2:
        flat.post(AllDifferent(operands))
    elif operator in (*_ORDERS, "eq"):
        linear.restrict(flat, operands[0], Condition(str(operator), operands[1]))
    elif operator == "iff":
        first, second = sorted(operands, key=lambda operand: isinstance(operand, tuple))
        flat.literal(second, flat.literal(first))
    elif operator in ("or", "imp"):
        if not _post_if_an_order(flat, parts := disjuncts(node)):
            _require(flat, any_of(flat, [flat.literal(part) for part in parts], flat.constant(True)))
    else:
        flat.literal(node, flat.constant(True))


def _require(flat: Flattener, literal: Literal) -> None:
    flat.restrict(literal.name, range(literal.truth, literal.truth + 1))


def _post_if_an_order(flat: Flattener, parts: list[Expression]) -> bool:
    """Of two tasks: x + d <= y or y + e <= x, where both cannot hold."""
    cases = []
    for part in parts if len(parts) == 2 else ():
        if isinstance(part, tuple) and part[0] in _ORDERS:
            one, other = part[1:] if part[0] in ("lt", "le") else part[:0:-1]
            form = Form(flat, ("add", ("sub", one, other), int(part[0] in ("lt", "gt"))))
            if difference := form.difference():
                cases.append((*difference[:2], -(-form.constant // difference[2])))
    if len(cases) != 2 or cases[0][:2] != cases[1][1::-1] or cases[0][2] + cases[1][2] <= 0:
        return False
    flat.order(cases[0][0], cases[0][2], cases[1][0], cases[1][2])
    return True
