"""z = x * y, or z = |x - y|. The scope is (x, y, z), and the details are "mul" or "dist".

The weak pass is interval arithmetic. The strong pass is GAC, by trying all pairs of values while those are few.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._compiler.language.bits import bit
from solver._engine.core.bounds import at_least, at_most, exclude, exclude_between, has, is_fixed, keep, next_from
from solver._engine.core.domains import has_bits
from solver._engine.core.values import position_of
from solver._engine.inputs.constraint_layout import CONSTANT, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    Globals,
    number,
    strong_pass,
    variable,
    weak_pass,
)
from solver._network.flat_globals import Flat

MOST_PAIRS = 2**12
_BEYOND = 2**62  # all values


class Arithmetic(Globals):
    is_supported: Array[np.uint8]  # for each value of y, in turn
    results: Array[np.int64]  # [i] the bits of z that some pair gives


def lay_out(c: Flat, given: Given) -> Layout:
    scratch = {"is_supported": MOST_PAIRS, "results": given.most_words(c.scope[2])}
    events = ON_VALUE if c.details == "mul" else ON_BOUND  # a product also asks whether a domain has 0
    return Layout(events, CONSTANT, (c.details == "mul",), scratch=scratch, strong_events=ON_VALUE)


@implements(weak_pass)
def filter_bounds(k: Arithmetic, g: int) -> int:
    x, y, z = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    if number(k, g, 0):
        one, other = _times(k.low[x], k.low[y]), _times(k.low[x], k.high[y])
        third, fourth = _times(k.high[x], k.low[y]), _times(k.high[x], k.high[y])
        at_least(k, z, min(min(one, other), min(third, fourth)))
        at_most(k, z, max(max(one, other), max(third, fourth)))
        _bound_factor(k, x, y, z)
        _bound_factor(k, y, x, z)
        is_zero = k.low[x] == k.high[x] == 0 or k.low[y] == k.high[y] == 0
        return ENTAILED if is_zero and k.low[z] == k.high[z] == 0 else AWAKE
    at_least(k, z, max(0, max(k.low[x] - k.high[y], k.low[y] - k.high[x])))
    at_most(k, z, max(k.high[x] - k.low[y], k.high[y] - k.low[x]))
    _bound_end(k, x, y, z)
    _bound_end(k, y, x, z)
    return AWAKE


@not_inlined
def _bound_factor(k: Arithmetic, x: int, y: int, z: int) -> None:
    """x lies among the quotients of z's bounds by the ends of y's negative part and of its positive part."""
    if has(k, z, 0) and has(k, y, 0):
        return
    if not has(k, z, 0):
        exclude(k, x, 0)
    if is_fixed(k, x) and is_fixed(k, y):
        return
    least, greatest = k.high[x] + 1, k.low[x] - 1
    for end in range(4):
        is_positive = end >= 2
        low, high = (max(k.low[y], 1), k.high[y]) if is_positive else (k.low[y], min(k.high[y], -1))
        divisor = high if end & 1 else low
        if low <= high and not (end & 1 and low == high):
            least = min(least, min(-_floor(-k.low[z], divisor), -_floor(-k.high[z], divisor)))
            greatest = max(greatest, max(_floor(k.low[z], divisor), _floor(k.high[z], divisor)))
    at_least(k, x, least)
    at_most(k, x, greatest)


@compiled
def _times(a: int, b: int) -> int:
    """Any product that is beyond all values stays so, without an overflow."""
    roughly = float(a) * b
    return a * b if abs(roughly) < 1.5 * _BEYOND else _BEYOND if roughly > 0 else -_BEYOND


@compiled
def _floor(dividend: int, divisor: int) -> int:
    return dividend * divisor if abs(divisor) == 1 else dividend // divisor


@compiled
def _bound_end(k: Arithmetic, x: int, y: int, z: int) -> None:
    at_least(k, x, k.low[y] - k.high[z])
    at_most(k, x, k.high[y] + k.high[z])
    exclude_between(k, x, k.high[y] - k.low[z] + 1, k.low[y] + k.low[z] - 1)


@implements(strong_pass)
def filter_domains(k: Arithmetic, g: int) -> int:
    x, y, z = variable(k, g, 0), variable(k, g, 1), variable(k, g, 2)
    if k.size[x] > MOST_PAIRS // k.size[y]:
        return SETTLED
    for place in range(k.size[y]):
        k.is_supported[place] = 0
    for i in range(k.width[z]):
        k.results[i] = 0
    least, greatest, a = k.high[z] + 1, k.low[z] - 1, k.low[x]
    useless_from = a
    while a <= k.high[x]:
        b, is_useful = k.low[y], False
        for place in range(k.size[y]):
            result = _times(a, b) if number(k, g, 0) else abs(a - b)
            if has(k, z, result):
                k.is_supported[place], is_useful = 1, True
                least, greatest = min(least, result), max(greatest, result)
                if has_bits(k, z):
                    k.results[position_of(k, z, result) >> 6] |= bit(position_of(k, z, result))
            b = next_from(k, y, b + 1)
        if is_useful:
            exclude_between(k, x, useless_from, a - 1)
            useless_from = a + 1
        a = next_from(k, x, a + 1)
    exclude_between(k, x, useless_from, k.high[x])
    _keep_supported(k, y)
    for i in range(k.width[z]):
        keep(k, z, i, k.results[i])
    at_least(k, z, least)
    at_most(k, z, greatest)
    return SETTLED


@compiled
def _keep_supported(k: Arithmetic, y: int) -> None:
    b = useless_from = k.low[y]
    for place in range(k.size[y]):
        if k.is_supported[place]:
            exclude_between(k, y, useless_from, b - 1)
            useless_from = b + 1
        b = next_from(k, y, b + 1)
    exclude_between(k, y, useless_from, k.high[y])
