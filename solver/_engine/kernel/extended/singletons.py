"""Neighbourhood singleton arc consistency.

A value a of x stays if, with x = a, arc consistency among x and its neighbours wipes out no domain. A strong revision
only puts its x on a list, which is worked off when the queue is empty; what goes is credited to that revision's arc.
"""

from solver._engine.kernel import activity, queue
from solver._engine.kernel.domains import NO_VALUE, narrow, reduce_to, restore, size_of, value_after
from solver._engine.kernel.extended.pruning import remove
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import members
from solver._engine.kernel.weak import after_weak_pass, fruitful_slots
from solver._engine.kernel.wide import commit_wide, weak_pass_wide
from solver._engine.layout import Event, Kernel, Mode, Shape


@compiled
def test_next_suspect(k: Kernel) -> None:
    """Remove the first value of the latest suspect that fails. One that loses a value stays on the list."""
    x = k.suspects[k.suspect_count - 1]
    arc = k.accused_by[x] - 1
    k.stamp += 1
    k.in_scope[x] = k.stamp
    for to_neighbour in range(k.arcs_at[x], k.arcs_at[x + 1]):
        k.in_scope[k.target[to_neighbour]] = k.stamp
    # A last value has been propagated already.
    a = value_after(k, x, NO_VALUE) if size_of(k, x) > 1 else NO_VALUE
    while a != NO_VALUE and not k.stop and _survives(k, x, a):
        a = value_after(k, x, a)
    if a == NO_VALUE or k.stop:
        k.accused_by[x] = 0
        k.suspect_count -= 1
        return
    remove(k, x, a)
    k.strong_gain += 1
    if k.level == Mode.ADAPTIVE:
        place = k.twin_slot[k.twin[arc]]
        activity.record(k, arc, place >> 6, place & 63, Event.STRONG_DELETION.value)


@compiled
def clear_suspects(k: Kernel) -> None:
    for i in range(k.suspect_count):
        k.accused_by[k.suspects[i]] = 0
    k.suspect_count = 0


@compiled
def _survives(k: Kernel, x: int, a: int) -> bool:
    mark, consistent = k.trail_top, True
    reduce_to(k, x, a)
    queue.wake(k, x)
    while consistent and k.head != k.tail:
        consistent = _revise_in_scope(k, queue.take(k))
    queue.clear(k)
    restore(k, mark)
    return consistent


@compiled
def _revise_in_scope(k: Kernel, y: int) -> bool:
    first_arc = k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        k.strong_work += min(64, k.arcs_at[y + 1] - first_arc)
        for slot in members(fruitful_slots(k, y, word, first_arc, k.free[word])):
            x = k.target[first_arc + slot]
            if k.in_scope[x] != k.stamp:
                continue
            left = (
                weak_pass_wide(k, first_arc + slot, x, y, True)
                if k.shape == Shape.WIDE
                else after_weak_pass(k, x, y, slot)
            )
            if not left:
                return False
            if k.shape != Shape.WIDE:
                narrow(k, x, x, left)
            elif left < k.size[x]:
                commit_wide(k, x)
            else:
                continue
            queue.wake(k, x)
        first_arc += 64
    return True
