"""Sums. The weak pass is on bounds. The strong pass is Trick's (2003) on domains."""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import bit, shift_right
from solver._engine.core.domains import NO_VALUE, size_of, value_after
from solver._engine.core.values import bits_below, greatest_of, least_of, value_of, words_of
from solver._engine.propagators.global_constraints import Globals, drop, keep

# The strong pass is skipped while the range of the sum, times its variables and one, exceeds this.
MOST_CELLS = 2**14


class Linear(Globals):
    coefficient: Array[np.int64]  # [p]
    sum_low: Array[np.int64]  # [g]
    sum_high: Array[np.int64]
    least_sum: int  # this and the next are of the latest weak pass
    greatest_sum: int
    partial_sums: Array[np.int64]  # for each prefix of the unfixed variables, a bitset of its sums less the least


@not_inlined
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


@not_inlined
def filter_domains(k: Linear, g: int) -> bool:
    """Where only one bound can be broken, the weak pass has done it all."""
    start, end, span = k.scope_at[g], k.scope_at[g + 1], k.greatest_sum - k.least_sum + 1
    if k.sum_low[g] <= k.least_sum or k.sum_high[g] >= k.greatest_sum or span > MOST_CELLS // (end - start + 1):
        return True
    words, at = (span + 63) >> 6, 0
    for w in range(words):
        k.partial_sums[w] = w == 0
    for p in range(start, end):
        if size_of(k, k.scope[p]) > 1:
            _reach(k, p, at, words)
            at += words
    low, high = k.sum_low[g] - k.least_sum, k.sum_high[g] - k.least_sum
    for w in range(words):
        k.partial_sums[at + w] &= _bits_under(high + 1 - 64 * w) & ~_bits_under(low - 64 * w)
    for p in range(end - 1, start - 1, -1):
        if size_of(k, k.scope[p]) > 1:
            at -= words
            if not _keep_useful(k, p, at, words):
                return False
    return True


@compiled
def _least_term(k: Linear, p: int) -> int:
    return k.coefficient[p] * (least_of(k, k.scope[p]) if k.coefficient[p] > 0 else greatest_of(k, k.scope[p]))


@compiled
def _window(k: Linear, at: int, words: int, start: int) -> int:
    """The 64 bits of a set from any place, with zeros outside it."""
    w, shift = start >> 6, start & 63
    low = shift_right(k.partial_sums[at + w], shift) if 0 <= w < words else 0
    return low | (k.partial_sums[at + w + 1] << (64 - shift) if shift and 0 <= w + 1 < words else 0)


@compiled
def _reach(k: Linear, p: int, at: int, words: int) -> None:
    x, least = k.scope[p], _least_term(k, p)
    for w in range(words):
        k.partial_sums[at + words + w] = 0
    a = value_after(k, x, NO_VALUE)
    while a != NO_VALUE:
        added = k.coefficient[p] * value_of(k, x, a) - least
        assert 0 <= added < 64 * words
        for w in range(words):
            k.partial_sums[at + words + w] |= _window(k, at, words, 64 * w - added)
        a = value_after(k, x, a)


@compiled
def _keep_useful(k: Linear, p: int, at: int, words: int) -> bool:
    """Keep the values, and then the sums before them, that lead to a sum that the next set has kept."""
    x, least, useful_at = k.scope[p], _least_term(k, p), at + 2 * words
    for w in range(words):
        k.partial_sums[useful_at + w] = 0
    a = value_after(k, x, NO_VALUE)
    while a != NO_VALUE:
        added, any_useful = k.coefficient[p] * value_of(k, x, a) - least, 0
        for w in range(words):
            useful = k.partial_sums[at + w] & _window(k, at + words, words, 64 * w + added)
            k.partial_sums[useful_at + w] |= useful
            any_useful |= useful
        if not any_useful and not drop(k, x, a):
            return False
        a = value_after(k, x, a)
    for w in range(words):
        k.partial_sums[at + w] = k.partial_sums[useful_at + w]
    return True
