"""The weak pass when a domain is one word, for a whole word of arcs at a time.

The arcs of y each prune another variable against the same D(y), so their weak passes do not depend on one another.
Doing them first, without a branch, leaves only the few fruitful arcs to be visited in order. An arc is skipped
altogether while D(y) has more values than any value of x has conflicts.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, members
from solver._engine.kernel.tables import supported
from solver._engine.layout import Kernel, Shape


@compiled
def fruitful_slots(k: Kernel, y: int, word: int, first_arc: int, slots: int) -> int:
    """Those of the slots whose weak pass drops a value. For wide domains, those where it might."""
    fruitful = 0
    if k.shape == Shape.WIDE:
        for slot in members(slots):
            fruitful |= bit(slot) if k.size[y] <= k.conflicts[first_arc + slot] else 0
        return fruitful
    source = k.domain[y]
    if k.shape == Shape.DIFFERENT:
        if not source & (source - 1):
            for slot in members(slots):
                fruitful |= bit(slot) if k.domain[k.target[first_arc + slot]] & source else 0
        return fruitful
    for slot in members(slots & k.can_prune[word * k.sizes + count(source)]):
        values = k.domain[k.target[first_arc + slot]]
        k.remaining[slot] = supported(k, first_arc + slot, values, source, mostly_few=True)
        fruitful |= bit(slot) if k.remaining[slot] != values else 0
    return fruitful


@compiled
def after_weak_pass(k: Kernel, x: int, y: int, slot: int) -> int:
    """What remains of D(x), for a slot that `fruitful_slots` has just given."""
    return k.domain[x] & ~k.domain[y] if k.shape == Shape.DIFFERENT else k.remaining[slot]
