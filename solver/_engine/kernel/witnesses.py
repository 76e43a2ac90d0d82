"""Picks the witnesses that could refute a pair of values on an arc.

A pair (a, b) has a witness in z unless each value of z conflicts with a or with b. So z can be skipped while it has
more values than its two arcs' most conflicts together. An assigned z can be skipped too.
"""

from solver._engine.kernel.domains import size_of
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import members
from solver._engine.kernel.triangles import third_side
from solver._engine.layout import Kernel, Shape


@compiled
def gather_witnesses(k: Kernel, arc: int, x: int, y: int) -> int:
    """Fill the `witness_` arrays, and return their length."""
    found = 0
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        first_arc = k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(k.shared[entry] & k.free[k.words_at[y] + k.shared_word[entry]]):
            to_z = first_arc + slot
            z = k.target[to_z]
            side = third_side(k, entry, slot, x, z)
            k.witness_domain[found] = z if k.shape == Shape.WIDE else k.domain[z]
            k.witness_side[found] = side
            k.witness_table[found] = k.by_source[to_z]
            if k.shape == Shape.WIDE:
                k.witness_back[found] = k.by_target[to_z]
            found += size_of(k, z) <= k.conflicts[side] + k.conflicts[k.twin[to_z]]
    return found
