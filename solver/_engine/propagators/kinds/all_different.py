"""allDifferent, but for the excepted values in its details. The weak pass removes the values of fixed variables.

The strong pass is GAC, by matching. Its cell counts the places whose value has not been removed from the others. They
come first in a list, which follows the matching in its memory.
"""

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import exclude_between, has, is_fixed, require
from solver._engine.core.domains import has_bits
from solver._engine.inputs.constraint_layout import CONSTANT, ON_FIXING, ON_VALUE, Given, Layout
from solver._engine.propagators import matching
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    Globals,
    arity,
    cell,
    exchange,
    goes_on,
    recall,
    set_cell,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.value_numbers import is_numbered, numbered
from solver._flatten.flattener import Flattener
from solver._model.constraints import AllDifferent
from solver._network.flat_globals import Flat, FlatAllDifferent

_OPEN, _HAS_STRONG_PASS, _EXCEPTED = 0, 1, 2  # its cells. The last is how many values follow it


def post(flat: Flattener, c: AllDifferent) -> None:
    excepted = sorted({value for value in c.excepted if isinstance(value, int)})
    if len(c.terms) < 3:
        for pair in c.pairs():
            flat.require(pair)
    elif excepted:
        flat.add(Flat("all_different", flat.scope(c.terms), excepted))
    elif len({flat.variable(term) for term in c.terms}) < len(c.terms):
        flat.require(0)
    else:
        flat.add(FlatAllDifferent(flat.scope(c.terms)))


def lay_out(c: Flat | FlatAllDifferent, given: Given) -> Layout:
    (numbers, values), n, excepted = numbered(c.scope, given), len(c.scope), c.details if isinstance(c, Flat) else ()
    cells, scratch = [n, matching.fits(len(values), n), len(excepted), *excepted], matching.scratch_for(len(values), n)
    return Layout(ON_FIXING, CONSTANT, numbers, cells, [*[0] * n, *range(n)], scratch, ON_VALUE, holes=c.scope)


@compiled
def _listed(k: Globals, g: int, place: int) -> int:
    return variable(k, g, recall(k, g, arity(k, g) + place))


@compiled
def _may_be_excepted(k: Globals, g: int, x: int) -> bool:
    found = False
    for place in range(cell(k, g, _EXCEPTED)):
        found |= has(k, x, cell(k, g, _EXCEPTED + 1 + place))
    return found


@implements(weak_pass)
def remove_fixed_values(k: Globals, g: int) -> int:
    n, left, place = arity(k, g), cell(k, g, _OPEN), 0
    while place < left and goes_on(k):
        x = _listed(k, g, place)
        if not is_fixed(k, x):
            place += 1
            continue
        left -= 1
        exchange(k, g, n + place, n + left)
        if _may_be_excepted(k, g, x):
            continue
        for other in range(left):
            if has(k, _listed(k, g, other), k.low[x]):
                exclude_between(k, _listed(k, g, other), k.low[x], k.low[x])
                place = min(place, other) if is_fixed(k, _listed(k, g, other)) else place
        for earlier in range(left + 1, left if has_bits(k, x) else n):  # which could make no hole in x
            require(k, k.low[_listed(k, g, earlier)] != k.low[x])
    set_cell(k, g, _OPEN, left)
    return SETTLED if left else ENTAILED


@implements(strong_pass)
def filter_by_matching(k: matching.Matching, g: int) -> int:
    if not cell(k, g, _HAS_STRONG_PASS):
        return SETTLED
    rows = 0
    for place in range(cell(k, g, _OPEN)):
        i = recall(k, g, arity(k, g) + place)
        k.place_of_row[rows], k.is_exempt[rows] = i, _may_be_excepted(k, g, variable(k, g, i))
        rows += is_numbered(k, g, i)
    matching.filter_distinct(k, g, rows)
    return SETTLED if rows == cell(k, g, _OPEN) else AWAKE
