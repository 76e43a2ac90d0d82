"""What the propagators of global constraints share: scopes, pruning, and numbers that a backtrack restores.

g numbers the global constraints from 0, and p is a place in their scopes, which are laid end to end.
"""

from enum import IntEnum

import numpy as np

from solver import plugin
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, count
from solver._engine.core.domains import narrow, size_of, word_of
from solver._engine.core.hooks import on_narrowed
from solver._engine.core.queue import wake
from solver._engine.core.search import Search
from solver._engine.core.values import Values, words_of


class Kind(IntEnum):
    TABLE = plugin.TABLE
    ALL_DIFFERENT = plugin.ALL_DIFFERENT
    SUM = plugin.SUM
    ELEMENT = plugin.ELEMENT


class Globals(Search, Values):
    kind: Array[np.uint8]  # [g]
    scope_at: Array[np.int64]  # [g] its first place
    scope: Array[np.int32]  # [p] the variable
    globals_at: Array[np.int64]  # [x] where its constraints start in the next
    globals_of: Array[np.int32]
    removed: int  # values, so far
    reversible: Array[np.int64]
    reversible_at: Array[np.int64]  # [g] its first cell
    saved: Array[np.int64]  # three numbers for each change: the cell, what it held, and the top of the domains' trail
    saved_top: int


@compiled
def set_reversible(k: Globals, cell: int, value: int) -> None:
    if k.reversible[cell] != value:
        assert not k.saved_top or k.saved[k.saved_top - 1] <= k.trail_top
        top = k.saved_top
        k.saved[top], k.saved[top + 1], k.saved[top + 2] = cell, k.reversible[cell], k.trail_top
        k.saved_top, k.reversible[cell] = top + 3, value


@compiled
def restore_reversible(k: Globals, mark: int) -> None:
    """A constraint is revised only after a domain has changed, so its changes since a mark are all above it."""
    while k.saved_top and k.saved[k.saved_top - 1] > mark:
        k.saved_top -= 3
        k.reversible[k.saved[k.saved_top]] = k.saved[k.saved_top + 1]


@compiled
def keep(k: Globals, x: int, i: int, wanted: int) -> bool:
    """Keep those bits of D(x)'s word i. Returns False, and changes nothing, if no value would be left."""
    assert 0 <= i < words_of(k, x)
    word = word_of(k, x, 64 * i)
    lost = count(k.domain[word] & ~wanted)
    if not lost:
        return True
    if lost == size_of(k, x):
        return False
    k.removed += lost
    narrow(k, x, word, k.domain[word] & wanted)
    wake(k, x)
    on_narrowed(k, x)
    return True


@compiled
def drop(k: Globals, x: int, a: int) -> bool:
    return keep(k, x, a >> 6, ~bit(a))
