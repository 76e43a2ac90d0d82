"""Counting over cliques of ≠, which no reasoning on pairs can do.

A clique with fewer values than variables has no solution. With exactly as many, every value is needed, so one that
only a single variable still has goes to that variable.
"""

from solver._engine.kernel.extended.pruning import fix
from solver._engine.kernel.extended.weights import blame_variable
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import count, first
from solver._engine.layout import Kernel


@compiled
def touch_cliques(k: Kernel, x: int) -> None:
    for place in range(k.cliques_at[x], k.cliques_at[x + 1]):
        clique = k.cliques_of[place]
        k.touched[k.touched_count] = clique
        k.touched_count += 1 - k.is_touched[clique]
        k.is_touched[clique] = 1


@compiled
def count_touched_cliques(k: Kernel, consistent: bool) -> bool:
    """Empties the list, also after a failure."""
    for i in range(k.touched_count):
        k.is_touched[k.touched[i]] = 0
        consistent = consistent and _count(k, k.members_at[k.touched[i]], k.members_at[k.touched[i] + 1])
    k.touched_count = 0
    return consistent


@compiled
def _count(k: Kernel, start: int, end: int) -> bool:
    once = twice = settled = 0
    for place in range(start, end):
        values = k.domain[k.clique_members[place]]
        twice |= once & values
        once |= values
        settled |= values & -int(values & (values - 1) == 0)
    if count(once) > end - start:
        return True
    consistent, lonely = count(once) == end - start, once & ~twice & ~settled
    for place in range(start, end if consistent and lonely else start):
        x = k.clique_members[place]
        needed = k.domain[x] & lonely
        if needed & (needed - 1):
            consistent = False
        elif needed:
            fix(k, x, first(needed))
    for place in range(start, start if consistent else end):
        if count(k.domain[k.clique_members[place]]) > 1:
            blame_variable(k, k.clique_members[place], max(1, end - start - count(settled)))
    return consistent
