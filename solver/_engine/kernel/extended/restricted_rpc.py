"""Restricted RPC (Stergiou, CP 2015): only a value with exactly one support needs witnesses."""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import count, members
from solver._engine.kernel.tables import row
from solver._engine.layout import Kernel, Shape


@compiled
def with_several_supports(k: Kernel, arc: int, y: int) -> int:
    """The values of x that are exempt, when a domain is one word."""
    if k.shape == Shape.DIFFERENT:
        size = count(k.domain[y])
        return 0 if size == 1 else ~k.domain[y] if size == 2 else -1
    once = twice = 0
    for b in members(k.domain[y]):
        supports = row(k, k.by_source[arc], b)
        twice |= once & supports
        once |= supports
    return twice
