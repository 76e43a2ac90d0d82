"""Weighted sums: bounded, or kept in a set or out of it."""

from math import gcd

from solver._flatten.flattener import Flattener
from solver._flatten.pairs import FEW, post_if_binary
from solver._flatten.tables import post_table
from solver._flatten.terms import shape_of, tabulated
from solver._model import limits
from solver._model.constraints import Condition, Sum
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression
from solver._network.flat_globals import Flat, FlatSum


class Form:
    """A constant plus a weighted sum of distinct variables. What is not linear in the term gets a variable."""

    def __init__(self, flat: Flattener, term: Expression) -> None:
        self.flat = flat
        self.constant = 0
        self._weights: dict[str, int] = {}
        self._gather(term, 1)
        self.weights = {name: weight for name, weight in self._weights.items() if weight}
        self.low = self.high = self.constant
        self.magnitude = 0
        for name, weight in self.weights.items():
            low, high = flat.bounds(name)
            low, high = (weight * low, weight * high) if weight > 0 else (weight * high, weight * low)
            self.low += low
            self.high += high
            self.magnitude += max(abs(weight), -low, high)

    def term(self) -> Expression:
        return ("add", self.constant, *(name if one == 1 else ("mul", one, name) for name, one in self.weights.items()))

    def difference(self) -> tuple[str, str, int] | None:
        """x, y and a positive u, if it is u * (x - y) and its constant, with values that are safe to add."""
        if (
            len(self.weights) != 2
            or sum(self.weights.values()) != 0
            or self.magnitude.bit_length() > limits.VALUE_BITS.most
        ):
            return None
        (x, weight), (y, _) = self.weights.items()
        return (x, y, weight) if weight > 0 else (y, x, -weight)

    def _gather(self, term: Expression, weight: int) -> None:
        if isinstance(term, str):
            self._weights[term] = self._weights.get(term, 0) + weight
            return
        if isinstance(term, int):
            self.constant += weight * term
            return
        operator, *operands = term
        if operator == "mul" and (len(operands) == 1 or any(isinstance(factor, int) for factor in operands)):
            for factor in operands:
                weight *= factor if isinstance(factor, int) else 1
            limits.ARITHMETIC_BITS.check(weight.bit_length())
            others = [factor for factor in operands if not isinstance(factor, int)]
            self._gather(("mul", *others) if len(others) > 1 else next(iter(others), 1), weight)
        elif operator in ("add", "sub", "neg"):
            for place, operand in enumerate(operands):
                self._gather(operand, -weight if operator == "neg" or (operator == "sub" and place) else weight)
        elif operator in LOGICAL:
            self._gather(self.flat.literal(term).term(), weight)
        elif operator == "mul" and all(map(self.flat.is_boolean, operands)):
            self._gather(("and", *operands), weight)
        elif (line := self._line(term)) is not None:
            self._gather(line, weight)
        elif weight or self.flat.is_partial(term):
            self._gather(self.flat.variable(term, may_tabulate=False), weight)

    def _line(self, term: Expression) -> "Expression | None":
        """A function of one 0/1 variable is linear in it."""
        shape, names = shape_of(term)
        if len(names) > 1 or (names and not self.flat.is_boolean(names[0])):
            return None
        if ("line", shape) not in self.flat.cache:
            _, results, defined = tabulated(shape, [range(2)])
            self.flat.cache["line", shape] = results.tolist() if defined.all() else None
        if (ends := self.flat.cache["line", shape]) is None:
            return None
        return ("add", ends[0], *(("mul", ends[1] - ends[0], name) for name in names))


def is_linear(term: tuple[Expression, ...]) -> bool:
    """Whether its outermost operation is."""
    if term[0] == "mul":
        return sum(not isinstance(factor, int) for factor in term[1:]) <= 1
    return term[0] in ("add", "sub", "neg")


def flatten(flat: Flattener, constraint: Sum) -> None:
    pairs = zip(constraint.coefficients, constraint.terms, strict=True)
    total = ("add", 0, *(term if weight == 1 else ("mul", weight, term) for weight, term in pairs))
    if not post_if_binary(flat, constraint.condition.on(total)):
        restrict(flat, total, constraint.condition)


def restrict(flat: Flattener, term: Expression, condition: Condition) -> None:
    operator, operand = condition.operator, condition.operand
    if isinstance(operand, range | frozenset):
        _confine(Form(flat, term), Domain.of(operand), is_inside=operator == "in")
    elif operator == "ne":
        flat.literal(("ne", term, operand), flat.constant(True))
    else:
        least, most = {"gt": 1, "ge": 0, "eq": 0}.get(operator), {"lt": -1, "le": 0, "eq": 0}.get(operator)
        between(Form(flat, ("sub", term, operand)), least, most)


def _confine(form: Form, values: Domain, *, is_inside: bool) -> None:
    flat, reach = form.flat, Domain([(form.low, form.high)])
    allowed = reach.without(reach.without(values) if is_inside else values)
    if len(allowed.lows) == 1:
        between(form, allowed.lows[0], allowed.highs[0])
    elif not allowed.size:
        flat.fail()
    elif form.constant == 0 and list(form.weights.values()) == [1]:
        flat.confine(next(iter(form.weights)), allowed)
    else:
        flat.confine(flat.variable(form.term(), may_tabulate=False), allowed)


def between(form: Form, least: int | None, most: int | None) -> None:
    flat = form.flat
    low = form.low if least is None else max(least, form.low)
    high = form.high if most is None else min(most, form.high)
    if (low, high) == (form.low, form.high):
        return
    unit = gcd(*form.weights.values()) or 1
    first, last = -((form.constant - low) // unit), (high - form.constant) // unit
    names, weights = list(form.weights), tuple(weight // unit for weight in form.weights.values())
    if first > last:
        flat.fail()
    elif len(names) == 1:
        flat.restrict(names[0], range(first, last + 1) if weights[0] > 0 else range(-last, 1 - first))
    elif len(names) > 2 or not _post_pair(form, low, high, first, last):
        if (bits := (form.magnitude // unit).bit_length()) > limits.SUM_BITS.most and flat.combinations(names) <= 2**20:
            post_table(flat, _within(form, low, high))
        else:
            limits.SUM_BITS.check(bits)
            flat.add(FlatSum(tuple(map(flat.number, names)), weights, first, last))


def _within(form: Form, low: int, high: int) -> Expression:
    return ("and", ("ge", form.term(), low), ("le", form.term(), high))


def _post_pair(form: Form, low: int, high: int, first: int, last: int) -> bool:
    """`first` and `last` are the bounds without the form's constant and common factor."""
    flat, difference = form.flat, form.difference()
    if (difference is None and low == high) or flat.combinations(form.weights) <= FEW:
        return post_if_binary(flat, _within(form, low, high))
    if difference is None or (first != last and low != form.low and high != form.high):
        return False
    x, y, _ = difference
    if first == last:
        flat.add(Flat("equal", flat.scope([x, y, 1]), (first, 1)))
    elif low == form.low:
        flat.add(Flat("less", flat.scope([x, y, 1]), (last, -last - 1)))
    else:
        flat.add(Flat("less", flat.scope([y, x, 1]), (-first, first - 1)))
    return True
