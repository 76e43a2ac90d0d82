"""Records when each constraint was fruitful (the paper's section 3)."""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, implements
from solver._compiler.language.bits import members
from solver._engine.binary import hooks
from solver._engine.core.graph import Graph
from solver._engine.inputs.request import Request

# Of each kind; 24 MB in all.
MOST_EVENTS = 1_000_000


class Trace(Graph):
    rev: Array[np.int64]  # [c]
    event_totals: Array[np.int64]  # [2 * c + kind] kind 0 is a fruitful revision, and 1 a wipe-out
    events_kept: Array[np.int64]  # [kind]
    event_constraint: Array[np.int32]  # [kind * event_room + i]
    event_revision: Array[np.int64]  # [kind * event_room + i]
    event_room: int


def set_up(k: Block, request: Request) -> None:
    make_room(k, request.network.constraints)


def make_room(k: Block, constraints: int) -> None:
    k.put(event_room=MOST_EVENTS)
    k.zeros(rev=constraints, event_totals=2 * constraints, events_kept=2)
    k.zeros(event_constraint=2 * MOST_EVENTS, event_revision=2 * MOST_EVENTS)


@implements(hooks.on_revised)
def count_revisions(k: Trace, word: int, first_arc: int, revised: int, skipped: int) -> None:
    """The paper's real rev[c], which the search itself does without."""
    for slot in members(revised):
        k.rev[k.constraint[first_arc + slot]] += 1


@implements(hooks.on_fruitful)
def record(k: Trace, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    """A wipe-out is a fruitful revision too. Each kind has its own room, so that deletions cannot crowd it out."""
    c = k.constraint[arc]
    for kind in range(1 if after else 2):
        k.event_totals[2 * c + kind] += 1
        if k.events_kept[kind] < k.event_room:
            place = kind * k.event_room + k.events_kept[kind]
            k.event_constraint[place], k.event_revision[place] = c, k.rev[c] + 1
            k.events_kept[kind] += 1
