"""Adds a network's triangles to its prepared arrays, when the first run with a strong pass needs them."""

import numpy as np

from solver._engine import cache, target, watch
from solver._engine.block import Block
from solver._engine.layout import Shape
from solver._engine.prepare import Prepared

# Past this many triangles (counted once for each arc), third sides are searched for in place of being listed.
MOST_LISTED = 2**26


def add_triangles(prepared: Prepared) -> None:
    if prepared.has_triangles:
        return
    k = Block(prepared.block)
    find = cache.entry("find_triangles", target.ANY)

    def work() -> None:
        k.zeros(shared_at=len(k.arrays["target"]) + 1, in_triangle=len(prepared.slots))
        k.put(slot_of=np.full(k["n"], -1, np.int32), filling=0)
        triangles = find(k.cells.ctypes.data)
        entries = int(k.arrays["shared_at"][-1])
        listed = prepared.shape != Shape.DIFFERENT and triangles <= MOST_LISTED
        k.zeros(shared=entries, shared_word=entries, sides_at=entries * listed, sides=triangles * listed)
        k.put(has_sides=listed, filling=1)
        find(k.cells.ctypes.data)

    if watch.run(k, work, None):
        raise KeyboardInterrupt
    k.put(stop=0)
    prepared.block, prepared.has_triangles = k, True
