"""H1 to H4: whether a revision goes on to the strong pass (the paper's Decide).

H1, H2 and H3 each hold for l + 1 revisions of a constraint after an event. In place of the paper's rev, dwo, del and
del_S, a constraint has one countdown, and is *hot* while that runs. A cold constraint costs nothing.

In a disjunction, an event raises the countdown to the longest bound that it starts. In a conjunction, the countdown
belongs to the rarest watched event. That event includes the others, so they need no counting while it is cold; while
it is hot, each keeps a *floor*, the value of the countdown at which its own bound runs out.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, members
from solver._engine.layout import Event, Kernel


@compiled
def count_revisions(k: Kernel, word: int, first_arc: int, hot: int) -> int:
    """rev[c] += 1 for some hot slots. Returns those where H1 to H3, as they are combined, held before that."""
    holding = hot
    for slot in members(hot):
        c = k.constraint[first_arc + slot]
        left = k.countdown[c]
        k.countdown[c] = left - 1
        if k.has_floors:
            holding &= ~bit(slot) | -int(left > max(k.floor[2 * c], k.floor[2 * c + 1]))
        if left == 1:
            twin = k.twin_slot[first_arc + slot]
            k.hot[word] &= ~bit(slot)
            k.hot[twin >> 6] &= ~bit(twin)
    return holding


@compiled
def uncount_revisions(k: Kernel, word: int, first_arc: int, slots: int) -> None:
    """Take that back for the slots that a wipe-out kept from being revised."""
    for slot in members(slots):
        k.countdown[k.constraint[first_arc + slot]] += 1
        _heat(k, first_arc + slot, word, slot)


@compiled
def _heat(k: Kernel, arc: int, word: int, slot: int) -> None:
    k.hot[word] |= bit(slot)
    k.hot[k.twin_slot[arc] >> 6] |= bit(k.twin_slot[arc])


@compiled
def decide(k: Kernel, timers_hold: bool, before: int, after: int) -> bool:
    """Join H4, given the sizes of D(x) around the weak pass."""
    if not k.uses_h4:
        return timers_hold
    h4 = (after < before) & (before - after >= k.p * before)
    return h4 & timers_hold if k.conjunctive else h4 | timers_hold


@compiled
def record(k: Kernel, arc: int, word: int, slot: int, event: int) -> None:
    """del[c], del_S[c] or dwo[c] = rev[c]."""
    c = k.constraint[arc]
    if k.renewal[event]:
        k.countdown[c] = max(k.countdown[c], k.renewal[event])
        _heat(k, arc, word, slot)
    if k.has_floors:
        if k.span[0]:
            k.floor[2 * c] = k.countdown[c] - k.span[0]
        if k.span[1] and event != Event.DELETION:
            k.floor[2 * c + 1] = k.countdown[c] - k.span[1]
