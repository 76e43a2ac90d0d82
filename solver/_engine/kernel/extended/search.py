"""Search with 2-way or d-way branching, last conflict, either restart policy, and nogoods.

With every option at its default it is the paper's search, counter for counter. Under 2-way branching, a value that
fails is removed at its parent's level, that is propagated, and the variable is chosen afresh. Each removal is a node.
"""

from solver._engine.kernel import ordering
from solver._engine.kernel.domains import NO_VALUE, size_of, value_after
from solver._engine.kernel.extended import nogoods
from solver._engine.kernel.extended.auto import retune
from solver._engine.kernel.extended.cliques import touch_cliques
from solver._engine.kernel.extended.fixpoint import fixpoint
from solver._engine.kernel.extended.pruning import fix, remove
from solver._engine.kernel.extended.weights import age_weights
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.queue import wake
from solver._engine.kernel.search import CUTOFF_GROWTH, record_solution
from solver._engine.layout import LUBY_UNIT, Ending, Kernel


@compiled
def extended_search(k: Kernel) -> int:
    seen = k.trail_top
    if k.depth < 0:
        _start(k)
    else:
        seen = _retreat(k)
    if seen < 0:
        return Ending.EXHAUSTED.value
    while True:
        consistent = fixpoint(k, seen)
        if k.stop:
            return Ending.STOPPED.value
        if k.is_auto:
            retune(k)
        solved = consistent and k.depth == k.n - 1
        if solved and record_solution(k):
            return Ending.SOLUTIONS.value if k.n else Ending.EXHAUSTED.value
        if consistent and not solved:
            ordering.rescore_since(k, seen)
            seen = _branch(k)
            continue
        if not consistent and k.depth >= 0:
            _note_conflict(k, k.chosen[k.depth])
        seen = _retreat(k)
        if seen < 0:
            return Ending.EXHAUSTED.value


@compiled
def _start(k: Kernel) -> None:
    for x in range(k.n):
        wake(k, x)
        ordering.rescore(k, x)
        if k.has_cliques:
            touch_cliques(k, x)


@compiled
def _branch(k: Kernel) -> int:
    """Returns where the new node's part of the trail starts."""
    x = _choose(k)
    k.depth += 1
    k.chosen[k.depth], k.mark[k.depth], k.was_choice[k.depth] = x, k.trail_top, size_of(k, x) > 1
    k.refuted_mark[k.depth] = k.refuted_top
    ordering.set_assigned(k, x, True)
    return _try(k, x, value_after(k, x, NO_VALUE))


@compiled
def _try(k: Kernel, x: int, a: int) -> int:
    k.nodes += 1
    k.tried[k.depth] = a
    k.source_unchanged = not k.was_choice[k.depth]
    if k.source_unchanged:
        wake(k, x)
    else:
        fix(k, x, a)
    return k.mark[k.depth]


@compiled
def _retreat(k: Kernel) -> int:
    """Leave the current node for the next. Returns as `_branch` does, or -1 if the search is over."""
    while k.depth >= 0:
        x, a = k.chosen[k.depth], k.tried[k.depth]
        ordering.restore_scored(k, k.mark[k.depth])
        k.refuted_top = k.refuted_mark[k.depth]
        following = value_after(k, x, a)
        if following != NO_VALUE:
            nogoods.note_refuted(k, x, a, k.depth - 1)
            k.refuted_mark[k.depth] = k.refuted_top
            if not k.two_way:
                return _try(k, x, following)
        ordering.set_assigned(k, x, False)
        k.depth -= 1
        refuting = following != NO_VALUE
        if k.restarts and k.depth >= 0 and refuting == bool(k.two_way):
            k.backtracks += 1
            if k.backtracks >= int(k.cutoff):
                return _restart(k)
        if refuting:
            k.nodes += 1
            seen = k.trail_top
            remove(k, x, a)
            return seen
    return -1


@compiled
def _restart(k: Kernel) -> int:
    while k.depth >= 0:
        ordering.restore_scored(k, k.mark[k.depth])
        ordering.set_assigned(k, k.chosen[k.depth], False)
        k.depth -= 1
    k.restart_count += 1
    k.backtracks = 0
    k.cutoff = float(LUBY_UNIT * _luby(k.restart_count + 1)) if k.is_luby else k.cutoff * CUTOFF_GROWTH
    for i in range(k.last_conflict):
        k.conflicting[i] = -1
    age_weights(k)
    seen = k.trail_top
    return seen if nogoods.learn(k) else -1


@compiled
def _luby(i: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... from i = 1."""
    while True:
        power = 1
        while 2 * power <= i:
            power *= 2
        if i == 2 * power - 1:
            return power
        i -= power - 1


@compiled
def _choose(k: Kernel) -> int:
    """Last conflict: the variables of the latest failures come first, as long as they are unassigned."""
    for i in range(k.last_conflict):
        x = k.conflicting[i]
        if x >= 0 and not k.assigned[x]:
            return x
    return ordering.choose(k)


@compiled
def _note_conflict(k: Kernel, x: int) -> None:
    """Move x to the front of the list."""
    moving = x
    for i in range(k.last_conflict):
        k.conflicting[i], moving = moving, k.conflicting[i]
        if moving == x:
            return
