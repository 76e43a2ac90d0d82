"""The strong pass when every constraint is ≠.

A witness z refutes (a, b) exactly when D(z) ⊆ {a, b}. So z is *small*, and matters, only if it has two values of
which one is in D(y), or one value that has not been propagated yet. One survey of y's neighbours finds the small ones
and the few arcs that they threaten; on all others the strong pass has nothing to do.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, members
from solver._engine.layout import Kernel

_FEW = 2


@compiled
def survey_if_worthwhile(k: Kernel, y: int, word: int, strong: int) -> None:
    """For a few arcs it is cheaper to look at their own witnesses."""
    if count(strong & k.in_triangle[word]) > _FEW and not k.surveyed:
        _survey(k, y)
        k.surveyed = 1


@compiled
def _survey(k: Kernel, y: int) -> None:
    source, covered, first_arc = k.domain[y], 0, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        small = 0
        for slot in members(k.free[word] & k.in_triangle[word]):
            z = k.target[first_arc + slot]
            is_small = -int(_is_small(k, z, source))
            small |= bit(slot) & is_small
            covered |= k.domain[z] & is_small
        k.small[word], k.threatened[word] = small, 0
        first_arc += 64
    if not covered:
        return
    # Witnesses of two values take a value of x only by refuting every b, and so also the lowest.
    needed, first_arc = 0 if source & ~covered else source & -source, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.small[word]):
            witness = k.domain[k.target[first_arc + slot]]
            if witness & needed or count(witness) == 1:
                _threaten(k, y, first_arc + slot)
        first_arc += 64


@compiled
def note_pruned(k: Kernel, y: int, arc: int, word: int, slot: int) -> None:
    """Keep the survey true after the arc's x has lost values and been woken."""
    if k.surveyed and _is_small(k, k.target[arc], k.domain[y]):
        k.small[word] |= bit(slot)
        _threaten(k, y, arc)


@compiled
def _is_small(k: Kernel, z: int, source: int) -> bool:
    size = count(k.domain[z])
    return ((size == 2) & (k.domain[z] & source != 0)) | ((size == 1) & (k.queued[z] != 0))


@compiled
def _threaten(k: Kernel, y: int, to_z: int) -> None:
    for entry in range(k.shared_at[to_z], k.shared_at[to_z + 1]):
        k.threatened[k.words_at[y] + k.shared_word[entry]] |= k.shared[entry]


@compiled
def strong_pass_different(k: Kernel, arc: int, y: int, values: int) -> int:
    """What remains of `values`, which all have a support in D(y)."""
    singles = paired = found = 0
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        word, first_arc = k.words_at[y] + k.shared_word[entry], k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(k.shared[entry] & (k.small[word] if k.surveyed else k.free[word])):
            witness = k.domain[k.target[first_arc + slot]]
            size = count(witness)
            singles |= witness & -int(size == 1)
            paired |= witness & -int(size == 2)
            k.witness_domain[found] = witness
            found += size == 2
    partners = k.domain[y] & ~singles
    if not partners:
        return 0
    values &= ~singles
    if not partners & (partners - 1):
        values &= ~partners
    if partners & ~paired:
        return values  # that partner is in no witness, and supports every other value
    # A value goes only if it is, or shares a witness with, each partner; so also the lowest.
    for a in members(values & _paired_with(k, found, partners & -partners)):
        if not partners & ~_paired_with(k, found, bit(a)):
            values &= ~bit(a)
    return values


@compiled
def _paired_with(k: Kernel, witnesses: int, value: int) -> int:
    together = value
    for i in range(witnesses):
        together |= k.witness_domain[i] if k.witness_domain[i] & value else 0
    return together
