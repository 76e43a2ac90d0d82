"""The constraint graph.

A variable y has a *slot* for each neighbour x, in ascending order, and that slot is the arc that prunes x against y.
Its slots are grouped in *words* of 64, so that a set of them is a mask. Slot s is bit s % 64 of word s // 64.

A *global* constraint, on three or more variables, has a single arc after all those. So weights, heuristics, traces and
plug-ins treat it as they treat any other.
"""

import numpy as np

from solver._compiler.language import Array, State, compiled, hook

NO_VARIABLE = NO_ARC = -1


class Graph(State):
    n: int
    global_count: int
    arcs_at: Array[np.int32]  # [y] its first arc
    words_at: Array[np.int32]  # [y] its first word of slots
    target: Array[np.int32]  # [arc] x
    twin: Array[np.int32]  # [arc] the arc that prunes y against x
    twin_slot: Array[np.int32]  # [arc] the twin's slot
    constraint: Array[np.int32]  # [arc] c
    free: Array[np.int64]  # [word] the slots whose x is unassigned; up to date while y is unassigned or the latest
    assigned: Array[np.uint8]  # [x] whether it has been branched on


@hook
def has_globals(k: Graph) -> bool:
    return False


@compiled
def is_global(k: Graph, arc: int) -> bool:
    return has_globals(k) and arc >= k.arcs_at[k.n]


@compiled
def source_of(k: Graph, arc: int) -> int:
    return k.target[k.twin[arc]]


@compiled
def slot_of(k: Graph, arc: int) -> int:
    return k.twin_slot[k.twin[arc]]


@compiled
def arc_from(k: Graph, y: int, x: int) -> int:
    """The arc that prunes x against y, or NO_ARC. y must have a neighbour."""
    low, length = k.arcs_at[y], k.arcs_at[y + 1] - k.arcs_at[y]
    assert length > 0
    while length > 1:
        half = length >> 1
        low += half if k.target[low + half] <= x else 0
        length -= half
    return low if k.target[low] == x else NO_ARC
