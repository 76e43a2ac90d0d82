"""The fixpoint loop and one revision: the paper's Figures 4 and 5."""

from solver._engine.kernel import activity, queue
from solver._engine.kernel.different import strong_pass_different
from solver._engine.kernel.domains import narrow, size_of
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, members
from solver._engine.kernel.strong import strong_pass
from solver._engine.kernel.weak import after_weak_pass, fruitful_slots
from solver._engine.kernel.wide import commit_wide, strong_pass_wide, weak_pass_wide
from solver._engine.layout import Event, Kernel, Mode, Shape


@compiled
def propagate(k: Kernel) -> bool:
    """Empty the queue. Returns False after a wipe-out, with `failed_arc` set, and when told to stop."""
    while k.head != k.tail:
        y = queue.take(k)
        if k.mode != Mode.WEAK and k.shape == Shape.DIFFERENT:
            for word in range(k.words_at[y], k.words_at[y + 1]):
                k.measured[word] = 0
        first_arc = k.arcs_at[y]
        for word in range(k.words_at[y], k.words_at[y + 1]):
            if k.stop or not _revise_word(k, y, word, first_arc):
                queue.clear(k)
                return False
            first_arc += 64
    k.head = k.tail = 0
    return True


@compiled
def _revise_word(k: Kernel, y: int, word: int, first_arc: int) -> bool:
    """Revise up to 64 arcs of y. One that is neither fruitful nor strong nor hot needs only to be counted."""
    slots = k.free[word]
    fruitful = fruitful_slots(k, y, word, first_arc, slots)
    hot = slots & k.hot[word] if k.mode == Mode.ADAPTIVE else 0
    for slot in members(slots if k.mode == Mode.STRONG else fruitful | hot):
        arc = first_arc + slot
        timers_hold = hot & bit(slot) != 0 and activity.count_revision(k, arc, word, slot)
        if not _revise(k, y, arc, word, slot, k.mode == Mode.WEAK or fruitful & bit(slot) != 0, timers_hold):
            k.revisions += count(slots & (2 * bit(slot) - 1))
            k.wipeouts += 1
            k.failed_arc, k.failed_source = arc, y
            return False
    k.revisions += count(slots)
    return True


@compiled
def _revise(k: Kernel, y: int, arc: int, word: int, slot: int, fruitful: bool, timers_hold: bool) -> bool:
    """Prune x against y. Returns False on a wipe-out.

    `before`, `weak` and `after` are D(x) at each stage; for wide domains they are its size.
    """
    x = k.target[arc]
    if k.shape == Shape.WIDE:
        before, weak = k.size[x], weak_pass_wide(k, arc, x, y)
    else:
        before = k.domain[x]
        weak = after_weak_pass(k, x, y, slot) if fruitful else before
    after = weak
    if weak and _wants_strong(k, timers_hold, x, weak):
        k.strong_revisions += 1
        after = _strong_pass(k, arc, x, y, weak)
    if after == before:
        return True
    if k.mode == Mode.ADAPTIVE:
        event = Event.WIPEOUT if not after else Event.STRONG_DELETION if after != weak else Event.DELETION
        activity.record(k, arc, word, slot, event.value)
    if not after:
        return False
    if k.shape == Shape.WIDE:
        commit_wide(k, x)
    else:
        narrow(k, x, x, after)
    if k.mode != Mode.WEAK and k.shape == Shape.DIFFERENT:
        k.measured[word] &= ~bit(slot)
    queue.wake(k, x)
    return True


@compiled
def _wants_strong(k: Kernel, timers_hold: bool, x: int, weak: int) -> bool:
    if k.mode != Mode.ADAPTIVE:
        return k.mode == Mode.STRONG
    return activity.decide(k, timers_hold, size_of(k, x), weak if k.shape == Shape.WIDE else count(weak))


@compiled
def _strong_pass(k: Kernel, arc: int, x: int, y: int, weak: int) -> int:
    if k.shape == Shape.DIFFERENT:
        return strong_pass_different(k, arc, y, weak)
    if k.shape == Shape.WIDE:
        return strong_pass_wide(k, arc, x, y, weak)
    return strong_pass(k, arc, x, y, weak)
