"""The queue of global constraints, and their revision. One is taken only while no arc waits.

A revision is as an arc's: the weak pass, and then the strong one if the heuristic says so. The sizes that the heuristic
is given are sums over the scope. Each pass reaches its own fixpoint, so a constraint never wakes itself.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, State, compiled, hook, implements
from solver._compiler.language.bits import bit
from solver._engine.binary import hooks
from solver._engine.core import graph, queue, scores
from solver._engine.core import hooks as core
from solver._engine.core.domains import size_of
from solver._engine.inputs.request import Request
from solver._engine.propagators import layout
from solver._engine.propagators.all_different import filter_by_matching
from solver._engine.propagators.cliques import Cliques, count_values, list_unfixed
from solver._engine.propagators.global_constraints import restore_reversible


class Propagators(Cliques):
    waiting: Array[np.int32]  # a ring of constraints
    is_waiting: Array[np.uint8]  # [g]
    waiting_mask: int
    waiting_head: int
    waiting_tail: int
    latest: int  # the constraint that made the trail's entries from `seen` up to the next
    latest_end: int
    unassigned: Array[np.int32]  # [g] how many of its variables are
    unassigned_xor: Array[np.int32]  # [g] of their numbers, which gives the last


def set_up(k: Block, request: Request) -> None:
    layout.set_up(k, request)
    constraints, scope_at = k["global_count"], k.arrays["scope_at"]
    ring = 1 << (constraints + 1).bit_length()
    k.put(waiting=np.arange(ring), is_waiting=np.ones(constraints), waiting_mask=ring - 1, waiting_tail=constraints)
    k.put(unassigned=np.diff(scope_at), unassigned_xor=np.bitwise_xor.reduceat(k.arrays["scope"], scope_at[:-1]))
    k.arrays["wdeg"] += np.diff(k.arrays["globals_at"])


@hook
def is_clique(k: Propagators, g: int) -> bool:
    """This and the next two are for cliques alone, unless `kinds.py` is in use."""
    return True


@hook
def weak_pass(k: Propagators, g: int) -> bool:
    return count_values(k, g)


@hook
def strong_pass(k: Propagators, g: int) -> bool:
    list_unfixed(k, g)
    return filter_by_matching(k, g)


@hook
def on_strong_revision(k: State, arc: int) -> None:
    """Of a global constraint."""


@implements(graph.has_globals)
def has_globals(k: Propagators) -> bool:
    return True


@implements(core.propagate_changes)
def propagate(k: Propagators, start: int, end: int) -> None:
    for entry in range(start, end):
        x = k.trail_variable[entry]
        for place in range(k.globals_at[x], k.globals_at[x + 1]):
            g = k.globals_of[place]
            if not k.is_waiting[g] and (g != k.latest or entry >= k.latest_end):
                _wake(k, g)
    k.latest_end = 0
    while k.waiting_head != k.waiting_tail and queue.is_empty(k) and not k.failed and not k.stop:
        k.latest = _take(k)
        k.failed = not _revise(k, k.latest)
        k.latest_end = k.trail_top


@implements(core.wake_globals_of)
def wake_globals_of(k: Propagators, x: int) -> None:
    for place in range(k.globals_at[x], k.globals_at[x + 1]):
        if not k.is_waiting[k.globals_of[place]]:
            _wake(k, k.globals_of[place])


@compiled
def _wake(k: Propagators, g: int) -> None:
    assert not k.is_waiting[g] and k.waiting_tail - k.waiting_head <= k.waiting_mask
    k.waiting[k.waiting_tail & k.waiting_mask], k.is_waiting[g] = g, 1
    k.waiting_tail += 1


@compiled
def _take(k: Propagators) -> int:
    g = k.waiting[k.waiting_head & k.waiting_mask]
    k.waiting_head += 1
    k.is_waiting[g] = 0
    return g


@implements(core.on_failure)
def clear(k: Propagators) -> None:
    while k.waiting_head != k.waiting_tail:
        _take(k)


@implements(core.on_undo)
def undo(k: Propagators, mark: int) -> None:
    restore_reversible(k, mark)
    k.latest_end = 0


@compiled
def _revise(k: Propagators, g: int) -> bool:
    arc = k.arcs_at[k.n] + g
    slot, before, k.removed = k.twin_slot[arc], 0, 0
    for p in range(k.scope_at[g], k.scope_at[g + 1]):
        before += size_of(k, k.scope[p])
    k.revisions += 1
    hooks.begin_revisions(k, slot >> 6, arc - (slot & 63), bit(slot))
    after = weak = before - k.removed if weak_pass(k, g) else 0
    is_strong = weak != 0 and hooks.decide(k, arc, slot, before, weak)
    if is_strong:
        k.strong_revisions += 1
        hooks.on_strong_work(k, weak)
        on_strong_revision(k, arc)
    if is_strong or (weak and k.depth < 0 and is_clique(k, g)):  # at the root, a matching costs next to nothing
        after = before - k.removed if strong_pass(k, g) else 0
    if after != before:
        k.wipeouts += not after
        hooks.on_fruitful(k, arc, k.target[arc], slot, before, weak, after)
    hooks.on_revised(k, slot >> 6, arc - (slot & 63), bit(slot), 0)
    return after != 0


@implements(scores.weight_of_globals)
def weight_of(k: Propagators, x: int) -> int:
    weight = 0
    for place in range(k.globals_at[x], k.globals_at[x + 1]):
        g = k.globals_of[place]
        weight += k.weight[k.arcs_at[k.n] + g] if k.unassigned[g] + k.assigned[x] > 1 else 0
    return weight


@implements(scores.unassigned_in)
def unassigned_in(k: Propagators, arc: int) -> int:
    return k.unassigned[arc - k.arcs_at[k.n]]


@implements(scores.on_global_weight)
def share_weight(k: Propagators, arc: int, added: int) -> None:
    g = arc - k.arcs_at[k.n]
    for p in range(k.scope_at[g], k.scope_at[g + 1] if k.unassigned[g] > 1 else k.scope_at[g]):
        if not k.assigned[k.scope[p]]:
            scores.add_to_wdeg(k, k.scope[p], added)


@implements(scores.on_assignment)
def count_unassigned(k: Propagators, y: int, assigned: bool) -> None:
    """A constraint's weight leaves the wdeg of its last unassigned variable."""
    for place in range(k.globals_at[y], k.globals_at[y + 1]):
        g = k.globals_of[place]
        others, weight = k.unassigned[g] - assigned, k.weight[k.arcs_at[k.n] + g]
        assert 0 <= others < k.scope_at[g + 1] - k.scope_at[g]
        if others == 1:
            scores.add_to_wdeg(k, k.unassigned_xor[g] ^ (y if assigned else 0), -weight if assigned else weight)
        k.unassigned[g] = others + (not assigned)
        k.unassigned_xor[g] ^= y
