"""Expressions on any number of variables: a table where that is small, and otherwise split at the outermost operator.

A division by zero forbids the assignment wherever it occurs, except in the branch that `if` does not take. So any
operand may get a variable of its own, and only those branches need care.
"""

from itertools import combinations, pairwise

from solver._flatten import linear
from solver._flatten.flattener import Flattener
from solver._flatten.linear import is_boolean, is_linear, post_if_binary
from solver._flatten.tables import is_affordable, post_function, post_table
from solver._model import limits
from solver._model.constraints import AllDifferent, Condition, Element, Intension
from solver._model.expressions import LOGICAL, Expression

# Combinations of values up to which a table is made.
_TINY = 2**8  # for a linear inequality, where bounds lose nothing
_SMALL = 2**14
_PAIR = 2**17  # for the outcome of = or ≠ between two variables, where bounds lose much

_ORDERS = ("lt", "le", "ge", "gt")
_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq", "in": "notin", "notin": "in"}
Call = tuple[Expression, ...]


def flatten(flat: Flattener, constraint: Intension) -> None:
    node = constraint.expression
    if post_if_binary(flat, node):
        return
    assert isinstance(node, tuple)
    if (parts := _conjuncts(node)) is not None:
        for part in parts:
            flat.require(part)
    elif (equation := _equation(flat, node)) is not None:
        define(flat, *equation)
    elif is_affordable(flat, node, _table_limit(node)):
        post_table(flat, node)
    else:
        _split(flat, node)


def define(flat: Flattener, result: str, term: Expression) -> None:
    """Make a variable equal to a term."""
    if post_if_binary(flat, ("eq", result, term)):
        return
    if not isinstance(term, tuple):
        linear.restrict(flat, term, Condition("eq", result))
    elif is_affordable(flat, term, _table_limit(term)):
        post_function(flat, result, term)
    elif is_linear(term):
        linear.restrict(flat, term, Condition("eq", result))
    elif term[0] in LOGICAL:
        if not is_boolean(flat, result):
            define(flat, result, flat.variable(term))
        else:
            _define_truth(flat, result, term)
    else:
        _define_number(flat, result, term)


def splits_into_sums(term: Expression) -> bool:
    """Whether splitting it needs no table of products, quotients, remainders or powers."""
    if not isinstance(term, tuple):
        return True
    return (is_linear(term) or term[0] not in ("mul", "sqr", "div", "mod", "pow")) and all(
        map(splits_into_sums, term[1:])
    )


def _conjuncts(node: Call) -> list[Expression] | None:
    """Simpler expressions that together say the same."""
    operator, *operands = node
    if operator == "and":
        return operands
    if operator in ("eq", "iff") and len(operands) > 2:
        return [(operator, *pair) for pair in pairwise(operands)]
    if operator == "not" and isinstance(operands[0], tuple):
        inner, *parts = operands[0]
        if inner == "not":
            return parts
        if inner == "or":
            return [("not", part) for part in parts]
        if inner == "and":
            return [("or", *(("not", part) for part in parts))]
        if inner in _OPPOSITE and len(parts) == 2:
            return [(_OPPOSITE[str(inner)], *parts)]
    return None


def _equation(flat: Flattener, node: Call) -> tuple[str, Expression] | None:
    """The variable and the term, if the node says that they are equal."""
    if node[0] in ("eq", "iff"):
        for one, other in (node[1:], node[:0:-1]):
            if not (isinstance(one, str) and isinstance(other, tuple)):
                continue
            if node[0] == "eq" or (other[0] in LOGICAL and is_boolean(flat, one)):
                return one, other
    return None


def _table_limit(node: Call) -> int:
    if node[0] in ("eq", "ne") and len(node) == 3 and not any(isinstance(operand, tuple) for operand in node[1:]):
        return _PAIR
    if node[0] in _ORDERS and all(map(_is_affine, node[1:])):
        return _TINY
    sides = node[1:] if node[0] == "eq" else [node]
    return _SMALL // 4 if all(map(_is_affine, sides)) else _SMALL


def _is_affine(term: Expression) -> bool:
    return not isinstance(term, tuple) or (is_linear(term) and all(map(_is_affine, term[1:])))


def _truth(flat: Flattener, term: Expression) -> Expression:
    """1 where the term is not 0, and 0 where it is."""
    if isinstance(term, tuple) and term[0] == "not":
        return ("sub", 1, _truth(flat, term[1]))
    if (isinstance(term, tuple) and term[0] in LOGICAL) or (isinstance(term, str) and is_boolean(flat, term)):
        return term
    return ("ne", term, 0)


def _disjuncts(node: Expression) -> list[Expression]:
    if isinstance(node, tuple) and node[0] == "imp":
        return [("not", node[1]), *_disjuncts(node[2])]
    if isinstance(node, tuple) and node[0] == "or":
        return [part for operand in node[1:] for part in _disjuncts(operand)]
    return [node]


def _how_many(flat: Flattener, terms: list[Expression]) -> Expression:
    return ("add", *(_truth(flat, term) for term in terms))


def _integers(members: Expression) -> frozenset[int] | None:
    assert isinstance(members, tuple)
    integers = [member for member in members[1:] if isinstance(member, int)]
    return frozenset(integers) if len(integers) == len(members) - 1 else None


def _split(flat: Flattener, node: Call) -> None:
    operator, *operands = node
    if operator == "ne" and len(operands) > 2:
        flat.post(AllDifferent(operands))
    elif operator in (*_ORDERS, "eq", "ne"):
        linear.restrict(flat, operands[0], Condition(str(operator), operands[1]))
    elif operator in ("in", "notin") and (members := _integers(operands[1])) is not None:
        linear.restrict(flat, operands[0], Condition(str(operator), members))
    elif operator in ("or", "imp"):
        linear.restrict(flat, _how_many(flat, _disjuncts(node)), Condition("ge", 1))
    elif operator == "iff":
        define(flat, flat.variable(_truth(flat, operands[0])), _truth(flat, operands[1]))
    else:
        linear.restrict(flat, node, Condition("ne", 0))


def _define_truth(flat: Flattener, result: str, term: Call) -> None:
    operator, *operands = term
    if operator in _ORDERS:
        linear.reify(flat, result, *term)
    elif operator in ("or", "imp"):
        linear.reify(flat, result, "ge", _how_many(flat, _disjuncts(term)), 1)
    elif operator == "and":
        linear.reify(flat, result, "ge", _how_many(flat, operands), len(operands))
    else:
        define(flat, result, _simpler_truth(flat, term))


def _simpler_truth(flat: Flattener, term: Call) -> Expression:
    operator, *operands = term
    if operator == "not":
        return _truth(flat, term)
    if operator == "iff":
        return ("eq", *(_truth(flat, operand) for operand in operands))
    if operator == "xor":
        parity = flat.variable(_truth(flat, operands[0]))
        for operand in operands[1:]:
            parity = flat.variable(("ne", parity, flat.variable(_truth(flat, operand))))
        return parity
    if operator in ("in", "notin"):
        assert isinstance(operands[1], tuple)
        name = flat.variable(operands[0])
        if _integers(operands[1]) is not None:
            return (operator, name, operands[1])
        found: Expression = ("or", *(("eq", name, member) for member in operands[1][1:]))
        return found if operator == "in" else ("not", found)
    if len(operands) > 2:
        limits.ARITY.check(len(operands) * (len(operands) - 1) // 2 if operator == "ne" else len(operands))
        pairs = pairwise(operands) if operator == "eq" else combinations(operands, 2)
        return ("and", *((operator, *pair) for pair in pairs))
    form = linear.Form(flat, ("sub", *operands))
    if len(form.weights) <= 1 or is_affordable(flat, (operator, form.term(), 0), _SMALL // 4):
        return (operator, form.term(), 0)
    if form.high - form.low <= _SMALL:
        return (operator, flat.variable(form.term()), 0)
    sides = flat.variable(("le", form.term(), 0)), flat.variable(("ge", form.term(), 0))
    return ("and", *sides) if operator == "eq" else ("not", ("and", *sides))


def _define_number(flat: Flattener, result: str, term: Call) -> None:
    operator, *operands = term
    if operator == "if":
        test = flat.variable(_truth(flat, operands[0]))
        branches = [_guarded(flat, operands[2], ("not", test)), _guarded(flat, operands[1], test)]
        flat.post(Element(branches, [test], [0], [2], Condition("eq", result)))
    elif operator == "dist":
        define(flat, result, ("abs", flat.variable(("sub", *operands))))
    elif operator in ("min", "max"):
        names = [flat.variable(operand) for operand in operands]
        bounds, reaches = ("le", "ge") if operator == "min" else ("ge", "le")
        for name in names:
            flat.require((bounds, result, name))
        flat.require(("or", *((reaches, result, name) for name in names)))
    else:
        atoms = [operand if isinstance(operand, int) else flat.variable(operand) for operand in operands]
        while len(atoms) > 2:
            atoms.append(flat.variable((operator, atoms.pop(), atoms.pop())))
        if not post_if_binary(flat, ("eq", result, (operator, *atoms))):
            post_function(flat, result, (operator, *atoms))


def _guarded(flat: Flattener, term: Expression, needed: Expression) -> Expression:
    """A term that always has a value, and the same one where it is needed. There it must not divide by zero."""
    if not isinstance(term, tuple) or not flat.is_partial(term):
        return term
    operator, *operands = term
    if operator == "if":
        test = _guarded(flat, operands[0], needed)
        then, otherwise = (flat.variable(("and", needed, taken)) for taken in (test, ("not", test)))
        return ("if", test, _guarded(flat, operands[1], then), _guarded(flat, operands[2], otherwise))
    operands = [_guarded(flat, operand, needed) for operand in operands]
    if not flat.may_fail((operator, *operands)):
        return (operator, *operands)
    place = 0 if operator == "pow" else 1
    operands[place] = flat.variable(("if", needed, operands[place], 1))
    return flat.variable((operator, *operands))
