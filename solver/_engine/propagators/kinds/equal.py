"""x = y + c exactly if b has the given value. The scope is (x, y, b), and the details are (c, that value).

Once b is fixed, both levels are GAC. Until then the weak pass looks at bounds and at the value of a fixed variable, and
the strong pass at both domains.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import assign, exclude, has, is_fixed
from solver._engine.inputs.constraint_layout import CONSTANT, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    notice,
    number,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.overlap import can_equal, equate
from solver._network.flat_globals import Flat


def lay_out(c: Flat, given: Given) -> Layout:
    holes = c.scope[:2] if given.size[c.scope[2]] == 1 else ()
    return Layout(ON_VALUE, CONSTANT, c.details, strong_events=0 if holes else ON_VALUE, holes=holes)


@compiled
def _is_plainly_unequal(k: Globals, x: int, y: int, offset: int) -> bool:
    if is_fixed(k, x):
        return not has(k, y, k.low[x] - offset)
    if is_fixed(k, y):
        return not has(k, x, k.low[y] + offset)
    return k.low[x] > k.high[y] + offset or k.high[x] < k.low[y] + offset


@implements(notice)
def may_prune(k: Globals, g: int, i: int) -> bool:
    x, y, b = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    if is_fixed(k, b):
        return k.low[b] == number(k, g, 1) or is_fixed(k, x) or is_fixed(k, y)
    return (is_fixed(k, x) and is_fixed(k, y)) or _is_plainly_unequal(k, x, y, number(k, g, 0))


@implements(weak_pass)
def filter_equal(k: Globals, g: int) -> int:
    x, y, b = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    offset, truth = number(k, g, 0), number(k, g, 1)
    if _is_plainly_unequal(k, x, y, offset):
        assign(k, b, 1 - truth)
        return ENTAILED
    if is_fixed(k, x) and is_fixed(k, y):
        assign(k, b, truth)
        return ENTAILED
    if not is_fixed(k, b):
        return SETTLED
    if k.low[b] == truth:
        equate(k, x, y, offset)
        return ENTAILED if is_fixed(k, x) else SETTLED
    if is_fixed(k, x):
        exclude(k, y, k.low[x] - offset)
    elif is_fixed(k, y):
        exclude(k, x, k.low[y] + offset)
    return ENTAILED if _is_plainly_unequal(k, x, y, offset) else SETTLED


@implements(strong_pass)
def compare_domains(k: Globals, g: int) -> int:
    b = variable(k, g, 2)
    if not is_fixed(k, b) and not can_equal(k, variable(k, g, 0), variable(k, g, 1), number(k, g, 0)):
        assign(k, b, 1 - number(k, g, 1))
    return SETTLED
