"""Single values, for reasoning that is not the revision of an arc."""

from solver._engine.kernel.domains import narrow, reduce_to, size_of
from solver._engine.kernel.extended.full_maxrpc import wake_triangles
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit
from solver._engine.kernel.queue import wake
from solver._engine.layout import Kernel, Shape


@compiled
def word_of(k: Kernel, x: int, a: int) -> int:
    return k.domain_at[x] + (a >> 6) if k.shape == Shape.WIDE else x


@compiled
def contains(k: Kernel, x: int, a: int) -> bool:
    return k.domain[word_of(k, x, a)] & bit(a) != 0


@compiled
def remove(k: Kernel, x: int, a: int) -> bool:
    """Take a out of D(x), where it must be. Returns False, and changes nothing, if it is the last value."""
    if size_of(k, x) == 1:
        return False
    narrow(k, x, word_of(k, x, a), k.domain[word_of(k, x, a)] & ~bit(a))
    wake(k, x)
    wake_triangles(k, x)
    return True


@compiled
def fix(k: Kernel, x: int, a: int) -> None:
    reduce_to(k, x, a)
    wake(k, x)
    wake_triangles(k, x)
