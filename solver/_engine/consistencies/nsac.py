"""Neighbourhood singleton arc consistency.

A value a of x stays if, with x = a, arc consistency among x and its neighbours wipes out no domain. A strong revision
only puts its x on a list, which is worked off when the queue is empty; what goes is credited to that revision's arc.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._compiler.language.bits import members
from solver._engine.binary import hooks
from solver._engine.binary.arcs import fruitful_slots
from solver._engine.binary.revise import Revision, commit, values_of, weak_pass
from solver._engine.consistencies.find_triangles import add_triangles
from solver._engine.consistencies.triangles import Triangles
from solver._engine.core import hooks as core
from solver._engine.core import queue
from solver._engine.core.decisions import is_split
from solver._engine.core.domains import NO_VALUE, begin_epoch, reduce_to, restore, size_of, value_after
from solver._engine.core.graph import has_globals
from solver._engine.core.pruning import remove
from solver._engine.core.room import has_room, restore_reversible
from solver._engine.inputs.prepare import Prepared
from solver._engine.inputs.request import Request
from solver._engine.propagators import agenda, second_queue
from solver._engine.propagators.global_constraints import is_asleep
from solver._engine.propagators.second_queue import Propagators


class Nsac(Revision, Propagators, Triangles):
    untested: Array[np.int32]  # a stack of variables
    untested_count: int
    listed_by: Array[np.int32]  # [x] 1 + the arc that put it there, or 0
    in_scope: Array[np.int64]  # [x] `test_number` if it is in the neighbourhood under test
    test_number: int


def prepare_once(network: Prepared) -> None:
    add_triangles(network)


def set_up(k: Block, request: Request) -> None:
    k.zeros(untested=request.network.n, listed_by=request.network.n, in_scope=request.network.n)


@implements(hooks.strongly_prunable)
def in_triangle(k: Nsac, word: int) -> int:
    return k.in_triangle[word]


@implements(hooks.strong_pass)
def list_for_a_test(k: Nsac, arc: int, x: int, y: int, values: int) -> int:
    if not k.listed_by[x]:
        k.untested[k.untested_count] = x
        k.untested_count += 1
    k.listed_by[x] = arc + 1
    return values


@implements(second_queue.on_strong_revision)
def list_its_scope(k: Nsac, arc: int) -> None:
    g = arc - k.arcs_at[k.n]
    for place in range(k.members_at[g], k.members_at[g + 1]):
        if size_of(k, k.members[place]) > 1 and not is_split(k, k.members[place]):
            list_for_a_test(k, arc, k.members[place], 0, 0)


@implements(core.propagate_when_idle)
def test_listed(k: Nsac) -> None:
    while queue.is_empty(k) and k.untested_count and has_room(k):
        _test_latest(k)


@implements(core.after_fixpoint)
def go_on_with_more_room(k: Nsac, consistent: bool) -> None:
    k.unsettled |= k.mixed != 0 and k.untested_count != 0


@implements(core.on_failure)
def clear_list(k: Nsac) -> None:
    for i in range(k.untested_count):
        k.listed_by[k.untested[i]] = 0
    k.untested_count = 0


@not_inlined
def _test_latest(k: Nsac) -> None:
    """Remove its first value that fails. A variable that loses one stays on the list."""
    x = k.untested[k.untested_count - 1]
    assert k.listed_by[x]
    k.test_number += 1
    k.in_scope[x] = k.test_number
    if has_globals(k):
        for place in range(k.globals_at[x], k.globals_at[x + 1]):
            for p in range(k.members_at[k.globals_of[place]], k.members_at[k.globals_of[place] + 1]):
                k.in_scope[k.members[p]] = k.test_number
    for to_neighbour in range(k.arcs_at[x], k.arcs_at[x + 1]):
        k.in_scope[k.target[to_neighbour]] = k.test_number
    # A last value has been propagated already.
    a = value_after(k, x, NO_VALUE) if size_of(k, x) > 1 else NO_VALUE
    while a != NO_VALUE and not k.stop and _survives(k, x, a):
        a = value_after(k, x, a)
    if a == NO_VALUE or k.stop:
        k.listed_by[x] = 0
        k.untested_count -= 1
    else:
        remove(k, x, a)
        hooks.on_late_strong_deletion(k, k.listed_by[x] - 1)


@compiled
def _survives(k: Nsac, x: int, a: int) -> bool:
    assert queue.is_empty(k)  # it is borrowed for the test
    mark, consistent = k.trail_top, True
    begin_epoch(k)
    reduce_to(k, x, a)
    queue.wake(k, x)
    while consistent and not queue.is_empty(k):
        y = queue.take(k)
        if k.mixed and k.size[y] != k.told_size[y]:
            agenda.announce(k, y, False)
        consistent = (
            not (k.mixed and k.stop) and _revise_in_scope(k, y) and (not k.mixed or _revise_globals_in_scope(k))
        )
    queue.clear(k)
    restore(k, mark)
    if k.mixed:
        agenda.empty(k)
        restore_reversible(k, mark)
        begin_epoch(k)
    core.on_undo(k, mark)
    return consistent or k.stop != 0


@compiled
def _revise_in_scope(k: Nsac, y: int) -> bool:
    first_arc = k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        hooks.on_strong_work(k, min(64, k.arcs_at[y + 1] - first_arc))
        for slot in members(fruitful_slots(k, y, word, first_arc, k.free[word])):
            x = k.target[first_arc + slot]
            if k.in_scope[x] != k.test_number:
                continue
            left = weak_pass(k, first_arc + slot, x, y, slot, True)
            if not left:
                return False
            if left != values_of(k, x):
                commit(k, x, left)
                queue.wake(k, x)
        first_arc += 64
    return True


@compiled
def _revise_globals_in_scope(k: Nsac) -> bool:
    while k.waiting_costs and queue.is_empty(k) and not k.failed:
        g = agenda.take_cheapest(k)
        is_inside = not is_asleep(k, g)
        for place in range(k.members_at[g], k.members_at[g + 1]):
            is_inside &= k.in_scope[k.members[place]] == k.test_number
        if is_inside:
            second_queue.weak_pass(k, g)
    is_consistent, k.failed = not k.failed, 0
    return is_consistent
