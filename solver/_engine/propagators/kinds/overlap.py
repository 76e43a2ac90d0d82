"""Comparing the domains of two variables, one of them shifted."""

from solver._compiler.language import compiled, not_inlined
from solver._compiler.language.bits import bit, members
from solver._engine.core.bounds import at_least, at_most, has, keep, next_from, window
from solver._engine.core.domains import has_bits
from solver._engine.core.values import is_range, position_of, value_of
from solver._engine.propagators.global_constraints import Globals


@compiled
def can_equal(k: Globals, x: int, y: int, offset: int) -> bool:
    """Whether x = y + offset is possible."""
    value, end = max(k.low[x], k.low[y] + offset), min(k.high[x], k.high[y] + offset)
    while value <= end:
        found = next_from(k, x, value)
        value = next_from(k, y, found - offset) + offset
        if value == found:
            return value <= end
    return False


@compiled
def shared_bits(k: Globals, x: int, i: int, y: int, offset: int) -> int:
    """The values of D(x)'s word i for which x = y + offset is possible, and perhaps bits that the word lacks."""
    if is_range(k, x):
        return window(k, y, k.origin[x] + 64 * i - offset)
    found = 0
    for a in members(k.domain[k.domain_at[x] + i]):
        found |= bit(a) if has(k, y, value_of(k, x, 64 * i + a) - offset) else 0
    return found


@not_inlined
def equate(k: Globals, x: int, y: int, offset: int) -> None:
    """x = y + offset, to its fixpoint."""
    _keep_shared(k, x, y, offset)
    _keep_shared(k, y, x, -offset)
    at_least(k, x, k.low[y] + offset)
    at_most(k, x, k.high[y] + offset)


@compiled
def _keep_shared(k: Globals, x: int, y: int, offset: int) -> None:
    at_least(k, x, k.low[y] + offset)
    at_most(k, x, k.high[y] + offset)
    if has_bits(k, x) and k.size[y] <= k.high[y] - k.low[y]:
        for i in range(position_of(k, x, k.low[x]) >> 6, (position_of(k, x, k.high[x]) >> 6) + 1):
            keep(k, x, i, shared_bits(k, x, i, y, offset))
