"""Adds a network's triangles to its prepared arrays, when the first run with a strong pass needs them."""

import numpy as np

from solver._compiler import loader, watch
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit
from solver._engine.consistencies.triangles import Triangles
from solver._engine.core.graph import NO_ARC, arc_from
from solver._engine.inputs.prepare import Prepared
from solver._engine.inputs.shapes import Shape
from solver._engine.techniques import FIND_TRIANGLES

# Past this many triangles (counted once for each arc), third sides are searched for in place of being listed.
MOST_LISTED = 2**26
_NONE = -1


class Finding(Triangles):
    place_of: Array[np.int32]  # [z] its place among y's neighbours, or _NONE
    filling: int  # 0 while the entries are only being counted
    entry_count: int
    triangle_count: int


def add_triangles(network: Prepared) -> None:
    if "shared_at" in network.block.arrays:
        return
    k = network.block.copy()
    with loader.loaded(FIND_TRIANGLES) as find:

        def work() -> None:
            k.zeros(shared_at=network.arcs + 1, in_triangle=len(network.slots))
            k.put(place_of=np.full(network.n, _NONE, np.int32), filling=0)
            triangles = find(k)
            entries = k["entry_count"]
            listed = network.shape != Shape.DIFFERENT and triangles <= MOST_LISTED
            k.zeros(shared=entries, shared_word=entries, sides_at=entries * listed, sides=triangles * listed)
            k.put(has_sides=listed, filling=1)
            find(k)

        if watch.run(k, work, None):
            raise KeyboardInterrupt
    k.put(stop=0)
    network.block = k


@compiled
def find_triangles(k: Finding) -> int:
    """Count the entries, or with `filling` write them. Returns the number of triangles over all arcs."""
    k.entry_count = k.triangle_count = 0
    for y in range(k.n):
        if k.stop:
            break
        start, end = k.arcs_at[y], k.arcs_at[y + 1]
        for arc in range(start, end):
            k.place_of[k.target[arc]] = arc - start
        for arc in range(start, end):
            k.shared_at[arc] = k.entry_count
            _add_witnesses(k, y, k.target[arc])
            if k.entry_count > k.shared_at[arc]:
                k.in_triangle[k.words_at[y] + ((arc - start) >> 6)] |= bit(arc - start)
        for arc in range(start, end):
            k.place_of[k.target[arc]] = _NONE
    k.shared_at[k.arcs_at[k.n]] = k.entry_count
    return k.triangle_count


@compiled
def _add_witnesses(k: Finding, y: int, x: int) -> None:
    entries, triangles = k.entry_count, k.triangle_count
    degree_x, degree_y = k.arcs_at[x + 1] - k.arcs_at[x], k.arcs_at[y + 1] - k.arcs_at[y]
    x_is_hub = degree_x > 16 * degree_y  # then walking x's neighbours for each of its arcs would be quadratic
    word = _NONE
    for i in range(degree_y if x_is_hub else degree_x):
        side = arc_from(k, x, k.target[k.arcs_at[y] + i]) if x_is_hub else k.arcs_at[x] + i
        slot = _NONE if side == NO_ARC else k.place_of[k.target[side]]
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
    k.entry_count, k.triangle_count = entries, triangles
