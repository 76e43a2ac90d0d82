"""The one search. With no technique in use it is the paper's: d-way branching, dom/wdeg, and values ascending.

The stack is explicit, so that the search can hand solutions to the checker and be called again to go on.
"""

from enum import IntEnum

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core import domains, hooks, queue, scores
from solver._engine.core.domains import NO_VALUE, contains, size_of, value_after
from solver._engine.core.fixpoint import Fixpoint, fixpoint
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.pruning import fix, remove
from solver._engine.core.scores import Scores
from solver._engine.inputs.request import Request

_SOLUTION_CELLS = 2**17  # few enough for the checker to return within the promised 50 ms


class Ending(IntEnum):
    EXHAUSTED = 0
    SOLUTIONS = 1  # the buffer of solutions is full; calling again goes on
    STOPPED = 2


class Search(Fixpoint, Scores):
    depth: int  # of the latest decision, from 0; -1 at the root
    chosen: Array[np.int32]  # [depth] the variable
    tried: Array[np.int32]  # [depth] its latest value
    mark: Array[np.int64]  # [depth] the top of the trail before that value
    is_assignment: int  # the node is neither the root nor a refutation
    unsettled: int  # the node is to be propagated again
    refuting: int  # the latest backtrack leads to a refutation
    solutions: Array[np.int32]  # [solution * n + x]
    solution_count: int
    solution_room: int
    has_solution: int


def set_up(k: Block, request: Request) -> None:
    for part in (domains, queue, scores):
        part.set_up(k, request)
    n = request.network.n
    room = max(1, _SOLUTION_CELLS // max(n, request.network.arcs, 1)) if request.counting else 1
    k.put(depth=-1, solution_room=room)
    k.zeros(chosen=n + 1, tried=n + 1, mark=n + 1, solutions=room * n)


@compiled
def search(k: Search) -> int:
    if not k.has_solution:
        _start(k)
    elif not _backtrack(k):
        return Ending.EXHAUSTED
    while True:
        consistent = fixpoint(k)
        if k.stop:
            return Ending.STOPPED
        k.unsettled = 0
        hooks.after_fixpoint(k, consistent)
        if k.unsettled:
            continue
        hooks.on_outcome(k, consistent)
        if consistent and k.depth < k.n - 1:
            _branch(k)
        elif consistent and _record_solution(k):
            return Ending.SOLUTIONS
        elif not _backtrack(k):
            return Ending.EXHAUSTED


@compiled
def _start(k: Search) -> None:
    for x in range(k.n):
        queue.wake(k, x)
        scores.rescore(k, x)


@compiled
def _branch(k: Search) -> None:
    scores.update_scores(k)
    x = hooks.preferred_variable(k)
    if x == NO_VARIABLE:
        x = hooks.best_variable(k)
    descend(k, x, hooks.next_value(k, x, NO_VALUE))


@compiled
def descend(k: Search, x: int, a: int) -> None:
    """The scores must be up to date."""
    assert k.scored == k.trail_top
    k.depth += 1
    k.chosen[k.depth], k.mark[k.depth] = x, k.trail_top
    scores.set_assigned(k, x, True)
    hooks.on_branch(k, x)
    _assign(k, x, a)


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
        x, a = k.chosen[k.depth], k.tried[k.depth]
        undo_decision(k)
        refuting = hooks.refutes_failed_values(k) and size_of(k, x) > 1
        b = NO_VALUE if hooks.refutes_failed_values(k) else hooks.next_value(k, x, a)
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
            return remove(k, x, a)
    return False


@compiled
def undo_decision(k: Search) -> None:
    scores.undo(k, k.mark[k.depth])
    hooks.on_undo(k, k.trail_top)
    k.seen, k.is_assignment = k.trail_top, 0


@compiled
def unassign(k: Search) -> None:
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
        assert k.assigned[x] and size_of(k, x) == 1
        k.solutions[k.solution_count * k.n + x] = value_after(k, x, NO_VALUE)
    k.solution_count += 1
    k.has_solution = 1
    return k.solution_count == k.solution_room
