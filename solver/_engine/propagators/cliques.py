"""Counting over cliques of ≠, which no reasoning on pairs can do.

A clique with fewer values than variables has no solution. With exactly as many, every value is needed, so one that
only a single variable still has goes to that variable.
"""

import numpy as np

from solver._engine.block import Block
from solver._engine.core import hooks
from solver._engine.core.pruning import fix
from solver._engine.core.scores import add_own_weight
from solver._engine.core.search import Search
from solver._engine.language import Array, Shape, compiled, implements
from solver._engine.language.bits import (
    all_if,
    count,
    first,
    has_several,
)
from solver._engine.policies.blame import share_of_blame
from solver._engine.prepare import starts
from solver._engine.propagators.clique_cover import greedy_cover
from solver._engine.run import Run


class Cliques(Search):
    members_at: Array[np.int64]  # [clique]
    clique_members: Array[np.int32]
    cliques_at: Array[np.int64]  # [x]
    cliques_of: Array[np.int32]
    touched: Array[np.int32]  # a list of the cliques to count again
    touched_count: int
    is_touched: Array[np.uint8]  # [clique]


def set_up(k: Block, run: Run) -> None:
    network = run.network
    if network.shape != Shape.DIFFERENT:
        return
    if "cliques" not in network.derived:
        network.derived["cliques"] = greedy_cover(network)
    cliques = network.derived["cliques"]
    variables = np.array([x for clique in cliques for x in clique], np.int64)
    sizes = np.array([len(clique) for clique in cliques], np.int64)
    by_variable = np.repeat(np.arange(len(sizes)), sizes)[np.argsort(variables, kind="stable")]
    k.put(clique_members=variables, members_at=starts(sizes))
    k.put(cliques_of=by_variable, cliques_at=starts(np.bincount(variables, minlength=network.n)))
    touched = [*dict.fromkeys(by_variable.tolist()), 0]  # all, and room for a write that does not count
    k.put(touched=touched, touched_count=len(cliques), is_touched=np.ones(len(cliques)))


@implements(hooks.propagate_changes)
def propagate(k: Cliques, start: int, end: int) -> None:
    """Empties the list, also after a failure."""
    if k.shape != Shape.DIFFERENT:
        return
    for entry in range(start, end):
        _touch_cliques(k, k.trail_variable[entry])
    for i in range(k.touched_count):
        k.is_touched[k.touched[i]] = 0
        if not k.failed:
            k.failed = not _count(k, k.members_at[k.touched[i]], k.members_at[k.touched[i] + 1])
            k.wipeouts += k.failed
    k.touched_count = 0


@compiled
def _touch_cliques(k: Cliques, x: int) -> None:
    for place in range(k.cliques_at[x], k.cliques_at[x + 1]):
        clique = k.cliques_of[place]
        k.touched[k.touched_count] = clique
        k.touched_count += 1 - k.is_touched[clique]
        k.is_touched[clique] = 1


@compiled
def _count(k: Cliques, start: int, end: int) -> bool:
    once = twice = settled = 0
    for place in range(start, end):
        values = k.domain[k.clique_members[place]]
        twice |= once & values
        once |= values
        settled |= values & all_if(not has_several(values))
    if count(once) > end - start:
        return True
    consistent, hidden_singles = count(once) == end - start, once & ~twice & ~settled
    for place in range(start, end if consistent and hidden_singles else start):
        x = k.clique_members[place]
        needed = k.domain[x] & hidden_singles
        if has_several(needed):
            consistent = False
        elif needed:
            fix(k, x, first(needed))
    for place in range(start, start if consistent else end):
        x = k.clique_members[place]
        if has_several(k.domain[x]):
            add_own_weight(k, x, share_of_blame(k, x, max(1, end - start - count(settled))))
    return consistent
