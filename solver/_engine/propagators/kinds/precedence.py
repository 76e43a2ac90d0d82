"""Each of some values first occurs before the next does. This is GAC.

The details are those values, and whether all must occur. The *rank* of a value is its place among them, from 1. Going
forwards gives the most values that can have occurred before each variable, and going backwards the fewest that must
have after it. Values that follow on from each other are a *run*, and are handled together.
"""

from collections import Counter
from itertools import islice

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._engine.core.bounds import assign, exclude_between, has, meets, next_from, require
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import AWAKE, Globals, arity, goes_on, number, variable, weak_pass
from solver._engine.propagators.kinds.value_sets import OUTSIDE, edges_of, sides_of
from solver._flatten.flattener import Flattener
from solver._model.constraints import Precedence
from solver._model.domain import Domain
from solver._network.flat_globals import Flat

_COUNT, _COVERED, _VALUES = 0, 1, 2  # its numbers. Then come the last rank of each value's run, and the values as a set


class Ranks(Globals):
    most_seen: Array[np.int32]  # [i]


def post(flat: Flattener, c: Precedence) -> None:
    if isinstance(c.values, Domain):
        values, count, usable = c.values, c.values.size, list(islice(c.values, len(c.terms)))
    else:  # A value that is listed twice would have to precede itself, so neither it nor any later one occurs.
        values, count, times = Domain.of(c.values), len(c.values), Counter(c.values)
        usable = list(c.values[: next((i for i, a in enumerate(c.values) if times[a] > 1), count)][: len(c.terms)])
    if c.covered and len(usable) < count:
        flat.require(0)
    if (never := values.without(Domain.of(usable))).size:
        for term in c.terms:
            flat.confine(flat.variable(term), never, is_inside=False)
    if usable:
        flat.add(Flat("precedence", flat.scope(c.terms), (usable, c.covered)))


def lay_out(c: Flat, given: Given) -> Layout:
    values, covered = c.details
    run_ends = list(range(1, len(values) + 1))
    for place in reversed(range(len(values) - 1)):
        run_ends[place] = run_ends[place + 1] if values[place] + 1 == values[place + 1] else place + 1
    numbers = [len(values), covered, *values, *run_ends, *edges_of(Domain.of(values))]
    return Layout(ON_VALUE, LINEAR, numbers, scratch={"most_seen": len(c.scope)}, holes=c.scope)


@compiled
def _ranked(k: Ranks, g: int, rank: int) -> int:
    return number(k, g, _VALUES + rank - 1)


@compiled
def _run_end(k: Ranks, g: int, rank: int) -> int:
    return number(k, g, _VALUES + number(k, g, _COUNT) + rank - 1)


@implements(weak_pass)
def filter_ranks(k: Ranks, g: int) -> int:
    values, seen = number(k, g, _COUNT), 0
    for i in range(arity(k, g)):
        x, k.most_seen[i], rank = variable(k, g, i), seen, seen + 2
        while rank <= values and goes_on(k):
            exclude_between(k, x, _ranked(k, g, rank), _ranked(k, g, _run_end(k, g, rank)))
            rank = _run_end(k, g, rank) + 1
        seen += seen < values and has(k, x, _ranked(k, g, seen + 1))
    needed = values if number(k, g, _COVERED) else 0
    for i in range(arity(k, g) - 1, -1, -1):
        x = variable(k, g, i)
        if not goes_on(k):
            break
        if k.most_seen[i] < needed:
            require(k, k.most_seen[i] + 1 == needed)
            assign(k, x, _ranked(k, g, needed))
        is_a_first = needed > 0 and has(k, x, _ranked(k, g, needed))
        needed = needed - 1 if is_a_first else max(needed, _least_rank(k, g, x) - 1)
    return AWAKE


@compiled
def _least_rank(k: Ranks, g: int, x: int) -> int:
    """0 if it can take some other value."""
    values, rank = number(k, g, _COUNT), 1
    while rank <= values and not meets(k, x, _ranked(k, g, rank), _ranked(k, g, _run_end(k, g, rank))):
        rank = _run_end(k, g, rank) + 1
    if sides_of(k, g, _VALUES + 2 * values, x) & OUTSIDE:
        return 0
    return rank + next_from(k, x, _ranked(k, g, rank)) - _ranked(k, g, rank)
