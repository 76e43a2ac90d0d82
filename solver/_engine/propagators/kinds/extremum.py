"""The first variable is the maximum of the others, or their minimum, on bounds.

Its number is 1 or -1, by which all values are multiplied so that it is a maximum.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import at_least, at_most
from solver._engine.inputs.constraint_layout import LINEAR, ON_BOUND, Given, Layout
from solver._engine.propagators.global_constraints import AWAKE, ENTAILED, Globals, arity, number, variable, weak_pass
from solver._flatten.flattener import Flattener
from solver._model.constraints import Extremum
from solver._network.flat_globals import Flat


def post(flat: Flattener, c: Extremum) -> None:
    terms, operator = list(dict.fromkeys(c.terms)), c.condition.operator
    if not terms:
        flat.require(0)
    elif len(terms) == 1 or operator in (("lt", "le") if c.is_maximum else ("gt", "ge")):
        for term in terms:
            flat.satisfy(term, c.condition)
    else:
        result = flat.meeting(c.condition, flat.values(("max" if c.is_maximum else "min", *terms)))
        flat.add(Flat("extremum", flat.scope([result, *terms]), (1 if c.is_maximum else -1,)))


def lay_out(c: Flat, given: Given) -> Layout:
    return Layout(ON_BOUND, LINEAR, c.details)


@compiled
def _least(k: Globals, x: int, sign: int) -> int:
    return k.low[x] if sign > 0 else -k.high[x]


@compiled
def _raise(k: Globals, x: int, sign: int, value: int) -> None:
    if sign > 0:
        at_least(k, x, value)
    else:
        at_most(k, x, -value)


@implements(weak_pass)
def filter_bounds(k: Globals, g: int) -> int:
    result, sign = variable(k, g, 0), number(k, g, 0)
    least, greatest = _least(k, result, sign), -_least(k, result, -sign)
    reached, reachable, candidates, candidate = least - 1, least - 1, 0, result
    for i in range(1, arity(k, g)):
        x = variable(k, g, i)
        _raise(k, x, -sign, -greatest)
        reached, reachable = max(reached, _least(k, x, sign)), max(reachable, -_least(k, x, -sign))
        if -_least(k, x, -sign) >= least:
            candidates, candidate = candidates + 1, x
    _raise(k, result, sign, reached)
    _raise(k, result, -sign, -reachable)
    if candidates == 1:
        _raise(k, candidate, sign, least)
    return ENTAILED if reached == greatest else AWAKE
