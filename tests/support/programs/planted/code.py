"""Does one thing with a number, which the wrong number or the wrong arrays make a mistake."""

from enum import IntEnum

import numpy as np

from solver._compiler.language import Array, State, compiled
from solver._compiler.language.bits import first, last, shift_right
from solver._compiler.language.vectors import lanes_at_least


class Deed(IntEnum):
    READ = 0
    WRITE = 1
    LOAD_LANES = 2
    ASSERT = 3
    DIVIDE = 4
    TAKE_REMAINDER = 5
    SHIFT = 6
    SHIFT_IN_ZEROS = 7
    TAKE_FIRST = 8
    TAKE_LAST = 9


class Planted(State):
    deed: int
    number: int
    cells: Array[np.int32]
    others: Array[np.int32]
    evaluations: int
    has_ended: int


@compiled
def run(k: Planted) -> int:
    result = _access(k, k.number) if k.deed <= Deed.ASSERT else _compute(k.deed, k.number)
    k.has_ended = 1
    return result


@compiled
def _access(k: Planted, i: int) -> int:
    if k.deed == Deed.READ:
        return k.cells[i]
    if k.deed == Deed.LOAD_LANES:
        return lanes_at_least(k.cells, i, 8, 7)
    if k.deed == Deed.WRITE:
        k.cells[i] = -1
    else:
        assert _evaluated(k) and i < 3
    return 0


@compiled
def _evaluated(k: Planted) -> bool:
    k.evaluations += 1
    return True


@compiled
def _compute(deed: int, n: int) -> int:
    if deed == Deed.DIVIDE:
        return 12 // n
    if deed == Deed.TAKE_REMAINDER:
        return 13 % n
    if deed == Deed.SHIFT:
        return 1 << n
    if deed == Deed.SHIFT_IN_ZEROS:
        return shift_right(-1, n)
    if deed == Deed.TAKE_FIRST:
        return first(n)
    return last(n)
