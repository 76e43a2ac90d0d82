"""Conflict-history search (Habet and Terrioux): a weight is a moving average of how recently its constraint failed.

Weights are integers in units of 1 / _ONE, and start at one such unit. The step and the decay are Choco's.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._engine.binary.hooks import on_fruitful
from solver._engine.core.hooks import on_restart
from solver._engine.core.scores import Scores, add_weight, rescore, weight_of_globals
from solver._engine.inputs.request import Request

_ONE = 2**28
_FIRST_STEP, _LEAST_STEP, _STEP_CHANGE, _DECAY = 0.4, 0.06, 1e-6, 0.995


class Chs(Scores):
    last_wipeout: Array[np.int64]  # [c]
    step: float


def set_up(k: Block, request: Request) -> None:
    k.put(step=_FIRST_STEP)
    k.zeros(last_wipeout=request.network.constraints)


@implements(on_fruitful)
def blame(k: Chs, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    if not after:
        c = k.constraint[arc]
        reward = _ONE / (k.wipeouts - k.last_wipeout[c])
        change = int(k.step * (reward - (k.weight[arc] - 1)))
        k.last_wipeout[c], k.step = k.wipeouts, max(_LEAST_STEP, k.step - _STEP_CHANGE)
        add_weight(k, arc, y, change, change)


@implements(on_restart)
@not_inlined
def age(k: Chs) -> None:
    k.step, k.total_weight = _FIRST_STEP, 0
    for arc in range(k.arcs_at[k.n] + k.global_count):
        if k.weight[arc] > 1:
            decay = _power(_DECAY, k.wipeouts - k.last_wipeout[k.constraint[arc]])
            k.weight[arc] = 1 + int((k.weight[arc] - 1) * decay)
        k.total_weight += k.weight[arc] * (2 if k.twin[arc] == arc else 1)
    for y in range(k.n):
        k.wdeg[y] = weight_of_globals(k, y)
        for arc in range(k.arcs_at[y], k.arcs_at[y + 1]):
            k.wdeg[y] += k.weight[arc]
        rescore(k, y)


@compiled
def _power(base: float, exponent: int) -> float:
    """By multiplication, which unlike a library's pow gives the same bits on every machine."""
    result = 1.0
    while exponent:
        result *= base if exponent & 1 else 1.0
        base, exponent = base * base, exponent >> 1
    return result
