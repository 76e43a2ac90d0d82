"""Records when each constraint was fruitful (the paper's section 3). Only traced variants contain it."""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import members
from solver._engine.layout import Kernel


@compiled
def trace_revisions(k: Kernel, first_arc: int, slots: int) -> None:
    """The paper's real rev[c], which the search itself does without."""
    for slot in members(slots):
        k.rev[k.constraint[first_arc + slot]] += 1


@compiled
def trace_event(k: Kernel, arc: int, is_wipeout: bool) -> None:
    """A wipe-out is a fruitful revision too. Each kind has its own room, so that deletions cannot crowd it out."""
    c = k.constraint[arc]
    for kind in range(1 + is_wipeout):
        k.event_totals[2 * c + kind] += 1
        if k.events_kept[kind] < k.event_room:
            place = kind * k.event_room + k.events_kept[kind]
            k.event_constraint[place], k.event_revision[place] = c, k.rev[c] + 1
            k.events_kept[kind] += 1
