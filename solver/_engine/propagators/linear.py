"""Sums. The weak pass is on bounds. The strong pass is Trick's (2003) on domains."""

import numpy as np

from solver._engine.core.domains import NO_VALUE, value_after
from solver._engine.core.values import bits_below, greatest_of, least_of, value_of, words_of
from solver._engine.language import Array, compiled
from solver._engine.language.bits import bit
from solver._engine.propagators.larger import Larger, drop, keep

# The strong pass is skipped while the range of the sum, times its variables and one, exceeds this.
MOST_CELLS = 2**14
_REACHED, _USEFUL = 1, 2


class Linear(Larger):
    coefficient: Array[np.int64]  # [p]
    sum_low: Array[np.int64]  # [g]
    sum_high: Array[np.int64]
    least_sum: int  # this and the next are of the latest weak pass
    greatest_sum: int
    partial_sums: Array[np.uint8]  # [variables so far * (range + 1) + their sum less its least] scratch


@compiled
def filter_bounds(k: Linear, g: int) -> bool:
    removed = -1
    while removed != k.removed:
        removed, least, greatest, widest = k.removed, 0, 0, 0
        for p in range(k.scope_at[g], k.scope_at[g + 1]):
            one, other = k.coefficient[p] * least_of(k, k.scope[p]), k.coefficient[p] * greatest_of(k, k.scope[p])
            least, greatest, widest = least + min(one, other), greatest + max(one, other), max(widest, abs(one - other))
        k.least_sum, k.greatest_sum = least, greatest
        rise, fall = k.sum_high[g] - least, greatest - k.sum_low[g]
        if rise < 0 or fall < 0:
            return False
        for p in range(k.scope_at[g], k.scope_at[g + 1] if widest > min(rise, fall) else k.scope_at[g]):
            x, factor = k.scope[p], abs(k.coefficient[p])
            up, down = (rise, fall) if k.coefficient[p] > 0 else (fall, rise)
            low, high = least_of(k, x), greatest_of(k, x)
            is_too_wide = factor * (high - low) > min(up, down)
            if is_too_wide and not _keep_between(k, x, high - down // factor, low + up // factor):
                return False
    return True


@compiled
def _keep_between(k: Linear, x: int, low: int, high: int) -> bool:
    start, end = bits_below(k, x, low), bits_below(k, x, high + 1)
    for i in range(words_of(k, x)):  # noqa: SIM110 - compiled code has no generators
        if not keep(k, x, i, _bits_under(end - 64 * i) & ~_bits_under(start - 64 * i)):
            return False
    return True


@compiled
def _bits_under(limit: int) -> int:
    return -1 if limit >= 64 else bit(max(limit, 0)) - 1


@compiled
def filter_domains(k: Linear, g: int) -> bool:
    """Where only one bound can be broken, the weak pass has done it all."""
    start, arity, row = k.scope_at[g], k.scope_at[g + 1] - k.scope_at[g], k.greatest_sum - k.least_sum + 1
    if k.sum_low[g] <= k.least_sum or k.sum_high[g] >= k.greatest_sum or row > MOST_CELLS // (arity + 1):
        return True
    for cell in range((arity + 1) * row):
        k.partial_sums[cell] = 0
    k.partial_sums[0] = _REACHED
    for i in range(arity):
        _step(k, start + i, i * row, row, _REACHED)
    for cell in range(arity * row + k.sum_low[g] - k.least_sum, arity * row + k.sum_high[g] - k.least_sum + 1):
        k.partial_sums[cell] *= _USEFUL
    for i in range(arity - 1, -1, -1):  # noqa: SIM110 - compiled code has no generators
        if not _step(k, start + i, i * row, row, _USEFUL):
            return False
    return True


@compiled
def _step(k: Linear, p: int, at: int, row: int, mark: int) -> bool:
    """Forwards, mark the sums that the variable reaches. Backwards, mark and keep what leads to a useful one."""
    x, coefficient = k.scope[p], k.coefficient[p]
    least = min(coefficient * least_of(k, x), coefficient * greatest_of(k, x))
    a = value_after(k, x, NO_VALUE)
    while a != NO_VALUE:
        added, is_useful = coefficient * value_of(k, x, a) - least, False
        for cell in range(at, at + row - added):
            if k.partial_sums[cell] and mark == _REACHED:
                k.partial_sums[cell + row + added] = _REACHED
            elif k.partial_sums[cell] and k.partial_sums[cell + row + added] == _USEFUL:
                k.partial_sums[cell], is_useful = _USEFUL, True
        if mark == _USEFUL and not is_useful and not drop(k, x, a):
            return False
        a = value_after(k, x, a)
    return True
