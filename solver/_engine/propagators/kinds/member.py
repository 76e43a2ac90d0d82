"""x is in a set exactly if b has the given value. The scope is (x, b), and the details are (the set, that value).

This is GAC.
"""

from solver._compiler.language import implements
from solver._engine.core.bounds import assign, has, is_fixed
from solver._engine.inputs.constraint_layout import CONSTANT, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    notice,
    number,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.value_sets import BOTH, INSIDE, OUTSIDE, edges_of, keep_side, sides_of
from solver._network.flat_globals import Flat

_TRUTH, _SET = 0, 1


def lay_out(c: Flat, given: Given) -> Layout:
    (values, truth), x = c.details, c.scope[0]
    is_one_sided = len(values.lows) == 1 and (values.lows[0] <= given.low[x] or values.highs[0] >= given.high[x])
    return Layout(ON_BOUND if is_one_sided else ON_VALUE, CONSTANT, (truth, *edges_of(values)))


@implements(notice)
def may_prune(k: Globals, g: int, i: int) -> bool:
    x, value = variable(k, g, 0), number(k, g, _SET + 1)
    if is_fixed(k, variable(k, g, 1)) or is_fixed(k, x):
        return True
    is_one_value = number(k, g, _SET) == 2 and number(k, g, _SET + 2) == value + 1
    return not has(k, x, value) if is_one_value else sides_of(k, g, _SET, x) != BOTH


@implements(weak_pass)
def filter_member(k: Globals, g: int) -> int:
    x, b, truth = variable(k, g, 0), variable(k, g, 1), number(k, g, _TRUTH)
    if is_fixed(k, b):
        keep_side(k, g, _SET, x, INSIDE if k.low[b] == truth else OUTSIDE)
    sides = sides_of(k, g, _SET, x)
    if sides == BOTH:
        return SETTLED
    assign(k, b, truth if sides == INSIDE else 1 - truth)
    return ENTAILED
