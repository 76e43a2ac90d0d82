"""Single values, for reasoning that is not the revision of an arc."""

from solver._compiler.language import compiled, not_inlined
from solver._compiler.language.bits import bit
from solver._engine.core.domains import Domains, contains, narrow, reduce_to, size_of, word_of
from solver._engine.core.hooks import on_narrowed
from solver._engine.core.queue import Queue, wake


class Pruning(Domains, Queue):
    failed: int  # set by a technique that finds the node inconsistent


@not_inlined
def remove(k: Pruning, x: int, a: int) -> bool:
    """Take a out of D(x), where it must be. Returns False, and changes nothing, if it is the last value."""
    assert contains(k, x, a)
    if size_of(k, x) == 1:
        return False
    narrow(k, x, word_of(k, x, a), k.domain[word_of(k, x, a)] & ~bit(a))
    wake(k, x)
    on_narrowed(k, x)
    return True


@compiled
def fix(k: Pruning, x: int, a: int) -> None:
    reduce_to(k, x, a)
    wake(k, x)
    on_narrowed(k, x)
