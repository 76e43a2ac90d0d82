"""Revises the arcs of a variable, skipping those that would change nothing.

They are most of them. So the arcs are taken a word at a time, as masks of slots: those where a pass could drop a value
are visited in order, and the others are only counted.
"""

from solver._compiler.block import Block
from solver._compiler.language import compiled, implements
from solver._compiler.language.bits import above, bit, count, first, members
from solver._engine.binary import hooks, one_word, wide
from solver._engine.binary.revise import Revision, revise, revise_weakly
from solver._engine.core import hooks as core
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape


def set_up(k: Block, request: Request) -> None:
    (wide if request.network.shape == Shape.WIDE else one_word).set_up(k, request)


@implements(core.revise_arcs_of)
def revise_arcs_of(k: Revision, y: int) -> bool:
    first_arc = k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        if k.stop or not (
            _revise_word_weakly(k, y, word, first_arc) if hooks.is_resting(k) else _revise_word(k, y, word, first_arc)
        ):
            return False
        first_arc += 64
    return True


@compiled
def fruitful_slots(k: Revision, y: int, word: int, first_arc: int, slots: int) -> int:
    """Those of the slots whose weak pass drops a value. For wide domains, those where it might."""
    if k.shape == Shape.WIDE:
        return wide.prunable_slots(k, y, first_arc, slots)
    return one_word.fruitful_slots(k, y, word, first_arc, slots)


@compiled
def _revise_word(k: Revision, y: int, word: int, first_arc: int) -> bool:
    slots = ahead = k.free[word]
    fruitful = 0 if k.source_unchanged else fruitful_slots(k, y, word, first_arc, slots)
    strong = hooks.begin_revisions(k, word, first_arc, slots)
    hooks.expect_strong(k, y, word, strong | hooks.likely_strong(k, word, fruitful))
    wanted = fruitful | hooks.asked_one_by_one(k, slots)
    consistent = True
    while consistent:
        visit = ahead & (wanted | strong & hooks.strongly_prunable(k, word))
        if not visit:
            ahead = 0
            break
        slot = first(visit)
        ahead &= above(slot)
        strong &= ~bit(slot)  # it counts for itself
        may_prune = not hooks.is_ever_strong(k) or fruitful & bit(slot) != 0
        consistent = revise(k, first_arc + slot, y, 64 * word | slot, may_prune)
    k.revisions += count(slots & ~ahead)
    k.strong_revisions += count(strong & ~ahead)
    hooks.on_revised(k, word, first_arc, slots & ~ahead, ahead)
    return consistent


@compiled
def _revise_word_weakly(k: Revision, y: int, word: int, first_arc: int) -> bool:
    slots, skipped, consistent = k.free[word], 0, True
    for slot in members(0 if k.source_unchanged else fruitful_slots(k, y, word, first_arc, slots)):
        if not revise_weakly(k, first_arc + slot, y, 64 * word | slot):
            skipped, consistent = slots & above(slot), False
            break
    k.revisions += count(slots & ~skipped)
    hooks.on_revised(k, word, first_arc, slots & ~skipped, skipped)
    return consistent
