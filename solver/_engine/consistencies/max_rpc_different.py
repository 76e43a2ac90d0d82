"""The strong pass when every constraint is ≠.

A witness z refutes (a, b) exactly when D(z) ⊆ {a, b}. So z is *small*, and matters, only if it has two values of
which one is in D(y), or one value that has not been propagated yet. One survey of y's neighbours finds the small ones
and the few arcs that they could prune; on all others the strong pass has nothing to do.
"""

import numpy as np

from solver._engine.block import Block
from solver._engine.consistencies.witnesses import Witnesses
from solver._engine.core.queue import Queue
from solver._engine.language import Array, compiled
from solver._engine.language.bits import (
    all_if,
    bit,
    count,
    has_several,
    members,
)
from solver._engine.run import Run

_FEW = 2


class Survey(Witnesses, Queue):
    surveyed: int  # whether the next two are up to date for the current y
    small: Array[np.int64]  # [word] the slots that could refute a pair
    prunable: Array[np.int64]  # [word] the slots whose strong pass could drop a value


def set_up(k: Block, run: Run) -> None:
    k.zeros(small=len(run.network.slots), prunable=len(run.network.slots))


@compiled
def survey_if_worthwhile(k: Survey, y: int, word: int, strong: int) -> None:
    """For a few arcs it is cheaper to look at their own witnesses."""
    if word == k.words_at[y]:
        k.surveyed = 0
    if count(strong & k.in_triangle[word]) > _FEW and not k.surveyed:
        _survey(k, y)
        k.surveyed = 1


@compiled
def _survey(k: Survey, y: int) -> None:
    source, covered, first_arc = k.domain[y], 0, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        small = 0
        for slot in members(k.free[word] & k.in_triangle[word]):
            z = k.target[first_arc + slot]
            is_small = all_if(_is_small(k, z, source))
            small |= bit(slot) & is_small
            covered |= k.domain[z] & is_small
        k.small[word], k.prunable[word] = small, 0
        first_arc += 64
    if not covered:
        return
    # Witnesses of two values take a value of x only by refuting every b, and so also the lowest.
    needed, first_arc = 0 if source & ~covered else source & -source, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.small[word]):
            witness = k.domain[k.target[first_arc + slot]]
            if witness & needed or count(witness) == 1:
                _mark_prunable(k, y, first_arc + slot)
        first_arc += 64


@compiled
def note_pruned(k: Survey, y: int, arc: int, slot: int) -> None:
    """Keep the survey true after the arc's x has lost values and been woken."""
    if k.surveyed and _is_small(k, k.target[arc], k.domain[y]):
        k.small[slot >> 6] |= bit(slot)
        _mark_prunable(k, y, arc)


@compiled
def _is_small(k: Survey, z: int, source: int) -> bool:
    size = count(k.domain[z])
    return ((size == 2) & (k.domain[z] & source != 0)) | ((size == 1) & (k.queued[z] != 0))


@compiled
def _mark_prunable(k: Survey, y: int, to_z: int) -> None:
    for entry in range(k.shared_at[to_z], k.shared_at[to_z + 1]):
        k.prunable[k.words_at[y] + k.shared_word[entry]] |= k.shared[entry]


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
