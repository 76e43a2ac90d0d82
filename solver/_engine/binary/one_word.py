"""The weak pass when a domain is one word, for a whole word of arcs at a time.

The arcs of y each prune another variable against the same D(y), so their weak passes do not depend on one another.
Doing them first, without a branch, leaves only the few fruitful arcs to be visited in order. An arc is skipped
altogether while D(y) has more values than any value of x has conflicts.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, count, has_several, members
from solver._engine.binary.tables import Tables, supported
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape


class OneWord(Tables):
    can_prune: Array[np.int64]  # [word * sizes + |D(y)|] the slots whose conflicts reach |D(y)|
    sizes: int
    remaining: Array[np.int64]  # [slot of a word] what the weak pass leaves of D(x)


def set_up(k: Block, request: Request) -> None:
    k.zeros(remaining=64)


@compiled
def fruitful_slots(k: OneWord, y: int, word: int, first_arc: int, slots: int) -> int:
    fruitful, source = 0, k.domain[y]
    assert source and not slots & ~k.free[word]
    if k.shape == Shape.DIFFERENT:
        if not has_several(source):
            for slot in members(slots):
                fruitful |= bit(slot) if k.domain[k.target[first_arc + slot]] & source else 0
        return fruitful
    for slot in members(slots & k.can_prune[word * k.sizes + count(source)]):
        values = k.domain[k.target[first_arc + slot]]
        k.remaining[slot] = supported(k, first_arc + slot, values, source, True)
        fruitful |= bit(slot) if k.remaining[slot] != values else 0
    return fruitful


@compiled
def after_weak_pass(k: OneWord, x: int, y: int, slot: int) -> int:
    """What remains of D(x), for a slot that `fruitful_slots` has just given."""
    return k.domain[x] & ~k.domain[y] if k.shape == Shape.DIFFERENT else k.remaining[slot]
