"""Nogoods from restarts, with two watched literals each.

A value that was refuted on the current branch cannot go with the decisions above it. At a restart each such set is
kept, so that no later run searches that subtree again. A literal is a decision, stored as one number.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._engine.core import hooks
from solver._engine.core.decisions import EQUAL, is_certain, is_possible, refute, relation_at
from solver._engine.core.domains import NO_VALUE, has_bits, size_of, value_after
from solver._engine.core.search import Search
from solver._engine.inputs.request import Request

_POSITION_BITS = 40  # then come two for the relation, and the variable
_POSITION = 2**_POSITION_BITS - 1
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
    splits_at: int  # past that, `watchers` has one list for all splits of each variable
    pool: Array[np.int64]
    pool_top: int


def set_up(k: Block, request: Request) -> None:
    literals_at = request.network.literals_at
    literals, depths = int(literals_at[-1]), request.network.depths
    is_too_wide = request.network.domains.sizes.max(initial=0) > _POSITION
    k.put(watchers_at=literals_at, splits_at=literals, pool_top=_POOL if is_too_wide else 1)
    literals += 2 * depths * request.network.is_mixed
    k.zeros(pool=_POOL, watchers=literals, refuted=literals, refuted_above=literals)
    k.zeros(was_choice=depths, refuted_mark=depths)


@implements(hooks.on_branch)
def note_decision(k: Nogoods, x: int) -> None:
    k.was_choice[k.depth], k.refuted_mark[k.depth] = size_of(k, x) > 1, k.refuted_top


@implements(hooks.on_retracted)
def note_refuted(k: Nogoods, x: int, a: int, has_others: bool) -> None:
    k.refuted_top = k.refuted_mark[k.depth]
    if has_others:
        k.refuted[k.refuted_top], k.refuted_above[k.refuted_top] = _literal_at(k, k.depth), k.depth - 1
        k.refuted_top += 1
        k.refuted_mark[k.depth] = k.refuted_top


@implements(hooks.propagate_changes)
def propagate(k: Nogoods, start: int, end: int) -> None:
    for entry in range(start, start if k.mixed else end):
        _on_fixed(k, k.trail_variable[entry])


@implements(hooks.on_changed)
def propagate_variable(k: Nogoods, x: int) -> None:
    _on_fixed(k, x)
    if not k.failed and k.watchers[k.splits_at + x]:
        _visit(k, k.splits_at + x)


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
                k.pool[at + _LITERALS + length] = _literal_at(k, depth)
                length += 1
        if length > 1:
            k.pool[at + _LENGTH], k.pool_top = length, at + _LITERALS + length
            _watch(k, at, 0)
            _watch(k, at, 1)
        elif _is_possible(k, k.refuted[entry]) and not _refute(k, k.refuted[entry]):
            k.failed = 1
            break
    k.refuted_top = 0


@compiled
def _on_fixed(k: Nogoods, x: int) -> None:
    if not k.failed and size_of(k, x) == 1 and has_bits(k, x):
        _visit(k, k.watchers_at[x] + value_after(k, x, NO_VALUE))


@compiled
def _visit(k: Nogoods, head: int) -> None:
    """The nogoods on one watch list, whose literals may have become certain."""
    following, k.watchers[head] = k.watchers[head], 0
    consistent = True
    while following:
        at, side = following >> 1, following & 1
        following = k.pool[at + side]
        assert _head_of(k, k.pool[at + _LITERALS + side]) == head
        other, is_due = k.pool[at + _LITERALS + 1 - side], not k.mixed or _is_certain(k, k.pool[at + _LITERALS + side])
        if consistent and is_due and _is_possible(k, other) and not _move_watch(k, at, side):
            consistent = _refute(k, other)
        _watch(k, at, side)
    k.failed = not consistent
    k.wipeouts += k.failed


@compiled
def _move_watch(k: Nogoods, at: int, side: int) -> bool:
    watched = at + _LITERALS + side
    for place in range(at + _LITERALS + 2, at + _LITERALS + k.pool[at + _LENGTH]):
        literal = k.pool[place]
        if not _is_certain(k, literal):
            k.pool[place], k.pool[watched] = k.pool[watched], literal
            return True
    return False


@compiled
def _watch(k: Nogoods, at: int, side: int) -> None:
    head = _head_of(k, k.pool[at + _LITERALS + side])
    assert k.pool[at + _LENGTH] > 1 and at + _LITERALS + k.pool[at + _LENGTH] <= k.pool_top
    k.pool[at + side], k.watchers[head] = k.watchers[head], at << 1 | side


@compiled
def _literal_at(k: Nogoods, depth: int) -> int:
    return (k.chosen[depth] << 2 | relation_at(k, depth)) << _POSITION_BITS | k.tried[depth]


@compiled
def _variable(literal: int) -> int:
    return literal >> (_POSITION_BITS + 2)


@compiled
def _relation(k: Nogoods, literal: int) -> int:
    return literal >> _POSITION_BITS & 3 if k.mixed else EQUAL


@compiled
def _head_of(k: Nogoods, literal: int) -> int:
    x = _variable(literal)
    return k.watchers_at[x] + (literal & _POSITION) if _relation(k, literal) == EQUAL else k.splits_at + x


@compiled
def _is_possible(k: Nogoods, literal: int) -> bool:
    return is_possible(k, _variable(literal), _relation(k, literal), literal & _POSITION)


@compiled
def _is_certain(k: Nogoods, literal: int) -> bool:
    return is_certain(k, _variable(literal), _relation(k, literal), literal & _POSITION)


@compiled
def _refute(k: Nogoods, literal: int) -> bool:
    return refute(k, _variable(literal), _relation(k, literal), literal & _POSITION)
