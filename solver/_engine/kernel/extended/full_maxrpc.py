"""Full maxRPC: unlike in the light form, losing a witness wakes the arcs that it served."""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import members
from solver._engine.kernel.queue import wake
from solver._engine.layout import Kernel, Mode, Strong


@compiled
def wake_triangles(k: Kernel, z: int) -> None:
    """z has lost values: wake its neighbours in triangles, unless none of their arcs would be strong."""
    if k.strong != Strong.FULL_MAXRPC or k.level == Mode.WEAK:
        return
    first_arc = k.arcs_at[z]
    for word in range(k.words_at[z], k.words_at[z + 1]):
        for slot in members(k.free[word] & k.in_triangle[word]):
            y = k.target[first_arc + slot]
            wanted = k.level == Mode.STRONG
            for own in range(k.words_at[y], k.words_at[y + 1]):
                wanted = wanted or k.hot[own] != 0
            if wanted:
                wake(k, y)
        first_arc += 64
