"""A plug-in's value ordering. The keys of the untried values are asked for anew before each try.

Of a variable that is split, it chooses the half. Past `MOST_ASKED` values, only the two bounds are asked about.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, hook, implements
from solver._engine.core import hooks
from solver._engine.core.decisions import is_split
from solver._engine.core.domains import NO_VALUE, last_value, size_of, value_after
from solver._engine.inputs.request import Request
from solver._engine.plugged import own_state
from solver._engine.plugged.own_state import VALUE_BITS, Plugged

MOST_ASKED = 2**16


class Tried(Plugged):
    branchings: Array[np.int64]  # [x] how often it has been chosen
    tried_at: Array[np.int64]  # [x]
    tried_in: Array[np.int64]  # [tried_at[x] + a] the last of those in which the value was tried


def set_up(k: Block, request: Request) -> None:
    own_state.set_up(k, request)
    k.put(tried_at=request.network.literals_at)
    k.zeros(branchings=request.network.n, tried_in=int(k.arrays["tried_at"][-1]))


@hook
def call_value_ordering(k: Tried, value: int) -> float:
    return 0.0


@implements(hooks.next_value)
def with_least_key(k: Tried, x: int, previous: int) -> int:
    k.branchings[x] += previous == NO_VALUE
    best, least, a = NO_VALUE, 0.0, value_after(k, x, NO_VALUE)
    while a != NO_VALUE:
        if is_split(k, x) or k.tried_in[k.tried_at[x] + a] != k.branchings[x]:
            key = call_value_ordering(k, x << VALUE_BITS | a)
            if best == NO_VALUE or key < least:
                best, least = a, key
        is_skipping = is_split(k, x) and size_of(k, x) > MOST_ASKED and a != last_value(k, x)
        a = last_value(k, x) if is_skipping else value_after(k, x, a)
    if best != NO_VALUE and not is_split(k, x):
        k.tried_in[k.tried_at[x] + best] = k.branchings[x]
    return best
