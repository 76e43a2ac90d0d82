"""Nogoods from restarts, with two watched literals each.

A value that was refuted on the current branch cannot go with the decisions above it. At a restart each such set is
kept, so that no later run searches that subtree again. A literal x = a is stored as x << 32 | a.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._engine.core import hooks
from solver._engine.core.domains import NO_VALUE, contains, size_of, value_after
from solver._engine.core.pruning import remove
from solver._engine.core.search import Search
from solver._engine.inputs.request import Request

_VALUE = 2**32 - 1
# A nogood in the pool: the next in each of its two watch lists, its length, then its literals, the watched two first.
_LENGTH, _LITERALS = 2, 3
# Nogoods are never forgotten; once these cells (32 MB) are full, no more are learnt.
_POOL = 2**22


class Nogoods(Search):
    was_choice: Array[np.uint8]  # [depth] whether the variable had several values
    refuted: Array[np.int64]  # a stack of the literals that failed on this branch
    refuted_above: Array[np.int32]  # [entry] the depth of the last decision above it
    refuted_mark: Array[np.int64]  # [depth]
    refuted_top: int
    watchers_at: Array[np.int64]  # [x]
    watchers: Array[np.int64]  # [watchers_at[x] + a] 2 * the first nogood that watches it + its side, or 0
    pool: Array[np.int64]
    pool_top: int


def set_up(k: Block, request: Request) -> None:
    literals_at = request.network.literals_at
    literals, depths = int(literals_at[-1]), request.network.n + 1
    k.put(watchers_at=literals_at, pool_top=1)
    k.zeros(pool=_POOL, watchers=literals, refuted=literals, refuted_above=literals)
    k.zeros(was_choice=depths, refuted_mark=depths)


@implements(hooks.on_branch)
def note_decision(k: Nogoods, x: int) -> None:
    k.was_choice[k.depth], k.refuted_mark[k.depth] = size_of(k, x) > 1, k.refuted_top


@implements(hooks.on_retracted)
def note_refuted(k: Nogoods, x: int, a: int, has_others: bool) -> None:
    k.refuted_top = k.refuted_mark[k.depth]
    if has_others:
        k.refuted[k.refuted_top], k.refuted_above[k.refuted_top] = x << 32 | a, k.depth - 1
        k.refuted_top += 1
        k.refuted_mark[k.depth] = k.refuted_top


@implements(hooks.propagate_changes)
def propagate(k: Nogoods, start: int, end: int) -> None:
    for entry in range(start, end):
        if not k.failed and size_of(k, k.trail_variable[entry]) == 1:
            k.failed = not _on_fixed(k, k.trail_variable[entry])
            k.wipeouts += k.failed


@implements(hooks.on_restart)
@not_inlined
def learn(k: Nogoods) -> None:
    """At the root, from the branch that was just left."""
    assert k.depth < 0
    for entry in range(k.refuted_top):
        at, length = k.pool_top, 1
        if at + _LITERALS + k.refuted_above[entry] + 2 > _POOL:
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
            k.failed = 1
            break
    k.refuted_top = 0


@compiled
def _on_fixed(k: Nogoods, x: int) -> bool:
    """D(x) has become one value. Returns False if that completes a nogood."""
    head = k.watchers_at[x] + value_after(k, x, NO_VALUE)
    following, k.watchers[head] = k.watchers[head], 0
    consistent = True
    while following:
        at, side = following >> 1, following & 1
        following = k.pool[at + side]
        assert k.pool[at + _LITERALS + side] == x << 32 | value_after(k, x, NO_VALUE)
        other = k.pool[at + _LITERALS + 1 - side]
        if consistent and _is_possible(k, other) and not _move_watch(k, at, side):
            consistent = remove(k, other >> 32, other & _VALUE)
        _watch(k, at, side)
    return consistent


@compiled
def _move_watch(k: Nogoods, at: int, side: int) -> bool:
    watched = at + _LITERALS + side
    for place in range(at + _LITERALS + 2, at + _LITERALS + k.pool[at + _LENGTH]):
        literal = k.pool[place]
        if size_of(k, literal >> 32) > 1 or not _is_possible(k, literal):
            k.pool[place], k.pool[watched] = k.pool[watched], literal
            return True
    return False


@compiled
def _is_possible(k: Nogoods, literal: int) -> bool:
    return contains(k, literal >> 32, literal & _VALUE)


@compiled
def _watch(k: Nogoods, at: int, side: int) -> None:
    literal = k.pool[at + _LITERALS + side]
    head = k.watchers_at[literal >> 32] + (literal & _VALUE)
    assert k.pool[at + _LENGTH] > 1 and at + _LITERALS + k.pool[at + _LENGTH] <= k.pool_top
    k.pool[at + side], k.watchers[head] = k.watchers[head], at << 1 | side
