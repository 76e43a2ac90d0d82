"""Full maxRPC: unlike in the light form, losing a witness wakes the arcs that it served."""

from solver._compiler.language import implements, not_inlined
from solver._compiler.language.bits import members
from solver._engine.binary.hooks import may_be_strong
from solver._engine.consistencies.triangles import Triangles
from solver._engine.core import hooks
from solver._engine.core.queue import Queue, wake


class FullMaxRpc(Triangles, Queue):
    pass


@implements(hooks.on_narrowed)
@not_inlined
def wake_triangles(k: FullMaxRpc, z: int) -> None:
    """Wake z's neighbours in triangles, unless none of their arcs would be strong."""
    first_arc = k.arcs_at[z]
    for word in range(k.words_at[z], k.words_at[z + 1]):
        for slot in members(k.free[word] & k.in_triangle[word]):
            if may_be_strong(k, k.target[first_arc + slot]):
                wake(k, k.target[first_arc + slot])
        first_arc += 64
