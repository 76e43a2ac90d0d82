"""x <= y + c if b is 1, and y <= x + d if b is 0. The scope is (x, y, b), and the details are (c, d).

The two cases exclude each other. With d = -c - 1 this is a reified comparison, and otherwise the order of two tasks.
Bounds lose nothing here, so there is no strong pass.
"""

from solver._compiler.language import implements
from solver._engine.core.bounds import at_least, at_most, is_fixed
from solver._engine.core.domains import NO_VALUE
from solver._engine.inputs.constraint_layout import CONSTANT, ON_BOUND, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    notice,
    number,
    suggestion,
    variable,
    weak_pass,
)
from solver._network.flat_globals import Flat


def lay_out(c: Flat, given: Given) -> Layout:
    return Layout(ON_BOUND, CONSTANT, c.details, choice=c.scope[2])


@implements(notice)
def may_prune(k: Globals, g: int, i: int) -> bool:
    x, y, b = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    if not is_fixed(k, b):
        return k.low[x] > k.high[y] + number(k, g, 0) or k.low[y] > k.high[x] + number(k, g, 1)
    before, after, most = (x, y, number(k, g, 0)) if k.low[b] else (y, x, number(k, g, 1))
    return k.low[before] > k.low[after] + most or k.high[before] > k.high[after] + most


@implements(weak_pass)
def filter_bounds(k: Globals, g: int) -> int:
    x, y, b = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    if k.low[x] > k.high[y] + number(k, g, 0):
        at_most(k, b, 0)
    if k.low[y] > k.high[x] + number(k, g, 1):
        at_least(k, b, 1)
    if not is_fixed(k, b):
        return SETTLED
    before, after, most = (x, y, number(k, g, 0)) if k.low[b] else (y, x, number(k, g, 1))
    at_most(k, before, k.high[after] + most)
    at_least(k, after, k.low[before] - most)
    return ENTAILED if k.high[before] <= k.low[after] + most else SETTLED


@implements(suggestion)
def with_more_slack(k: Globals, g: int, chosen: int) -> int:
    if chosen != variable(k, g, 2):
        return NO_VALUE
    x, y = variable(k, g, 0), variable(k, g, 1)
    return k.high[y] + number(k, g, 0) - k.low[x] >= k.high[x] + number(k, g, 1) - k.low[y]
