"""The last variable tells how many of the others are in a set, which is its details. This is GAC.

Its cells are how many surely are, how many may be, and for each place whether that is still undecided.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import at_least, at_most
from solver._engine.inputs.constraint_layout import LINEAR, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    Globals,
    add_to_cell,
    arity,
    cell,
    notice,
    set_cell,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.value_sets import BOTH, INSIDE, OUTSIDE, edges_of, keep_side, sides_of
from solver._flatten.flattener import Flattener
from solver._flatten.logic import count_by_tests
from solver._model.constraints import Count
from solver._model.domain import Domain
from solver._network.flat_globals import Flat

_SURE, _POSSIBLE, _UNDECIDED = 0, 1, 2


def post(flat: Flattener, c: Count) -> None:
    constants = [value for value in c.values if isinstance(value, int)]
    if len(constants) < len(c.values):
        count_by_tests(flat, c)
    else:
        total = flat.meeting(c.condition, range(len(c.terms) + 1))
        flat.add(Flat("count", flat.scope([*c.terms, total]), Domain.of(constants)))


def lay_out(c: Flat, given: Given) -> Layout:
    """All start undecided, and the first pass looks at each."""
    n = len(c.scope) - 1
    return Layout([*[ON_VALUE] * n, ON_BOUND], LINEAR, edges_of(c.details), [0, n, *[1] * n, 1], holes=c.scope[:-1])


@compiled
def _decide(k: Globals, g: int, i: int) -> bool:
    sides = sides_of(k, g, 0, variable(k, g, i)) if cell(k, g, _UNDECIDED + i) else BOTH
    if sides != BOTH:
        set_cell(k, g, _UNDECIDED + i, 0)
        add_to_cell(k, g, _SURE if sides == INSIDE else _POSSIBLE, 1 if sides == INSIDE else -1)
    return sides != BOTH


@implements(notice)
def may_prune(k: Globals, g: int, i: int) -> bool:
    total = variable(k, g, arity(k, g) - 1)
    is_tight = cell(k, g, _SURE) == k.high[total] or cell(k, g, _POSSIBLE) == k.low[total]
    return i == arity(k, g) - 1 or _decide(k, g, i) or is_tight


@implements(weak_pass)
def filter_count(k: Globals, g: int) -> int:
    n = arity(k, g) - 1
    total = variable(k, g, n)
    for i in range(n if cell(k, g, _UNDECIDED + n) else 0):
        _decide(k, g, i)
    set_cell(k, g, _UNDECIDED + n, 0)
    sure, possible = cell(k, g, _SURE), cell(k, g, _POSSIBLE)
    at_least(k, total, sure)
    at_most(k, total, possible)
    if sure == possible:
        return ENTAILED
    if sure != k.high[total] and possible != k.low[total]:
        return SETTLED
    for i in range(n):
        if cell(k, g, _UNDECIDED + i):
            keep_side(k, g, 0, variable(k, g, i), OUTSIDE if sure == k.high[total] else INSIDE)
    return AWAKE
