"""The value orders that `rotation.py` goes through.

A variable's *phase* is a value that it has had. While phases are followed, they are those of the longest consistent
branch since the strategy began, which the search thus keeps coming back to and trying to extend. Under any other order
they are simply the latest values, so that the next such strategy starts from somewhere new.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import shift_right
from solver._engine.core.bounds import has
from solver._engine.core.chance import mix
from solver._engine.core.decisions import is_split
from solver._engine.core.domains import NO_VALUE, last_value, value_after
from solver._engine.core.values import position_of
from solver._engine.inputs.request import Request
from solver._engine.propagators.global_constraints import Globals, suggestion

PHASE, LOWEST, HIGHEST, RANDOM = range(4)


class Phases(Globals):
    value_order: int
    phase: Array[np.int64]  # [x] a value
    has_phase: Array[np.uint8]  # [x]
    longest_trail: int  # of the branch that gave the phases
    shared_depth: int  # down to which the current branch is still that one
    values_drawn: int


def set_up(k: Block, request: Request) -> None:
    k.zeros(phase=request.network.n, has_phase=request.network.n)


@not_inlined
def first_value(k: Phases, x: int, is_auxiliary: bool) -> int:
    """A variable that a constraint has made to be branched on, such as the order of two tasks, follows its advice."""
    if k.value_order == PHASE and k.has_phase[x] and has(k, x, k.phase[x]):
        return position_of(k, x, k.phase[x])
    if is_auxiliary and k.globals_at[x + 1] - k.globals_at[x] == 1:
        g = k.globals_of[k.globals_at[x]]
        if suggestion(k, k.kind[g], g, x) != NO_VALUE:
            return suggestion(k, k.kind[g], g, x)
    if k.value_order == RANDOM:
        return _random_value(k, x)
    return last_value(k, x) if k.value_order == HIGHEST else value_after(k, x, NO_VALUE)


@compiled
def _random_value(k: Phases, x: int) -> int:
    k.values_drawn += 1
    draw, a = shift_right(mix(mix(k.seed) + k.values_drawn), 1), value_after(k, x, NO_VALUE)
    if is_split(k, x):
        return last_value(k, x) if draw & 1 else a
    for _ in range(draw % k.size[x]):
        a = value_after(k, x, a)
    return a


@compiled
def note_consistent(k: Phases) -> None:
    if k.depth < 0 or (k.value_order == PHASE and k.trail_top <= k.longest_trail):
        return
    for entry in range(k.mark[min(k.depth, k.shared_depth) if k.value_order == PHASE else k.depth], k.trail_top):
        x = k.trail_variable[entry]
        if k.size[x] == 1:
            k.phase[x], k.has_phase[x] = k.low[x], 1
    k.longest_trail, k.shared_depth = k.trail_top, k.depth
