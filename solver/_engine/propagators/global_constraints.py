"""What a propagator is written with, besides `core/bounds.py`. `kinds/lex.py` is a short one to copy.

g numbers the global constraints from 0, and i is a place in g's scope. A pass narrows domains, and returns what it
knows of the constraint afterwards. If it returns AWAKE, its own changes wake it as any others do.
"""

import numpy as np

from solver._compiler.language import Array, compiled, dispatched
from solver._engine.core.domains import NO_VALUE
from solver._engine.core.room import set_reversible
from solver._engine.core.search import Search

AWAKE = 0  # another pass might prune more
SETTLED = 1  # it would not
ENTAILED = 2  # nor would any, whatever else is pruned; so it sleeps until a backtrack


class Globals(Search):
    kind: Array[np.uint8]  # [g] its place in the table of kinds
    seen_as: Array[np.uint8]  # [g] the kind that plug-ins see
    scope_at: Array[np.int64]  # [g] where it starts in the next
    scope: Array[np.int32]
    members_at: Array[np.int64]  # likewise, the variables that share its weight
    members: Array[np.int32]
    globals_at: Array[np.int64]  # [x] where the constraints that it is a member of start in the next
    globals_of: Array[np.int32]
    numbers: Array[np.int64]  # this, the cells of `reversible` and `memory` are the parts of a `Layout`
    numbers_at: Array[np.int64]  # [g]
    cells_at: Array[np.int64]
    memory: Array[np.int64]
    memory_at: Array[np.int64]


@dispatched
def weak_pass(k: Globals, kind: int, g: int) -> int:
    return SETTLED


@dispatched
def strong_pass(k: Globals, kind: int, g: int) -> int:
    """It follows a weak pass, which may not have settled."""
    return SETTLED


@dispatched
def notice(k: Globals, kind: int, g: int, i: int) -> bool:
    """Told of each event that g asked for, its own too, and may update its cells. Returns whether to wake it."""
    return True


@dispatched
def suggestion(k: Globals, kind: int, g: int, x: int) -> int:
    """The position to try first, if x is the `choice` of its layout."""
    return NO_VALUE


@compiled
def goes_on(k: Globals) -> bool:
    """False after a failure, and when told to stop. A pass that is worse than linear asks in its outer loop."""
    return not k.failed and not k.stop


@compiled
def arity(k: Globals, g: int) -> int:
    return k.scope_at[g + 1] - k.scope_at[g]


@compiled
def variable(k: Globals, g: int, i: int) -> int:
    assert 0 <= i < arity(k, g)
    return k.scope[k.scope_at[g] + i]


@compiled
def number(k: Globals, g: int, place: int) -> int:
    return k.numbers[k.numbers_at[g] + place]


@compiled
def cell(k: Globals, g: int, place: int) -> int:
    return k.reversible[k.cells_at[g] + place]


@compiled
def set_cell(k: Globals, g: int, place: int, value: int) -> None:
    assert place >= 0 and (g + 1 == k.global_count or k.cells_at[g] + place < k.cells_at[g + 1])
    if cell(k, g, place) != value:
        set_reversible(k, k.cells_at[g] + place, value)


@compiled
def add_to_cell(k: Globals, g: int, place: int, amount: int) -> None:
    set_cell(k, g, place, cell(k, g, place) + amount)


@compiled
def recall(k: Globals, g: int, place: int) -> int:
    return k.memory[k.memory_at[g] + place]


@compiled
def remember(k: Globals, g: int, place: int, value: int) -> None:
    assert place >= 0 and (g + 1 == k.global_count or k.memory_at[g] + place < k.memory_at[g + 1])
    k.memory[k.memory_at[g] + place] = value


@compiled
def exchange(k: Globals, g: int, one: int, other: int) -> None:
    """Two places of its memory. With a cell for its length, a list there is a set that a backtrack restores."""
    held = recall(k, g, one)
    remember(k, g, one, recall(k, g, other))
    remember(k, g, other, held)


@compiled
def is_asleep(k: Globals, g: int) -> bool:
    return k.reversible[g] != 0


@compiled
def sleep(k: Globals, g: int) -> None:
    set_reversible(k, g, 1)
