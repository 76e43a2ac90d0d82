"""Restricted RPC (Stergiou, CP 2015): only a value with exactly one support needs witnesses."""

from solver._compiler.language import implements
from solver._compiler.language.bits import count, members
from solver._engine.binary.tables import row
from solver._engine.consistencies.witnesses import Witnesses, needs_no_witness, needs_witness
from solver._engine.inputs.shapes import Shape


@implements(needs_witness)
def has_one_support(k: Witnesses, supports: int) -> bool:
    return supports == 1


@implements(needs_no_witness)
def with_several_supports(k: Witnesses, arc: int, y: int) -> int:
    if k.shape == Shape.DIFFERENT:
        size = count(k.domain[y])
        return 0 if size == 1 else ~k.domain[y] if size == 2 else -1
    once = twice = 0
    for b in members(k.domain[y]):
        supports = row(k, k.by_source[arc], b)
        twice |= once & supports
        once |= supports
    return twice
