"""d-way branching with geometric restarts.

The stack is explicit, so that the search can hand solutions to the checker and be called again to go on.
"""

from solver._engine.kernel import ordering
from solver._engine.kernel.domains import NO_VALUE, reduce_to, restore, size_of, value_after
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.propagate import propagate
from solver._engine.kernel.queue import wake
from solver._engine.layout import Ending, Kernel

CUTOFF_GROWTH = 1.5


@compiled
def search(k: Kernel) -> int:
    if k.depth < 0:
        for y in range(k.n):
            wake(k, y)
    elif not _next_node(k, False):
        return Ending.EXHAUSTED.value
    while True:
        consistent = propagate(k)
        if k.stop:
            return Ending.STOPPED.value
        if consistent:
            _rescore(k)
        elif k.depth >= 0:
            restore(k, k.mark[k.depth])
            ordering.blame(k)
        solved = consistent and k.depth == k.n - 1
        if solved and record_solution(k):
            return Ending.SOLUTIONS.value if k.n else Ending.EXHAUSTED.value
        if not _next_node(k, consistent and not solved):
            return Ending.EXHAUSTED.value


@compiled
def _rescore(k: Kernel) -> None:
    if k.depth >= 0:
        ordering.rescore_since(k, k.mark[k.depth])
    else:
        for x in range(k.n):
            ordering.rescore(k, x)


@compiled
def _next_node(k: Kernel, descend: bool) -> bool:
    """Try the next value, of a new variable or else of the deepest that has one. False when none is left."""
    restarting = False
    while descend or k.depth >= 0:
        if descend:
            _branch(k)
            descend = False
        x = k.chosen[k.depth]
        ordering.restore_scored(k, k.mark[k.depth])
        a = NO_VALUE if restarting else value_after(k, x, k.tried[k.depth])
        if a != NO_VALUE:
            k.nodes += 1
            k.tried[k.depth] = a
            k.source_unchanged = size_of(k, x) == 1
            reduce_to(k, x, a)
            wake(k, x)
            return True
        ordering.set_assigned(k, x, False)
        k.depth -= 1
        if k.restarts and k.depth >= 0 and not restarting:
            k.backtracks += 1
            restarting = k.backtracks >= int(k.cutoff)
        if restarting and k.depth < 0:
            k.restart_count += 1
            k.backtracks = 0
            k.cutoff *= CUTOFF_GROWTH
            restarting, descend = False, True
    return False


@compiled
def _branch(k: Kernel) -> None:
    x = ordering.choose(k)
    k.depth += 1
    k.chosen[k.depth], k.tried[k.depth], k.mark[k.depth] = x, NO_VALUE, k.trail_top
    ordering.set_assigned(k, x, True)


@compiled
def record_solution(k: Kernel) -> bool:
    """Returns whether the buffer is now full."""
    for x in range(k.n):
        k.solutions[k.solution_count * k.n + x] = value_after(k, x, NO_VALUE)
    k.solution_count += 1
    k.restarts = 0  # a restart would find this solution again
    return k.solution_count == k.solution_room
