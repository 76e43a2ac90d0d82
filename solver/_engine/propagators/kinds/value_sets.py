"""A set of integers among a constraint's numbers: how many *edges* it has, and then those, ascending.

Each interval of the set runs from one edge up to the next.
"""

from solver._compiler.language import compiled, not_inlined
from solver._engine.core.bounds import exclude_between, next_from
from solver._engine.propagators.global_constraints import Globals, number
from solver._model.domain import Domain

OUTSIDE, INSIDE, BOTH = 1, 2, 3


def edges_of(values: Domain) -> list[int]:
    return [2 * len(values.lows), *(edge for low, high in values.intervals() for edge in (low, high + 1))]


@compiled
def sides_of(k: Globals, g: int, at: int, x: int) -> int:
    """Where x's values lie, for the set that starts at that number."""
    edges, passed, found, value = number(k, g, at), 0, 0, k.low[x]
    while value <= k.high[x]:
        while passed < edges and number(k, g, at + 1 + passed) <= value:
            passed += 1
        found |= INSIDE if passed & 1 else OUTSIDE
        if found == BOTH or passed == edges:
            break
        value = next_from(k, x, number(k, g, at + 1 + passed))
    return found


@not_inlined
def keep_side(k: Globals, g: int, at: int, x: int, side: int) -> None:
    edges, passed = number(k, g, at), 0 if side == INSIDE else 1
    while passed <= edges:
        low = number(k, g, at + passed) if passed else k.low[x]
        exclude_between(k, x, low, number(k, g, at + 1 + passed) - 1 if passed < edges else k.high[x])
        passed += 2
