"""Nogoods from restarts, with two watched literals each.

A value that was refuted on the current branch cannot go with the decisions above it. At a restart each such set is
kept, so that no later run searches that subtree again. A literal x = a is stored as x << 32 | a.
"""

from solver._engine.kernel.domains import NO_VALUE, size_of, value_after
from solver._engine.kernel.extended.pruning import contains, remove
from solver._engine.kernel.lowering import compiled
from solver._engine.layout import Kernel

_VALUE = 2**32 - 1
# A nogood in the pool: the next in each of its two watch lists, its length, then its literals, the watched two first.
_LENGTH, _LITERALS = 2, 3


@compiled
def note_refuted(k: Kernel, x: int, a: int, above: int) -> None:
    """x = a has failed under the decisions down to the depth `above`."""
    if k.nogoods:
        k.refuted[k.refuted_top], k.refuted_above[k.refuted_top] = x << 32 | a, above
        k.refuted_top += 1


@compiled
def learn(k: Kernel) -> bool:
    """At the root, from the branch that was just left. Returns False if that refutes the network."""
    for entry in range(k.refuted_top):
        at, length = k.pool_top, 1
        if at + _LITERALS + k.refuted_above[entry] + 2 > k.pool_room:
            break
        k.pool[at + _LITERALS] = k.refuted[entry]
        for depth in range(k.refuted_above[entry], -1, -1):
            if k.was_choice[depth]:  # a last value follows from the others
                k.pool[at + _LITERALS + length] = k.chosen[depth] << 32 | k.tried[depth]
                length += 1
        if length > 1:
            k.pool[at + _LENGTH], k.pool_top = length, at + _LITERALS + length
            _watch(k, at, 0)
            _watch(k, at, 1)
        elif _is_possible(k, k.refuted[entry]) and not remove(k, k.refuted[entry] >> 32, k.refuted[entry] & _VALUE):
            return False
    k.refuted_top = 0
    return True


@compiled
def on_fixed(k: Kernel, x: int) -> bool:
    """D(x) has become one value. Returns False if that completes a nogood."""
    head = k.literals_at[x] + value_after(k, x, NO_VALUE)
    following, k.watchers[head] = k.watchers[head], 0
    consistent = True
    while following:
        at, side = following >> 1, following & 1
        following = k.pool[at + side]
        other = k.pool[at + _LITERALS + 1 - side]
        if consistent and _is_possible(k, other) and not _move_watch(k, at, side):
            consistent = remove(k, other >> 32, other & _VALUE)
        _watch(k, at, side)
    return consistent


@compiled
def _move_watch(k: Kernel, at: int, side: int) -> bool:
    watched = at + _LITERALS + side
    for place in range(at + _LITERALS + 2, at + _LITERALS + k.pool[at + _LENGTH]):
        literal = k.pool[place]
        if size_of(k, literal >> 32) > 1 or not _is_possible(k, literal):
            k.pool[place], k.pool[watched] = k.pool[watched], literal
            return True
    return False


@compiled
def _is_possible(k: Kernel, literal: int) -> bool:
    return contains(k, literal >> 32, literal & _VALUE)


@compiled
def _watch(k: Kernel, at: int, side: int) -> None:
    literal = k.pool[at + _LITERALS + side]
    head = k.literals_at[literal >> 32] + (literal & _VALUE)
    k.pool[at + side], k.watchers[head] = k.watchers[head], at << 1 | side
