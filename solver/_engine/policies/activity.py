"""H1 to H4: the paper's Decide, and the lines of its Figure 5 that set rev, del, del_S and dwo.

H1, H2 and H3 each hold for l + 1 revisions of a constraint after an event. In place of the four counters, a constraint
has one countdown, and is *hot* while that runs. A cold constraint costs nothing. `plugged/heuristic.py` keeps the
counters themselves, and examples/paper.py has Decide on top of them.

Every constraint starts cold. The paper's text starts the counters at 0, which would make all hot at first, but its
tables agree only with "never".

In a disjunction, an event raises the countdown to the longest bound that it starts. In a conjunction, the countdown
belongs to the rarest watched event. That event includes the others, so they need no counting while it is cold; while
it is hot, each keeps a *floor*, the value of the countdown at which its own bound runs out.
"""

from enum import IntEnum

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import all_if, bit, members
from solver._engine.binary import hooks
from solver._engine.core.graph import Graph, slot_of
from solver._engine.inputs.request import Request
from solver._options.heuristics import built_in


class Event(IntEnum):
    """What a fruitful revision did. Each includes those before it."""

    DELETION = 0  # del, which H2 watches
    STRONG_DELETION = 1  # del_S: H3
    WIPEOUT = 2  # dwo: H1


class Activity(Graph):
    hot: Array[np.int64]  # [word] the slots whose constraint is counting down
    countdown: Array[np.int64]  # [c] the revisions for which it stays hot
    floor: Array[np.int64]  # [2 * c + event] in a conjunction, the countdown at which that event's bound runs out
    renewal: Array[np.int64]  # [event] the countdown that it starts
    span: Array[np.int64]  # [event] l + 1 where the event has a floor, and otherwise 0
    has_floors: int
    conjunctive: int
    uses_h4: int
    p: float
    counted: int  # the slots of the current word that were hot
    holding: int  # those where H1 to H3, as they are combined, hold


def set_up(k: Block, request: Request) -> None:
    config, heuristic = request.config, built_in(request.config.heuristic)
    assert heuristic
    bounds = {2: config.l2, 3: config.l3, 1: config.l1}  # in the order of their events
    span = np.array([bound + 1 if h in heuristic.members else 0 for h, bound in bounds.items()], np.int64)
    floors = np.zeros_like(span)
    if heuristic.conjunctive:
        rarest = np.flatnonzero(span)[-1]
        floors[:rarest], span[:rarest] = span[:rarest], 0
    k.put(renewal=np.maximum.accumulate(span), span=floors, has_floors=floors.any())
    k.put(uses_h4=4 in heuristic.members, p=config.p, conjunctive=heuristic.conjunctive)
    constraints = request.network.constraints
    k.zeros(hot=len(request.network.slots), countdown=constraints, floor=2 * constraints if floors.any() else 0)


@implements(hooks.is_ever_strong)
def is_ever_strong(k: Activity) -> bool:
    return True


@implements(hooks.begin_revisions)
def count_revisions(k: Activity, word: int, first_arc: int, slots: int) -> int:
    """rev[c]++, and the tests rev[c] - dwo[c] <= l and their like."""
    k.counted = holding = slots & k.hot[word]
    for slot in members(holding):
        c = k.constraint[first_arc + slot]
        left = k.countdown[c]
        assert left > 0
        k.countdown[c] = left - 1
        if k.has_floors:
            holding &= ~bit(slot) | all_if(left > max(k.floor[2 * c], k.floor[2 * c + 1]))
        if left == 1:
            twin = k.twin_slot[first_arc + slot]
            k.hot[word] &= ~bit(slot)
            k.hot[twin >> 6] &= ~bit(twin)
    k.holding = holding
    return 0 if k.conjunctive and k.uses_h4 else holding


@implements(hooks.on_revised)
def uncount_revisions(k: Activity, word: int, first_arc: int, revised: int, skipped: int) -> None:
    for slot in members(skipped & k.counted):
        k.countdown[k.constraint[first_arc + slot]] += 1
        _heat(k, first_arc + slot, 64 * word | slot)


@implements(hooks.likely_strong)
def likely_strong(k: Activity, word: int, fruitful: int) -> int:
    return fruitful & all_if(k.uses_h4 != 0)


@implements(hooks.decide)
def decide(k: Activity, arc: int, slot: int, before: int, weak: int) -> bool:
    timers_hold = k.holding & bit(slot) != 0
    if not k.uses_h4:
        return timers_hold
    del_w = (weak < before) & (before - weak >= k.p * before)
    return del_w & timers_hold if k.conjunctive else del_w | timers_hold


@implements(hooks.reads_sizes)
def has_a_share(k: Activity) -> bool:
    return k.uses_h4 != 0 and k.p > 0


@implements(hooks.may_be_strong)
def has_hot_arc(k: Activity, y: int) -> bool:
    hot = 0
    for word in range(k.words_at[y], k.words_at[y + 1]):
        hot |= k.hot[word]
    return hot != 0


@implements(hooks.on_fruitful)
def record_revision(k: Activity, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    _record(k, arc, slot, Event.WIPEOUT if not after else Event.STRONG_DELETION if after < weak else Event.DELETION)


@implements(hooks.on_late_strong_deletion)
def record_late_deletion(k: Activity, arc: int) -> None:
    _record(k, arc, slot_of(k, arc), Event.STRONG_DELETION)


@compiled
def _record(k: Activity, arc: int, slot: int, event: int) -> None:
    """del[c] ← rev[c]; for a strong deletion also del_S[c]; for a wipe-out also dwo[c]."""
    c = k.constraint[arc]
    if k.renewal[event]:
        k.countdown[c] = max(k.countdown[c], k.renewal[event])
        _heat(k, arc, slot)
    if k.has_floors:
        if k.span[0]:
            k.floor[2 * c] = k.countdown[c] - k.span[0]
        if k.span[1] and event != Event.DELETION:
            k.floor[2 * c + 1] = k.countdown[c] - k.span[1]


@compiled
def _heat(k: Activity, arc: int, slot: int) -> None:
    k.hot[slot >> 6] |= bit(slot)
    k.hot[k.twin_slot[arc] >> 6] |= bit(k.twin_slot[arc])
