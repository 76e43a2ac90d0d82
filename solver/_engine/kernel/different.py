"""The strong pass when every constraint is ≠.

A witness z refutes (a, b) exactly when D(z) ⊆ {a, b}, so only neighbours with one or two values matter. Which of y's
neighbours are that small is measured once for all the arcs of y, as they ask for it.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, members
from solver._engine.layout import Kernel


@compiled
def strong_pass_different(k: Kernel, arc: int, y: int, values: int) -> int:
    """What remains of `values`, which all have a support in D(y)."""
    singles = paired = found = 0
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        word, first_arc = k.words_at[y] + k.shared_word[entry], k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(_small_among(k, word, first_arc, k.shared[entry] & k.free[word])):
            witness = k.domain[k.target[first_arc + slot]]
            singles |= 0 if witness & (witness - 1) else witness
            paired |= witness
            k.witness_domain[found] = witness
            found += 1
    if not found:
        return values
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
def _small_among(k: Kernel, word: int, first_arc: int, slots: int) -> int:
    unknown = slots & ~k.measured[word]
    if unknown:
        small = k.small[word] & ~unknown
        for slot in members(unknown):
            small |= bit(slot) if count(k.domain[k.target[first_arc + slot]]) <= 2 else 0
        k.small[word] = small
        k.measured[word] |= unknown
    return slots & k.small[word]


@compiled
def _paired_with(k: Kernel, witnesses: int, value: int) -> int:
    together = value
    for i in range(witnesses):
        together |= k.witness_domain[i] if k.witness_domain[i] & value else 0
    return together
