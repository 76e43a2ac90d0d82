"""Weighted sums: bounded, kept out of a set, or compared with the outcome in a variable."""

from math import gcd

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.tables import post_table
from solver._flatten.terms import HUGE, shape_of, tabulated
from solver._model import expressions, limits
from solver._model.constraints import Condition, Sum
from solver._model.expressions import Expression
from solver._network.flat_globals import FlatSum

_NARROW = 2**12  # the most values of a sum that gets a variable of its own, to be kept out of a set


class Form:
    """A constant plus a weighted sum of distinct variables. What is not linear in the term gets a variable."""

    def __init__(self, flat: Flattener, term: Expression) -> None:
        self.flat = flat
        self.constant = 0
        self._leaves: dict[Expression, int] = {}
        self._gather(term, 1)
        weights: dict[str, int] = {}
        for leaf, weight in self._leaves.items():
            if weight or flat.is_partial(leaf):
                name = flat.variable(leaf)
                weights[name] = weights.get(name, 0) + weight
        self.weights = {name: weight for name, weight in weights.items() if weight}
        self.low = self.high = self.constant
        self.magnitude = 0
        for name, weight in self.weights.items():
            values = flat.values(name)
            ends = weight * values.item(0), weight * values.item(-1)
            self.low += min(ends)
            self.high += max(ends)
            self.magnitude += max(abs(weight), -min(ends), max(ends))

    def term(self) -> Expression:
        return ("add", self.constant, *(("mul", weight, name) for name, weight in self.weights.items()))

    def _gather(self, term: Expression, weight: int) -> None:
        if isinstance(term, str):
            self._leaves[term] = self._leaves.get(term, 0) + weight
        elif isinstance(term, int):
            self.constant += weight * term
        elif is_linear(term):
            operator, *operands = term
            if operator == "mul":
                for factor in operands:
                    weight *= factor if isinstance(factor, int) else 1
                operands = [factor for factor in operands if not isinstance(factor, int)] or [1]
                limits.ARITHMETIC_BITS.check(weight.bit_length())
            for place, operand in enumerate(operands):
                self._gather(operand, -weight if operator == "neg" or (operator == "sub" and place) else weight)
        elif (line := self._line(term)) is not None:
            self._gather(line, weight)
        else:
            self._leaves[term] = self._leaves.get(term, 0) + weight

    def _line(self, term: Expression) -> "Expression | None":
        """A function of one 0/1 variable is linear in it."""
        shape, names = shape_of(term)
        if len(names) > 1 or (names and not is_boolean(self.flat, names[0])):
            return None
        if ("line", shape) not in self.flat.cache:
            _, results, defined = tabulated(shape, [np.arange(2, dtype=np.int64)])
            self.flat.cache["line", shape] = results.tolist() if defined.all() else None
        if (ends := self.flat.cache["line", shape]) is None:
            return None
        return ("add", ends[0], *(("mul", ends[1] - ends[0], name) for name in names))


def is_linear(term: tuple[Expression, ...]) -> bool:
    """Whether its outermost operation is."""
    if term[0] == "mul":
        return sum(not isinstance(factor, int) for factor in term[1:]) <= 1
    return term[0] in ("add", "sub", "neg")


def is_boolean(flat: Flattener, name: str) -> bool:
    values = flat.values(name)
    return bool(values.item(0) >= 0 and values.item(-1) <= 1)


def flatten(flat: Flattener, constraint: Sum) -> None:
    pairs = zip(constraint.coefficients, constraint.terms, strict=True)
    total = ("add", 0, *(term if weight == 1 else ("mul", weight, term) for weight, term in pairs))
    if not post_if_binary(flat, constraint.condition.on(total)):
        restrict(flat, total, constraint.condition)


def post_if_binary(flat: Flattener, expression: Expression) -> bool:
    """Post an expression as it is, if it has at most two variables and their table is not huge."""
    names = set()
    for name in expressions.names(expression):
        names.add(name)
        if len(names) > 2:
            return False
    return flat.combinations(names) <= HUGE and flat.binaries.post_if_binary(expression, flat.number)


def restrict(flat: Flattener, term: Expression, condition: Condition) -> None:
    operator, operand = condition.operator, condition.operand
    if isinstance(operand, range | frozenset):
        (_inside if operator == "in" else _outside)(Form(flat, term), operand)
        return
    form = Form(flat, ("sub", term, operand))
    if operator == "ne":
        _outside(form, range(1))
    else:
        _between(form, {"gt": 1, "ge": 0, "eq": 0}.get(operator), {"lt": -1, "le": 0, "eq": 0}.get(operator))


def reify(flat: Flattener, outcome: str, operator: Expression, one: Expression, other: Expression) -> None:
    """The 0/1 variable tells whether one is lt, le, ge or gt the other."""
    if operator in ("ge", "gt"):
        one, other = other, one
    form = Form(flat, ("add", ("sub", one, other), int(operator in ("lt", "gt"))))
    if form.high <= 0 or form.low > 0:
        flat.require(("eq", outcome, int(form.high <= 0)))
    elif not post_if_binary(flat, ("eq", outcome, ("le", form.term(), 0))):
        # The outcome moves the sum by its whole reach, so that one pair of bounds serves both cases.
        reach = max(form.high, 1 - form.low)
        _between(Form(flat, ("add", form.term(), ("mul", reach, outcome))), 1, reach)


def _inside(form: Form, allowed: range | frozenset[int]) -> None:
    if isinstance(allowed, range) and allowed.step == 1:
        _between(form, allowed.start, allowed.stop - 1)
        return
    values = sorted(value for value in allowed if form.low <= value <= form.high)
    if not values:
        form.flat.require(0)
    elif values[-1] - values[0] < len(values):
        _between(form, values[0], values[-1])
    elif not post_if_binary(form.flat, ("in", form.term(), ("set", *values))):
        limits.VALUE_BITS.check(max(-values[0], values[-1]).bit_length())
        _between(Form(form.flat, ("sub", form.term(), form.flat.fresh(values))), 0, 0)


def _outside(form: Form, forbidden: range | frozenset[int]) -> None:
    flat, term = form.flat, form.term()
    if post_if_binary(flat, Condition("notin", forbidden).on(term)):
        return
    if form.high - form.low < _NARROW:
        _inside(form, frozenset(value for value in range(form.low, form.high + 1) if value not in forbidden))
    elif isinstance(forbidden, range) and forbidden.step == 1:
        flat.require(("or", flat.variable(("lt", term, forbidden.start)), flat.variable(("ge", term, forbidden.stop))))
    else:
        for value in sorted(forbidden):
            _outside(form, range(value, value + 1))


def _between(form: Form, least: int | None, most: int | None) -> None:
    flat = form.flat
    low = form.low if least is None else max(least, form.low)
    high = form.high if most is None else min(most, form.high)
    if (low, high) == (form.low, form.high):
        return
    unit = gcd(*form.weights.values()) or 1
    first, last = -((form.constant - low) // unit), (high - form.constant) // unit
    if first > last:
        flat.require(0)
    elif len(form.weights) > 2 or not post_if_binary(
        flat, ("and", ("ge", form.term(), low), ("le", form.term(), high))
    ):
        names, weights = list(form.weights), [weight // unit for weight in form.weights.values()]
        if (bits := (form.magnitude // unit).bit_length()) > limits.SUM_BITS.most and flat.combinations(names) <= 2**20:
            post_table(flat, ("and", ("ge", form.term(), low), ("le", form.term(), high)))
            return
        limits.SUM_BITS.check(bits)
        scope = tuple(map(flat.number, names))
        if len(scope) < 3:
            scope, weights = flat.distinct_scope([*names, 0]), [*weights, 1]
        flat.add(FlatSum(scope, tuple(weights), first, last))
