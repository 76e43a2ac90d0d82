"""One revision: the paper's Figure 5, inside the loop body of its Figure 4.

The figure's two versions of Revise are one here. Both drop the values with no weak support. The S version then always
goes on to the strong pass, and the W version only if del_W holds, so `decide` is asked between the passes. The lines
that set rev, del, del_S and dwo belong to the heuristic: `policies/activity.py` has them for H1 to H4.

Sets of values are a word of bits. When domains are wide, the set is in `k.kept`, and its size is passed in its place.
"""

from solver._compiler.language import compiled
from solver._compiler.language.bits import bit, count
from solver._engine.binary import hooks
from solver._engine.binary.one_word import OneWord, after_weak_pass
from solver._engine.binary.wide import Wide, commit_wide, weak_pass_wide
from solver._engine.core.counters import Counters
from solver._engine.core.domains import narrow
from solver._engine.core.graph import slot_of, source_of
from solver._engine.core.hooks import on_narrowed
from solver._engine.core.queue import Queue, wake
from solver._engine.inputs.shapes import Shape


class Revision(OneWord, Wide, Queue, Counters):
    surviving: int  # the set that a fruitful revision is about to leave


@compiled
def revise(k: Revision, arc: int, y: int, slot: int, may_prune: bool) -> bool:
    """Prune x against y. Returns False on a wipe-out. rev[c]++ is left to the heuristic's hooks."""
    x = k.target[arc]
    assert source_of(k, arc) == y and slot_of(k, arc) == slot and not k.assigned[x]
    before = values_of(k, x)
    after = weak = weak_pass(k, arc, x, y, slot, may_prune)  # if a is not W-supported, delete a
    if weak and hooks.decide(k, arc, slot, size(k, before), size(k, weak)):  # if prop = S, or del_W = T
        k.strong_revisions += 1
        if hooks.strongly_prunable(k, slot >> 6) & bit(slot):
            after = hooks.strong_pass(k, arc, x, y, weak)  # if a is not S-supported, delete a
    if after == before:  # D(x) has not been reduced
        return True
    if not _reduce(k, arc, y, slot, before, weak, after):
        return False
    hooks.on_pruned(k, arc, y, slot)
    return True


@compiled
def revise_weakly(k: Revision, arc: int, y: int, slot: int) -> bool:
    """The same while the heuristic rests, for a slot that `fruitful_slots` has just given."""
    before = values_of(k, k.target[arc])
    after = weak_pass(k, arc, k.target[arc], y, slot, True)
    return after == before or _reduce(k, arc, y, slot, before, after, after)


@compiled
def _reduce(k: Revision, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> bool:
    x = k.target[arc]
    assert size(k, after) <= size(k, weak) <= size(k, before) and after != before
    k.wipeouts += not after
    k.surviving = after
    hooks.on_fruitful(k, arc, y, slot, size(k, before), size(k, weak), size(k, after))  # del, del_S, dwo ← rev
    if not after:  # if D(x) = ∅, return FAILURE
        return False
    commit(k, x, after)
    wake(k, x)  # add to L every constraint on x
    on_narrowed(k, x)
    return True


@compiled
def values_of(k: Revision, x: int) -> int:
    return k.size[x] if k.shape == Shape.WIDE else k.domain[x]


@compiled
def size(k: Revision, values: int) -> int:
    return values if k.shape == Shape.WIDE else count(values)


@compiled
def weak_pass(k: Revision, arc: int, x: int, y: int, slot: int, may_prune: bool) -> int:
    """`may_prune` is whether `fruitful_slots` has just given this slot."""
    if k.shape == Shape.WIDE:
        return weak_pass_wide(k, arc, x, y, may_prune)
    return after_weak_pass(k, x, y, slot & 63) if may_prune else k.domain[x]


@compiled
def commit(k: Revision, x: int, values: int) -> None:
    if k.shape == Shape.WIDE:
        commit_wide(k, x)
        assert k.size[x] == values
    else:
        narrow(k, x, x, values)
