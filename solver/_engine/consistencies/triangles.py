"""For each arc (x, y), the common neighbours z: the witnesses of the strong pass.

They are kept as masks over y's slots, only for the words that have any. The third side of each triangle is listed too
where the list is small enough, and is otherwise found by bisection.
"""

import numpy as np

from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, count
from solver._engine.core.graph import Graph, arc_from


class Triangles(Graph):
    shared_at: Array[np.int64]  # [arc] its first entry in the next three
    shared_word: Array[np.int32]  # [entry] a word of y's, counted from its first
    shared: Array[np.int64]  # [entry] the slots in it that are neighbours of x too
    sides_at: Array[np.int64]  # [entry] where those slots' third sides start
    sides: Array[np.int32]  # [triangle] the arc that prunes x against z
    in_triangle: Array[np.int64]  # [word] the slots that have an entry
    has_sides: int  # 0 where there are too many triangles to list


@compiled
def listed_at(k: Triangles, entry: int, slot: int) -> int:
    """The place in `sides` of the triangle with this slot of the entry."""
    assert k.shared[entry] & bit(slot)
    return k.sides_at[entry] + count(k.shared[entry] & (bit(slot) - 1))


@compiled
def third_side(k: Triangles, entry: int, slot: int, x: int, z: int) -> int:
    """The arc that prunes x against the witness z, which has this slot in the entry's word."""
    if k.has_sides:
        return k.sides[listed_at(k, entry, slot)]
    return k.twin[arc_from(k, x, z)]
