"""The one search. With no technique in use it is the paper's: d-way branching, dom/wdeg, and values ascending.

The stack is explicit, so that the search can hand solutions to the checker and be called again to go on.

In a mixed network, a fixed variable is not branched on, and a wide one is split. A split that fails is refuted.
"""

from enum import IntEnum

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core import domains, hooks, queue, scores
from solver._engine.core.bounds import at_least, at_most
from solver._engine.core.decisions import AT_LEAST, AT_MOST, EQUAL, Decisions, is_split, refute, relation_at
from solver._engine.core.domains import NO_VALUE, contains, size_of, value_after
from solver._engine.core.fixpoint import Fixpoint, fixpoint
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.pruning import fix
from solver._engine.core.room import Room, has_room, restore_reversible
from solver._engine.core.scores import Scores
from solver._engine.core.values import position_of, value_of
from solver._engine.inputs.request import Request

_SOLUTION_CELLS = 2**17  # few enough for the checker to return within the promised 50 ms


class Ending(IntEnum):
    EXHAUSTED = 0
    SOLUTIONS = 1  # the buffer of solutions is full; calling again goes on
    STOPPED = 2
    CRAMPED = 3  # calling again after `make_room` goes on


class Search(Fixpoint, Scores, Decisions, Room):
    mark: Array[np.int64]  # [depth] the top of the trail before that value
    is_assignment: int  # the node is neither the root nor a refutation
    unsettled: int  # the node is to be propagated again
    refuting: int  # the latest backtrack leads to a refutation
    solutions: Array[np.int64]  # [solution * n + x] a value
    solution_count: int
    solution_room: int
    has_solution: int
    is_paused: int
    missed_in: Array[np.int64]  # [x] 1 + the restart in which a split of it last failed


def set_up(k: Block, request: Request) -> None:
    for part in (domains, queue, scores):
        part.set_up(k, request)
    network = request.network
    cells = max(network.n, network.arcs, network.source._scope_length, 1)
    room = max(1, _SOLUTION_CELLS // cells) if request.counting else 1
    k.put(depth=-1, solution_room=room)
    k.zeros(chosen=network.depths, tried=network.depths, mark=network.depths, solutions=room * network.n)
    if network.is_mixed:
        k.zeros(relation=network.depths, missed_in=network.n)


@compiled
def search(k: Search) -> int:
    if k.mixed and k.is_paused:
        k.is_paused = 0
    elif not k.has_solution:
        _start(k)
    elif not _backtrack(k):
        return Ending.EXHAUSTED
    while has_room(k):
        consistent = fixpoint(k)
        if k.stop:
            return Ending.STOPPED
        k.unsettled = 0
        hooks.after_fixpoint(k, consistent)
        if k.unsettled:
            continue
        hooks.on_outcome(k, consistent)
        if consistent and _branch(k):
            continue
        if consistent and _record_solution(k):
            return Ending.SOLUTIONS
        if not _backtrack(k):
            return Ending.EXHAUSTED
    k.is_paused = 1
    return Ending.CRAMPED


@compiled
def _start(k: Search) -> None:
    for x in range(k.n):
        queue.wake(k, x)
        scores.rescore(k, x)


@compiled
def _branch(k: Search) -> bool:
    """Returns False if no variable is left."""
    if not k.mixed and k.depth == k.n - 1:
        return False
    scores.update_scores(k)
    x = hooks.preferred_variable(k)
    if x == NO_VARIABLE:
        x = hooks.best_variable(k)
    if k.mixed and x == NO_VARIABLE:
        return False
    a = hooks.next_value(k, x, NO_VALUE)
    if is_split(k, x):
        _split(k, x, value_of(k, x, a))
    else:
        descend(k, x, a)
    return True


@compiled
def _deepen(k: Search, x: int, relation: int) -> None:
    """The scores must be up to date."""
    assert k.scored == k.trail_top
    k.depth += 1
    k.chosen[k.depth], k.mark[k.depth] = x, k.trail_top
    if k.mixed:
        k.relation[k.depth] = relation
    if relation == EQUAL:
        scores.set_assigned(k, x, True)
    hooks.on_branch(k, x)


@compiled
def descend(k: Search, x: int, a: int) -> None:
    _deepen(k, x, EQUAL)
    _assign(k, x, a)


@not_inlined
def _split(k: Search, x: int, wanted: int) -> None:
    """Keep the half with the wanted value. A bound is tried by itself, until a split of x has failed in this run."""
    middle = k.low[x] + (k.high[x] - k.low[x]) // 2
    if wanted <= middle:
        is_alone = wanted == k.low[x] and k.missed_in[x] != k.restart_count + 1
        _deepen(k, x, AT_MOST)
        at_most(k, x, wanted if is_alone else middle)
        k.tried[k.depth] = position_of(k, x, k.high[x])
    else:
        is_alone = wanted == k.high[x] and k.missed_in[x] != k.restart_count + 1
        _deepen(k, x, AT_LEAST)
        at_least(k, x, wanted if is_alone else middle + 1)
        k.tried[k.depth] = position_of(k, x, k.low[x])
    k.nodes += 1
    k.is_assignment = 1


@compiled
def _assign(k: Search, x: int, a: int) -> None:
    k.nodes += 1
    assert queue.is_empty(k) and contains(k, x, a)
    k.tried[k.depth], k.is_assignment = a, 1
    if size_of(k, x) > 1:
        fix(k, x, a)
    else:
        k.source_unchanged = 1
        queue.wake(k, x)


@compiled
def _backtrack(k: Search) -> bool:
    """Leave the current node for the next. Returns False if none is left."""
    while k.depth >= 0:
        x, a, relation = k.chosen[k.depth], k.tried[k.depth], relation_at(k, k.depth)
        undo_decision(k)
        if relation != EQUAL:
            k.missed_in[x] = k.restart_count + 1
        is_two_way = hooks.refutes_failed_values(k) or relation != EQUAL
        refuting = is_two_way and size_of(k, x) > 1
        b = NO_VALUE if is_two_way else hooks.next_value(k, x, a)
        hooks.on_retracted(k, x, a, refuting or b != NO_VALUE)
        if b != NO_VALUE:
            _assign(k, x, b)
            return True
        unassign(k)
        k.refuting = refuting
        hooks.on_backtrack(k, x)
        if k.depth >= 0 and hooks.wants_restart(k):
            return _restart(k)
        if refuting:
            k.nodes += 1
            return refute(k, x, relation, a)
    return False


@compiled
def undo_decision(k: Search) -> None:
    scores.undo(k, k.mark[k.depth])
    if k.mixed:
        restore_reversible(k, k.trail_top)
    hooks.on_undo(k, k.trail_top)
    k.seen, k.is_assignment = k.trail_top, 0


@compiled
def unassign(k: Search) -> None:
    if relation_at(k, k.depth) == EQUAL:
        scores.set_assigned(k, k.chosen[k.depth], False)
    k.depth -= 1


@not_inlined
def _restart(k: Search) -> bool:
    while k.depth >= 0:
        undo_decision(k)
        unassign(k)
    k.restart_count += 1
    hooks.on_restart(k)
    return not k.failed


@compiled
def _record_solution(k: Search) -> bool:
    """Returns whether the buffer is now full."""
    for x in range(k.n):
        assert not scores.is_open(k, x) and size_of(k, x) == 1
        k.solutions[k.solution_count * k.n + x] = k.low[x] if k.mixed else value_of(k, x, value_after(k, x, NO_VALUE))
    k.solution_count += 1
    k.has_solution = 1
    return k.solution_count == k.solution_room
