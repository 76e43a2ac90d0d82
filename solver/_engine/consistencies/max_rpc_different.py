"""The strong pass when every constraint is ≠.

A witness z refutes (a, b) exactly when D(z) ⊆ {a, b}. So z is *small*, and matters, only if it has two values of
which one is in D(y), or one value that has not been propagated yet. One survey of y's neighbours finds the small ones
and the few arcs that they could prune; on all others the strong pass has nothing to do.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import all_if, bit, count, first, has_several, last, members, only_if
from solver._engine.consistencies.witnesses import Witnesses
from solver._engine.core.queue import Queue
from solver._engine.inputs.request import Request

_FEW = 2


class Survey(Witnesses, Queue):
    surveyed: int  # whether the next two are up to date for the current y
    small: Array[np.int64]  # [word] the slots that could refute a pair
    prunable: Array[np.int64]  # [word] the slots whose strong pass could drop a value
    needed: Array[np.int64]  # [word] the small slots of which every deletion needs one


def set_up(k: Block, request: Request) -> None:
    words = len(request.network.slots)
    k.zeros(small=words, prunable=words, needed=words)


@compiled
def survey_if_worthwhile(k: Survey, y: int, word: int, strong: int, is_settled: bool) -> None:
    """For a few arcs it is cheaper to look at their own witnesses."""
    if is_settled:
        k.surveyed, k.small[word], k.prunable[word] = 1, 0, 0
    elif word == k.words_at[y]:
        k.surveyed = 0
    if count(strong & k.in_triangle[word]) > _FEW and not k.surveyed:
        _survey(k, y)
        k.surveyed = 1


@compiled
def _survey(k: Survey, y: int) -> None:
    """A value of x goes if a witness has only that value, or if every b is refuted, and so also the extreme ones."""
    source, first_arc = k.domain[y], k.arcs_at[y]
    low, high = bit(first(source)), bit(last(source))
    singles, with_low, with_high = 0, low, high
    for word in range(k.words_at[y], k.words_at[y + 1]):
        small = needed = 0
        for slot in members(_with_few_values(k, first_arc, k.free[word] & k.in_triangle[word])):
            z = k.target[first_arc + slot]
            witness = k.domain[z]
            single = witness & -k.queued[z] & _all_if_single(k, witness)
            singles |= single
            with_low |= only_if(witness & low != 0, witness)
            with_high |= only_if(witness & high != 0, witness)
            small |= only_if(single | witness & source != 0, bit(slot))
            needed |= only_if(single | witness & low != 0, bit(slot))
        k.small[word], k.needed[word], k.prunable[word] = small, needed, 0
        first_arc += 64
    at_risk = (with_low | all_if(singles & low != 0)) & (with_high | all_if(singles & high != 0))
    at_risk &= ~source | all_if(low != high)  # y's last value is left to the weak pass
    if at_risk | singles:
        _mark_prunable(k, y, at_risk)


@compiled
def _with_few_values(k: Survey, first_arc: int, slots: int) -> int:
    found = 0
    for slot in members(slots):
        found |= bit(slot) if count(k.domain[k.target[first_arc + slot]]) <= 2 else 0
    return found


@compiled
def _all_if_single(k: Survey, witness: int) -> int:
    assert 1 <= count(witness) <= 2
    return count(witness) - 2


@compiled
def _mark_prunable(k: Survey, y: int, at_risk: int) -> None:
    """A witness takes from x only its own values, unless it is a single value of y, which x then cannot rely on."""
    first_arc = k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.needed[word]):
            witness = k.domain[k.target[first_arc + slot]]
            single = witness & _all_if_single(k, witness)
            _mark_holders(k, y, first_arc + slot, single | at_risk & (witness | all_if(single & k.domain[y] != 0)))
        first_arc += 64


@compiled
def note_pruned(k: Survey, y: int, arc: int, slot: int) -> None:
    """Keep the survey true after the arc's x has lost values and been woken."""
    witness, source = k.domain[k.target[arc]], k.domain[y]
    if k.surveyed and count(witness) <= 1 + (witness & source != 0):
        k.small[slot >> 6] |= bit(slot)
        _mark_holders(k, y, arc, witness | all_if(witness & _all_if_single(k, witness) & source != 0))


@compiled
def _mark_holders(k: Survey, y: int, to_z: int, values: int) -> None:
    """Mark as prunable the common neighbours of y and z that have one of the values."""
    for entry in range(k.shared_at[to_z], k.shared_at[to_z + 1]):
        word, first_arc = k.words_at[y] + k.shared_word[entry], k.arcs_at[y] + 64 * k.shared_word[entry]
        holders = 0
        for slot in members(k.shared[entry] & k.free[word]):
            holders |= bit(slot) if k.domain[k.target[first_arc + slot]] & values else 0
        k.prunable[word] |= holders


@compiled
def strong_pass_different(k: Survey, arc: int, y: int, values: int) -> int:
    """What remains of `values`, which all have a support in D(y)."""
    singles = paired = found = 0
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        word, first_arc = k.words_at[y] + k.shared_word[entry], k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(k.shared[entry] & (k.small[word] if k.surveyed else k.free[word])):
            witness = k.domain[k.target[first_arc + slot]]
            size = count(witness)
            singles |= witness & all_if(size == 1)
            paired |= witness & all_if(size == 2)
            k.witness_domain[found] = witness
            found += size == 2
    partners = k.domain[y] & ~singles
    if not partners:
        return 0
    values &= ~singles
    if not has_several(partners):
        values &= ~partners
    if partners & ~paired:
        return values  # that partner is in no witness, and supports every other value
    # A value goes only if it is, or shares a witness with, each partner; so also the lowest.
    for a in members(values & _paired_with(k, found, partners & -partners)):
        if not partners & ~_paired_with(k, found, bit(a)):
            values &= ~bit(a)
    return values


@compiled
def _paired_with(k: Survey, witnesses: int, value: int) -> int:
    together = value
    for i in range(witnesses):
        together |= k.witness_domain[i] if k.witness_domain[i] & value else 0
    return together
