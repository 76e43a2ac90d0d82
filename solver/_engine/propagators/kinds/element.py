"""value = entries[index], to GAC. The scope is the index, the value, and then the entries.

A value without bits keeps only its bounds.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import bit
from solver._engine.core.bounds import at_least, at_most, has, is_fixed, keep, next_from
from solver._engine.core.domains import NO_VALUE, has_bits, value_after
from solver._engine.core.values import position_of, value_of
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    ENTAILED,
    SETTLED,
    Globals,
    notice,
    number,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.overlap import can_equal, equate, shared_bits
from solver._network.flat_globals import FlatElement


class Element(Globals):
    offered: Array[np.int64]  # [i] the bits of the value that some entry has


def lay_out(c: FlatElement, given: Given) -> Layout:
    scratch = {"offered": given.most_words(c.scope[1])}
    return Layout(ON_VALUE, LINEAR, (c.start,), scratch=scratch, holes=c.scope[:1], needs_holes=True)


@implements(notice)
def matters(k: Element, g: int, i: int) -> bool:
    return i < 2 or has(k, variable(k, g, 0), number(k, g, 0) + i - 2)


@implements(weak_pass)
def filter_element(k: Element, g: int) -> int:
    index, value = variable(k, g, 0), variable(k, g, 1)
    start, end = 0, 0  # of the value's words
    if has_bits(k, value) and not is_fixed(k, value):
        start, end = position_of(k, value, k.low[value]) >> 6, (position_of(k, value, k.high[value]) >> 6) + 1
    for i in range(start, end):
        k.offered[i] = 0
    least, greatest, a = k.high[value], k.low[value], value_after(k, index, NO_VALUE)
    while a != NO_VALUE:
        entry = variable(k, g, 2 + value_of(k, index, a) - number(k, g, 0))
        if can_equal(k, value, entry, 0):
            least = min(least, next_from(k, entry, k.low[value]))
            greatest = max(greatest, k.high[entry])
            _offer(k, value, entry, start, end)
        else:
            keep(k, index, a >> 6, ~bit(a))
        a = value_after(k, index, a)
    if is_fixed(k, index):
        equate(k, value, variable(k, g, 2 + k.low[index] - number(k, g, 0)), 0)
        return ENTAILED if is_fixed(k, value) else SETTLED
    for i in range(start, end):
        keep(k, value, i, k.offered[i])
    at_least(k, value, least)
    at_most(k, value, greatest)
    return SETTLED


@compiled
def _offer(k: Element, value: int, entry: int, start: int, end: int) -> None:
    if start < end and is_fixed(k, entry):
        a = position_of(k, value, k.low[entry])
        k.offered[a >> 6] |= bit(a)
        return
    for i in range(start, end):
        if k.domain[k.domain_at[value] + i] & ~k.offered[i]:
            k.offered[i] |= shared_bits(k, value, i, entry, 0)
