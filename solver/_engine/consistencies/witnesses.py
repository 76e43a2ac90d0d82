"""Picks the witnesses that could refute a pair of values on an arc.

A pair (a, b) has a witness in z unless each value of z conflicts with a or with b. So z can be skipped while it has
more values than its two arcs' most conflicts together. An assigned z can be skipped too.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, hook
from solver._compiler.language.bits import members
from solver._engine.binary.tables import Tables
from solver._engine.consistencies.triangles import Triangles, third_side
from solver._engine.core.domains import size_of
from solver._engine.core.graph import source_of
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape


class Witnesses(Tables, Triangles):
    witness_domain: Array[np.int64]  # [witness] D(z); when wide, z
    witness_side: Array[np.int32]  # [witness] the arc that prunes x against z
    witness_table: Array[np.int32]  # [witness] the table from y to z
    witness_arc: Array[np.int32]  # [witness] wide only: the arc that prunes z against y


def set_up(k: Block, request: Request) -> None:
    most = int(request.network.degrees.max(initial=0)) + 1
    k.zeros(witness_domain=most, witness_side=most, witness_table=most, witness_arc=most)


@hook
def needs_no_witness(k: Witnesses, arc: int, y: int) -> int:
    """When a domain is one word, the values of x that stay unexamined."""
    return 0


@hook
def needs_witness(k: Witnesses, supports: int) -> bool:
    """When it is wide, whether a value with so many supports is examined."""
    return True


@compiled
def gather_witnesses(k: Witnesses, arc: int, x: int, y: int) -> int:
    """Fill the `witness_` arrays, and return their length."""
    found = 0
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        first_arc = k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(k.shared[entry] & k.free[k.words_at[y] + k.shared_word[entry]]):
            to_z = first_arc + slot
            z = k.target[to_z]
            side = third_side(k, entry, slot, x, z)
            assert k.target[side] == x and source_of(k, side) == z
            k.witness_domain[found] = z if k.shape == Shape.WIDE else k.domain[z]
            k.witness_side[found] = side
            k.witness_table[found] = k.by_source[to_z]
            if k.shape == Shape.WIDE:
                k.witness_arc[found] = to_z
            found += size_of(k, z) <= k.conflicts[side] + k.conflicts[k.twin[to_z]]
    return found
