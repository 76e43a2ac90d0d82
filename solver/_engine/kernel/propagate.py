"""The fixpoint loop and one revision: the paper's Figures 4 and 5.

Most revisions change nothing. So the arcs of a variable are taken a word at a time, as masks of slots: those where a
pass could drop a value are visited in order, and the others are only counted.
"""

from solver._engine.kernel import activity, queue
from solver._engine.kernel.different import note_pruned, strong_pass_different, survey_if_worthwhile
from solver._engine.kernel.domains import narrow, size_of
from solver._engine.kernel.extended import hooks
from solver._engine.kernel.extended.full_maxrpc import wake_triangles
from solver._engine.kernel.extended.restricted_rpc import with_several_supports
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, first
from solver._engine.kernel.strong import strong_pass
from solver._engine.kernel.trace import trace_event, trace_revisions
from solver._engine.kernel.weak import after_weak_pass, fruitful_slots
from solver._engine.kernel.wide import commit_wide, weak_pass_wide
from solver._engine.kernel.wide_strong import strong_pass_wide
from solver._engine.layout import Event, Kernel, Mode, Shape, Strong


@compiled
def propagate(k: Kernel) -> bool:
    """Empty the queue. Returns False after a wipe-out, with `failed_arc` set, and when told to stop."""
    while k.head != k.tail:
        y = queue.take(k)
        if k.mode != Mode.WEAK and k.shape == Shape.DIFFERENT:
            k.surveyed = 0
        first_arc = k.arcs_at[y]
        for word in range(k.words_at[y], k.words_at[y + 1]):
            if k.stop or not _revise_word(k, y, word, first_arc):
                queue.clear(k)
                return False
            first_arc += 64
        k.source_unchanged = 0
    k.head = k.tail = 0
    return True


@compiled
def _revise_word(k: Kernel, y: int, word: int, first_arc: int) -> bool:
    slots = ahead = k.free[word]
    fruitful = 0 if k.source_unchanged else fruitful_slots(k, y, word, first_arc, slots)
    hot = slots & k.hot[word] if k.mode == Mode.ADAPTIVE else 0
    holding = slots if k.mode == Mode.STRONG else activity.count_revisions(k, word, first_arc, hot)
    # Strong whatever the weak pass does, short of a wipe-out.
    strong = 0 if k.mode == Mode.ADAPTIVE and k.conjunctive and k.uses_h4 else holding
    if k.mode != Mode.WEAK and k.shape == Shape.DIFFERENT and not (k.extended and k.strong == Strong.NSAC):
        survey_if_worthwhile(k, y, word, strong | fruitful & -k.uses_h4)
    consistent = True
    while consistent:
        visit = ahead & (fruitful | strong & _threatened(k, word))
        if not visit:
            ahead = 0
            break
        slot = first(visit)
        ahead &= -2 * bit(slot)
        is_fruitful = k.mode == Mode.WEAK or fruitful & bit(slot) != 0
        strong &= ~bit(slot)  # it counts for itself
        consistent = _revise(k, y, first_arc + slot, word, slot, is_fruitful, holding & bit(slot) != 0)
    k.revisions += count(slots & ~ahead)
    k.strong_revisions += count(strong & ~ahead)
    if k.traced:
        trace_revisions(k, first_arc, slots & ~ahead)
    if not consistent:
        activity.uncount_revisions(k, word, first_arc, hot & ahead)
    return consistent


@compiled
def _revise(k: Kernel, y: int, arc: int, word: int, slot: int, is_fruitful: bool, timers_hold: bool) -> bool:
    """Prune x against y. Returns False on a wipe-out.

    `before`, `weak` and `after` are D(x) at each stage; for wide domains they are its size.
    """
    x = k.target[arc]
    if k.shape == Shape.WIDE:
        before, weak = k.size[x], weak_pass_wide(k, arc, x, y, is_fruitful)
    else:
        before = k.domain[x]
        weak = after_weak_pass(k, x, y, slot) if is_fruitful else before
    after = weak
    if weak and _wants_strong(k, timers_hold, x, weak):
        k.strong_revisions += 1
        if _threatened(k, word) & bit(slot):
            after = _other_strong_pass(k, arc, x, y, weak) if k.extended else _strong_pass(k, arc, x, y, weak)
    if after == before:
        return True
    if k.extended:
        hooks.note_fruitful(k, arc, y, after != weak)
    if k.traced:
        trace_event(k, arc, not after)
    if k.mode == Mode.ADAPTIVE:
        event = Event.WIPEOUT if not after else Event.STRONG_DELETION if after != weak else Event.DELETION
        activity.record(k, arc, word, slot, event.value)
    if not after:
        k.wipeouts += 1
        k.failed_arc, k.failed_source = arc, y
        return False
    if k.shape == Shape.WIDE:
        commit_wide(k, x)
    else:
        narrow(k, x, x, after)
    queue.wake(k, x)
    if k.extended and k.mode != Mode.WEAK:
        wake_triangles(k, x)
    if k.mode != Mode.WEAK and k.shape == Shape.DIFFERENT:
        note_pruned(k, y, arc, word, slot)
    return True


@compiled
def _wants_strong(k: Kernel, timers_hold: bool, x: int, weak: int) -> bool:
    if k.mode != Mode.ADAPTIVE:
        return k.mode == Mode.STRONG
    return activity.decide(k, timers_hold, size_of(k, x), weak if k.shape == Shape.WIDE else count(weak))


@compiled
def _threatened(k: Kernel, word: int) -> int:
    """The slots whose strong pass could drop a value."""
    return k.threatened[word] if k.shape == Shape.DIFFERENT and k.surveyed else k.in_triangle[word]


@compiled
def _strong_pass(k: Kernel, arc: int, x: int, y: int, weak: int) -> int:
    if k.shape == Shape.DIFFERENT:
        return strong_pass_different(k, arc, y, weak)
    if k.shape == Shape.WIDE:
        return strong_pass_wide(k, arc, x, y, weak)
    return strong_pass(k, arc, x, y, weak)


@compiled
def _other_strong_pass(k: Kernel, arc: int, x: int, y: int, weak: int) -> int:
    """Whichever consistency the extended search was given."""
    if k.strong == Strong.NSAC:
        hooks.accuse(k, arc, x)
        return weak
    exempt = 0
    if k.strong == Strong.RESTRICTED_RPC and k.shape != Shape.WIDE:
        exempt = weak & with_several_supports(k, arc, y)
    if exempt == weak:
        return weak
    hooks.count_strong_work(k, arc)
    return exempt | _strong_pass(k, arc, x, y, weak & ~exempt)
