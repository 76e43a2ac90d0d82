"""A test becomes a literal: a 0/1 variable that a propagator keeps in step with it. Equal tests share one.

Each function may be given a literal to use in place of a new variable. A given constant makes the test a requirement.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import combinations, pairwise
from math import comb, gcd

from solver._flatten.flattener import Flattener, Literal
from solver._flatten.linear import Form, between
from solver._model import limits
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression
from solver._network.flat_globals import Flat

_Given = Literal | None


def literal(flat: Flattener, term: Expression, given: _Given) -> Literal:
    if (key := ("literal", term)) not in flat.cache:
        flat.cache[key] = _of_term(flat, term, given)
    found: Literal = flat.cache[key]
    if given and found != given:
        flat.require(("eq" if found.truth == given.truth else "ne", found.name, given.name))
    return found


def _negated(given: _Given) -> _Given:
    return given and given.negated()


def _truth_of(flat: Flattener, one: Literal) -> bool | None:
    values = flat.values(one.name)
    return bool(values[0] == one.truth) if len(values) == 1 else None


def _shared(flat: Flattener, key: Hashable, given: _Given, post: Callable[[Literal], None]) -> Literal:
    if key not in flat.cache:
        flat.cache[key] = given or Literal(flat.fresh(range(2)))
        post(flat.cache[key])
    found: Literal = flat.cache[key]
    return found


def _of_term(flat: Flattener, term: Expression, given: _Given) -> Literal:
    if not isinstance(term, tuple) or term[0] not in LOGICAL:
        return _of_equation(Form(flat, term), _negated(given)).negated()
    operator, *operands = term
    match operator, operands:
        case "not", [inner]:
            return flat.literal(inner, _negated(given)).negated()
        case "or" | "imp", _:
            return any_of(flat, [flat.literal(one) for one in disjuncts(term)], given)
        case "and", _:
            return any_of(flat, [flat.literal(one).negated() for one in operands], _negated(given)).negated()
        case "eq" | "ne" | "iff", [_, _, _, *_]:
            limits.ARITY.check(comb(len(operands), 2) if operator == "ne" else len(operands))
            pairs = combinations(operands, 2) if operator == "ne" else pairwise(operands)
            return flat.literal(("and", *((operator, *pair) for pair in pairs)), given)
        case "iff", [one, other]:
            return flat.literal(("eq", flat.literal(one).term(), flat.literal(other).term()), given)
        case "xor", [first, *others]:
            parity = flat.literal(first)
            for other in others:
                parity = flat.literal(("iff", parity.term(), other)).negated()
            return parity
        case "notin" | "ne", _:
            return flat.literal(("in" if operator == "notin" else "eq", *operands), _negated(given)).negated()
        case "in", [one, (_, *members)]:
            name, integers = flat.variable(one, may_tabulate=False), [a for a in members if isinstance(a, int)]
            if len(integers) == len(members):
                return _of_member(flat, name, Domain.of(integers), given)
            return flat.literal(("or", *(("eq", name, member) for member in members)), given)
        case "eq", [one, other]:
            return _of_equation(Form(flat, ("sub", one, other)), given)
    one, other = operands if operator in ("lt", "le") else operands[::-1]
    return _of_inequality(Form(flat, ("add", ("sub", one, other), int(operator in ("lt", "gt")))), given)


def disjuncts(node: Expression) -> list[Expression]:
    if isinstance(node, tuple) and node[0] == "imp":
        return [("not", node[1]), *disjuncts(node[2])]
    if isinstance(node, tuple) and node[0] == "or":
        return [part for operand in node[1:] for part in disjuncts(operand)]
    return [node]


def any_of(flat: Flattener, literals: Sequence[Literal], given: _Given) -> Literal:
    possible = dict.fromkeys(one for one in literals if _truth_of(flat, one) is not False)
    if not possible or any(_truth_of(flat, one) or one.negated() in possible for one in possible):
        return flat.constant(bool(possible))
    if len(possible) == 1:
        return next(iter(possible))

    def post(result: Literal) -> None:
        if len(possible) == 2 and _truth_of(flat, result):
            (x, a), (y, b) = possible
            rule = flat.binaries.formula(("or", ("eq", "x", a), ("eq", "y", b)))
            flat.binaries.post(rule, flat.number(x), flat.number(y))
        else:
            names, truths = zip(result, *possible, strict=True)
            flat.add(Flat("clause", flat.scope(names), truths))

    return _shared(flat, ("any", frozenset(possible)), given, post)


def _of_member(flat: Flattener, name: str, values: Domain, given: _Given) -> Literal:
    low, high = flat.bounds(name)
    outside = Domain([(low, high)]).without(values)
    if outside.size in (0, high - low + 1):
        return flat.constant(not outside.size)
    if (low, high) == (0, 1):
        return Literal(name, int(1 in values))
    if given and (truth := _truth_of(flat, given)) is not None:
        flat.confine(name, values, is_inside=truth)
        return given
    is_turned = low not in outside  # so that a set and its complement share their variable
    kept = outside if is_turned else Domain([(low, high)]).without(outside)

    def post(result: Literal) -> None:
        flat.add(Flat("member", flat.scope([name, result.name]), (kept, result.truth)))

    found = _shared(flat, ("member", name, *kept.intervals()), _negated(given) if is_turned else given, post)
    return found.negated() if is_turned else found


def _of_equation(form: Form, given: _Given) -> Literal:
    """form = 0."""
    flat = form.flat
    if not form.low <= 0 <= form.high or form.low == form.high or form.constant % gcd(*form.weights.values()):
        return flat.constant(form.low == form.high == 0)
    if len(form.weights) == 1:
        ((name, weight),) = form.weights.items()
        value = -form.constant // weight
        return _of_member(flat, name, Domain.of([value]), given) if value in flat.values(name) else flat.constant(False)
    if not (difference := form.difference()):
        total = flat.variable(("sub", form.term(), form.constant), may_tabulate=False)
        return _of_member(flat, total, Domain.of([-form.constant]), given)
    x, y, offset = difference[0], difference[1], -form.constant // difference[2]
    x, y, offset = (x, y, offset) if x < y else (y, x, -offset)

    def post(result: Literal) -> None:
        flat.add(Flat("equal", flat.scope([x, y, result.name]), (offset, result.truth)))

    return _shared(flat, ("equal", x, y, offset), given, post)


def _of_inequality(form: Form, given: _Given) -> Literal:
    """form <= 0."""
    flat = form.flat
    if form.high <= 0 or form.low > 0:
        return flat.constant(form.high <= 0)
    if form.weights[min(form.weights)] < 0:
        return _of_inequality(Form(flat, ("sub", 1, form.term())), _negated(given)).negated()
    if len(form.weights) == 1:
        ((name, weight),) = form.weights.items()
        return _of_member(flat, name, Domain([(flat.bounds(name)[0], -form.constant // weight)]), given)

    def post(result: Literal) -> None:
        if difference := form.difference():
            x, y, most = difference[0], difference[1], -form.constant // difference[2]
            x, y, most = (x, y, most) if result.truth else (y, x, -most - 1)
            flat.add(Flat("less", flat.scope([x, y, result.name]), (most, -most - 1)))
        else:  # The result moves the sum by its whole reach, so that one pair of bounds serves both cases.
            reach = max(form.high, 1 - form.low)
            between(Form(flat, ("add", form.term(), ("mul", reach, result.term()))), 1, reach)

    return _shared(flat, ("at most", form.constant, *sorted(form.weights.items())), given, post)
