"""Cutoffs by the sequence of Luby, Sinclair and Zuckerman (1993): 1, 1, 2, 1, 1, 2, 4, and so on, times a unit."""

from solver._compiler.block import Block
from solver._compiler.language import implements
from solver._compiler.language.bits import bit, last
from solver._engine.inputs.request import Request
from solver._engine.policies.restarts import Restarts, next_cutoff

_UNIT = 100


class Luby(Restarts):
    unit: int


def set_up(k: Block, request: Request) -> None:
    k.put(cutoff=_UNIT, unit=_UNIT)


@implements(next_cutoff)
def luby_cutoff(k: Luby) -> float:
    i = k.restart_count + 1
    while i & (i + 1):  # the first 2^j - 1 terms repeat, and are followed by 2^j
        i -= bit(last(i)) - 1
    return k.unit * bit(last(i))
