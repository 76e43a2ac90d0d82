"""Finds, for each arc (x, y), the common neighbours z: the witnesses of the strong pass.

They are kept as masks over y's slots, only for the words that have any. The third side of each triangle is listed too
where the list is small enough, and is otherwise found by bisection.
"""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count
from solver._engine.layout import Kernel

_NONE = -1


@compiled
def arc_from(k: Kernel, y: int, x: int) -> int:
    """The arc that prunes x against y, or -1. y must have a neighbour."""
    low, length = k.arcs_at[y], k.arcs_at[y + 1] - k.arcs_at[y]
    while length > 1:
        half = length >> 1
        low += half if k.target[low + half] <= x else 0
        length -= half
    return low if k.target[low] == x else _NONE


@compiled
def third_side(k: Kernel, entry: int, slot: int, x: int, z: int) -> int:
    """The arc that prunes x against the witness z, which has this slot in the entry's word."""
    if k.has_sides:
        return k.sides[k.sides_at[entry] + count(k.shared[entry] & (bit(slot) - 1))]
    return k.twin[arc_from(k, x, z)]


@compiled
def find_triangles(k: Kernel) -> int:
    """Count the entries, or with `filling` write them. Returns the number of triangles over all arcs."""
    entries = triangles = 0
    for y in range(k.n):
        if k.stop:
            break
        start, end = k.arcs_at[y], k.arcs_at[y + 1]
        for arc in range(start, end):
            k.slot_of[k.target[arc]] = arc - start
        for arc in range(start, end):
            k.shared_at[arc] = entries
            entries, triangles = _witnesses_of(k, y, k.target[arc], entries, triangles)
            if entries > k.shared_at[arc]:
                k.in_triangle[k.words_at[y] + ((arc - start) >> 6)] |= bit(arc - start)
        for arc in range(start, end):
            k.slot_of[k.target[arc]] = _NONE
    k.shared_at[k.arcs_at[k.n]] = entries
    return triangles


@compiled
def _witnesses_of(k: Kernel, y: int, x: int, entries: int, triangles: int) -> tuple[int, int]:
    degree_x, degree_y = k.arcs_at[x + 1] - k.arcs_at[x], k.arcs_at[y + 1] - k.arcs_at[y]
    x_is_hub = degree_x > 16 * degree_y  # then walking x's neighbours for each of its arcs would be quadratic
    word = _NONE
    for i in range(degree_y if x_is_hub else degree_x):
        side = arc_from(k, x, k.target[k.arcs_at[y] + i]) if x_is_hub else k.arcs_at[x] + i
        slot = _NONE if side == _NONE else k.slot_of[k.target[side]]
        if slot == _NONE:
            continue
        if slot >> 6 != word:
            word = slot >> 6
            if k.filling:
                k.shared_word[entries] = word
            if k.has_sides:
                k.sides_at[entries] = triangles
            entries += 1
        if k.filling:
            k.shared[entries - 1] |= bit(slot)
        if k.has_sides:
            k.sides[triangles] = k.twin[side]
        triangles += 1
    return entries, triangles
