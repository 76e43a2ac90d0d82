"""Expressions on any number of variables: a table where that is small, and otherwise split at the outermost operator.

A division by zero forbids the assignment wherever it occurs, except in the branch that `if` does not take. So any
operand may get a variable of its own, and only those branches need care.
"""

from itertools import combinations, pairwise

from solver._flatten import linear
from solver._flatten.flattener import Model
from solver._flatten.linear import is_boolean, is_linear, post_if_binary
from solver._flatten.tables import is_affordable, post_function, post_table
from solver._flatten.terms import LOGICAL
from solver._model import limits
from solver._model.constraints import AllDifferent, Condition, Element, Intension
from solver._model.expressions import Expression

# Combinations of values up to which a table is made.
_TINY = 2**8  # for a linear inequality, where bounds lose nothing
_SMALL = 2**14
_PAIR = 2**17  # for the outcome of = or ≠ between two variables, where bounds lose much

_ORDERS = ("lt", "le", "ge", "gt")
_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq", "in": "notin", "notin": "in"}
Call = tuple[Expression, ...]


def lower(model: Model, constraint: Intension) -> None:
    node = constraint.expression
    if post_if_binary(model, node):
        return
    assert isinstance(node, tuple)
    if (parts := _conjuncts(node)) is not None:
        for part in parts:
            model.require(part)
    elif (equation := _equation(model, node)) is not None:
        define(model, *equation)
    elif is_affordable(model, node, _table_limit(node)):
        post_table(model, node)
    else:
        _split(model, node)


def define(model: Model, result: str, term: Expression) -> None:
    """Make a variable equal to a term."""
    if post_if_binary(model, ("eq", result, term)):
        return
    if not isinstance(term, tuple):
        linear.restrict(model, term, Condition("eq", result))
    elif is_affordable(model, term, _table_limit(term)):
        post_function(model, result, term)
    elif is_linear(term):
        linear.restrict(model, term, Condition("eq", result))
    elif term[0] in LOGICAL:
        if not is_boolean(model, result):
            define(model, result, model.variable(term))
        else:
            _define_truth(model, result, term)
    else:
        _define_number(model, result, term)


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


def _equation(model: Model, node: Call) -> tuple[str, Expression] | None:
    """The variable and the term, if the node says that they are equal."""
    if node[0] in ("eq", "iff"):
        for one, other in (node[1:], node[:0:-1]):
            if not (isinstance(one, str) and isinstance(other, tuple)):
                continue
            if node[0] == "eq" or (other[0] in LOGICAL and is_boolean(model, one)):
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


def _truth(model: Model, term: Expression) -> Expression:
    """1 where the term is not 0, and 0 where it is."""
    if isinstance(term, tuple) and term[0] == "not":
        return ("sub", 1, _truth(model, term[1]))
    if (isinstance(term, tuple) and term[0] in LOGICAL) or (isinstance(term, str) and is_boolean(model, term)):
        return term
    return ("ne", term, 0)


def _disjuncts(node: Expression) -> list[Expression]:
    if isinstance(node, tuple) and node[0] == "imp":
        return [("not", node[1]), *_disjuncts(node[2])]
    if isinstance(node, tuple) and node[0] == "or":
        return [part for operand in node[1:] for part in _disjuncts(operand)]
    return [node]


def _how_many(model: Model, terms: list[Expression]) -> Expression:
    return ("add", *(_truth(model, term) for term in terms))


def _integers(members: Expression) -> frozenset[int] | None:
    assert isinstance(members, tuple)
    integers = [member for member in members[1:] if isinstance(member, int)]
    return frozenset(integers) if len(integers) == len(members) - 1 else None


def _split(model: Model, node: Call) -> None:
    operator, *operands = node
    if operator == "ne" and len(operands) > 2:
        model.post(AllDifferent(operands))
    elif operator in (*_ORDERS, "eq", "ne"):
        linear.restrict(model, operands[0], Condition(str(operator), operands[1]))
    elif operator in ("in", "notin") and (members := _integers(operands[1])) is not None:
        linear.restrict(model, operands[0], Condition(str(operator), members))
    elif operator in ("or", "imp"):
        linear.restrict(model, _how_many(model, _disjuncts(node)), Condition("ge", 1))
    elif operator == "iff":
        define(model, model.variable(_truth(model, operands[0])), _truth(model, operands[1]))
    else:
        linear.restrict(model, node, Condition("ne", 0))


def _define_truth(model: Model, result: str, term: Call) -> None:
    operator, *operands = term
    if operator in _ORDERS:
        linear.reify(model, result, *term)
    elif operator in ("or", "imp"):
        linear.reify(model, result, "ge", _how_many(model, _disjuncts(term)), 1)
    elif operator == "and":
        linear.reify(model, result, "ge", _how_many(model, operands), len(operands))
    else:
        define(model, result, _simpler_truth(model, term))


def _simpler_truth(model: Model, term: Call) -> Expression:
    operator, *operands = term
    if operator == "not":
        return _truth(model, term)
    if operator == "iff":
        return ("eq", *(_truth(model, operand) for operand in operands))
    if operator == "xor":
        parity = model.variable(_truth(model, operands[0]))
        for operand in operands[1:]:
            parity = model.variable(("ne", parity, model.variable(_truth(model, operand))))
        return parity
    if operator in ("in", "notin"):
        assert isinstance(operands[1], tuple)
        name = model.variable(operands[0])
        if _integers(operands[1]) is not None:
            return (operator, name, operands[1])
        found: Expression = ("or", *(("eq", name, member) for member in operands[1][1:]))
        return found if operator == "in" else ("not", found)
    if len(operands) > 2:
        limits.ARITY.check(len(operands) * (len(operands) - 1) // 2 if operator == "ne" else len(operands))
        pairs = pairwise(operands) if operator == "eq" else combinations(operands, 2)
        return ("and", *((operator, *pair) for pair in pairs))
    form = linear.Form(model, ("sub", *operands))
    if len(form.weights) <= 1 or is_affordable(model, (operator, form.term(), 0), _SMALL // 4):
        return (operator, form.term(), 0)
    if form.high - form.low <= _SMALL:
        return (operator, model.variable(form.term()), 0)
    sides = model.variable(("le", form.term(), 0)), model.variable(("ge", form.term(), 0))
    return ("and", *sides) if operator == "eq" else ("not", ("and", *sides))


def _define_number(model: Model, result: str, term: Call) -> None:
    operator, *operands = term
    if operator == "if":
        test = model.variable(_truth(model, operands[0]))
        branches = [_guarded(model, operands[2], ("not", test)), _guarded(model, operands[1], test)]
        model.post(Element(branches, [test], [0], [2], Condition("eq", result)))
    elif operator == "dist":
        define(model, result, ("abs", model.variable(("sub", *operands))))
    elif operator in ("min", "max"):
        names = [model.variable(operand) for operand in operands]
        bounds, reaches = ("le", "ge") if operator == "min" else ("ge", "le")
        for name in names:
            model.require((bounds, result, name))
        model.require(("or", *((reaches, result, name) for name in names)))
    else:
        atoms = [operand if isinstance(operand, int) else model.variable(operand) for operand in operands]
        while len(atoms) > 2:
            atoms.append(model.variable((operator, atoms.pop(), atoms.pop())))
        if not post_if_binary(model, ("eq", result, (operator, *atoms))):
            post_function(model, result, (operator, *atoms))


def _guarded(model: Model, term: Expression, needed: Expression) -> Expression:
    """A term that always has a value, and the same one where it is needed. There it must not divide by zero."""
    if not isinstance(term, tuple) or not model.is_partial(term):
        return term
    operator, *operands = term
    if operator == "if":
        test = _guarded(model, operands[0], needed)
        then, otherwise = (model.variable(("and", needed, taken)) for taken in (test, ("not", test)))
        return ("if", test, _guarded(model, operands[1], then), _guarded(model, operands[2], otherwise))
    operands = [_guarded(model, operand, needed) for operand in operands]
    if not model.may_fail((operator, *operands)):
        return (operator, *operands)
    place = 0 if operator == "pow" else 1
    operands[place] = model.variable(("if", needed, operands[place], 1))
    return model.variable((operator, *operands))
