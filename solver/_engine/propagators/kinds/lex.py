"""The first half of the scope comes before the second, or with a number of 1 may equal it. This is GAC.

Its cell is the first place at which the two lists are not yet known to be equal (Frisch and others, 2002).
"""

from itertools import pairwise

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import at_least, at_most, is_fixed
from solver._engine.inputs.constraint_layout import LINEAR, ON_BOUND, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    arity,
    cell,
    goes_on,
    number,
    set_cell,
    variable,
    weak_pass,
)
from solver._flatten.flattener import Flattener
from solver._model.constraints import Lex
from solver._network.flat_globals import Flat


def post(flat: Flattener, c: Lex) -> None:
    for xs, ys in pairwise(c.lists if c.operator in ("lt", "le") else c.lists[::-1]):
        may_tie = len(xs) < len(ys) or (len(xs) == len(ys) and c.operator in ("le", "ge"))
        pairs = [(x, y) for x, y in zip(xs, ys, strict=False) if x != y]
        if pairs:
            flat.add(Flat("lex", flat.scope([*(x for x, _ in pairs), *(y for _, y in pairs)]), (may_tie,)))
        else:
            flat.require(int(may_tie))


def lay_out(c: Flat, given: Given) -> Layout:
    return Layout(ON_BOUND, LINEAR, c.details, cells=(0,))


@implements(weak_pass)
def filter_lex(k: Globals, g: int) -> int:
    n = arity(k, g) // 2
    for i in range(cell(k, g, 0), n):
        x, y, gap = variable(k, g, i), variable(k, g, n + i), 0 if _may_tie_up_to(k, g, i) else 1
        at_most(k, x, k.high[y] - gap)
        at_least(k, y, k.low[x] + gap)
        if k.high[x] < k.low[y]:
            return ENTAILED
        if not goes_on(k) or not (is_fixed(k, x) and is_fixed(k, y)):
            set_cell(k, g, 0, i)
            return SETTLED
    return ENTAILED


@compiled
def _may_tie_up_to(k: Globals, g: int, place: int) -> bool:
    """Whether the rest of the lists can then still be in order."""
    n = arity(k, g) // 2
    for i in range(place + 1, n):
        if k.low[variable(k, g, i)] != k.high[variable(k, g, n + i)]:
            return k.low[variable(k, g, i)] < k.high[variable(k, g, n + i)]
    return number(k, g, 0) != 0
