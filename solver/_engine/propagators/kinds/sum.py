"""Sums. The weak pass is on bounds, and the strong pass is Trick's (2003) on domains.

The least and the greatest sum are kept up to date as bounds change. The constraint wakes only when the slack on one
side is less than the widest range of a term.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import shift_right
from solver._engine.core.bounds import at_least, at_most, bits_under, exclude_between, is_fixed, next_from, require
from solver._engine.inputs.constraint_layout import CONSTANT, LINEAR, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.propagators.global_constraints import (
    AWAKE,
    SETTLED,
    Globals,
    arity,
    cell,
    notice,
    number,
    set_cell,
    sleep,
    strong_pass,
    variable,
    weak_pass,
)
from solver._network.flat_globals import FlatSum

MOST_CELLS = 2**14  # the strong pass is skipped while the range of the sum, times its variables and one, exceeds this
_NO_BOUND = 2**62
_LOW, _HIGH, _COEFFICIENTS = 0, 1, 2  # its numbers
_LEAST, _GREATEST, _WIDEST = 0, 1, 2  # its cells
_SCRATCH = {"partial_sums": 2 * MOST_CELLS}


class Sums(Globals):
    partial_sums: Array[np.int64]  # for each prefix of the unfixed variables, a bitset of its sums less the least


def lay_out(c: FlatSum, given: Given) -> Layout:
    ends = [(weight * given.low[x], weight * given.high[x]) for weight, x in zip(c.coefficients, c.scope, strict=True)]
    least, greatest = sum(map(min, ends)), sum(map(max, ends))
    low, high = c.low if c.low > least else -_NO_BOUND, c.high if c.high < greatest else _NO_BOUND
    strong_events = ON_VALUE if c.low > least and c.high < greatest else 0
    cost = CONSTANT if len(ends) <= 3 else LINEAR
    return Layout(
        ON_BOUND, cost, (low, high, *c.coefficients), (least, greatest, _NO_BOUND), (), _SCRATCH, strong_events
    )


@implements(notice)
def update_sums(k: Sums, g: int, i: int) -> bool:
    x, weight = variable(k, g, i), number(k, g, _COEFFICIENTS + i)
    by_low, by_high = weight * (k.low[x] - k.told_low[x]), weight * (k.high[x] - k.told_high[x])
    least, greatest = cell(k, g, _LEAST) + max(by_low, by_high), cell(k, g, _GREATEST) + min(by_low, by_high)
    if number(k, g, _LOW) <= least and greatest <= number(k, g, _HIGH):
        sleep(k, g)
        return False
    set_cell(k, g, _LEAST, least)
    set_cell(k, g, _GREATEST, greatest)
    return min(number(k, g, _HIGH) - least, greatest - number(k, g, _LOW)) < cell(k, g, _WIDEST)


@implements(weak_pass)
def filter_bounds(k: Sums, g: int) -> int:
    rise, fall, widest = number(k, g, _HIGH) - cell(k, g, _LEAST), cell(k, g, _GREATEST) - number(k, g, _LOW), 0
    require(k, rise >= 0 and fall >= 0)
    for i in range(0 if k.failed else arity(k, g)):
        x, weight = variable(k, g, i), number(k, g, _COEFFICIENTS + i)
        low, high = k.low[x], k.high[x]
        if abs(weight) * (high - low) > min(rise, fall):
            up, down = (rise, fall) if weight > 0 else (fall, rise)
            at_most(k, x, low + _quotient(up, abs(weight)))
            at_least(k, x, high - _quotient(down, abs(weight)))
        widest = max(widest, abs(weight) * (k.high[x] - k.low[x]))
    set_cell(k, g, _WIDEST, widest)
    return AWAKE


@compiled
def _quotient(slack: int, factor: int) -> int:
    return slack if factor == 1 else slack // factor


@implements(strong_pass)
def filter_domains(k: Sums, g: int) -> int:
    """Where only one bound can be broken, the weak pass does it all."""
    n, least, span = arity(k, g), 0, 1
    for i in range(n):
        least += _least_term(k, g, i)
        span += abs(number(k, g, _COEFFICIENTS + i)) * (k.high[variable(k, g, i)] - k.low[variable(k, g, i)])
    low, high = number(k, g, _LOW) - least, number(k, g, _HIGH) - least
    if low <= 0 or high >= span - 1 or span > MOST_CELLS // (n + 1):
        return SETTLED
    words, at = (span + 63) >> 6, 0
    for w in range(words):
        k.partial_sums[w] = w == 0
    for i in range(n):
        if not is_fixed(k, variable(k, g, i)):
            _reach(k, g, i, at, words)
            at += words
    for w in range(words):
        k.partial_sums[at + w] &= bits_under(high + 1 - 64 * w) & ~bits_under(low - 64 * w)
    for i in range(n - 1, -1, -1):
        if not is_fixed(k, variable(k, g, i)):
            at -= words
            _keep_useful(k, g, i, at, words)
    return SETTLED


@compiled
def _least_term(k: Sums, g: int, i: int) -> int:
    x, weight = variable(k, g, i), number(k, g, _COEFFICIENTS + i)
    return weight * (k.low[x] if weight > 0 else k.high[x])


@compiled
def _shifted(k: Sums, at: int, words: int, start: int) -> int:
    """The 64 bits of a set from any place, with zeros outside it."""
    w, shift = start >> 6, start & 63
    low = shift_right(k.partial_sums[at + w], shift) if 0 <= w < words else 0
    return low | (k.partial_sums[at + w + 1] << (64 - shift) if shift and 0 <= w + 1 < words else 0)


@compiled
def _reach(k: Sums, g: int, i: int, at: int, words: int) -> None:
    x, least = variable(k, g, i), _least_term(k, g, i)
    for w in range(words):
        k.partial_sums[at + words + w] = 0
    value = k.low[x]
    while value <= k.high[x]:
        added = number(k, g, _COEFFICIENTS + i) * value - least
        assert 0 <= added < 64 * words
        for w in range(words):
            k.partial_sums[at + words + w] |= _shifted(k, at, words, 64 * w - added)
        value = next_from(k, x, value + 1)


@compiled
def _keep_useful(k: Sums, g: int, i: int, at: int, words: int) -> None:
    """Keep the values, and then the sums before them, that lead to a sum that the next set has kept."""
    x, least, useful_at = variable(k, g, i), _least_term(k, g, i), at + 2 * words
    for w in range(words):
        k.partial_sums[useful_at + w] = 0
    value = useless_from = k.low[x]
    while value <= k.high[x]:
        added, any_useful = number(k, g, _COEFFICIENTS + i) * value - least, 0
        for w in range(words):
            useful = k.partial_sums[at + w] & _shifted(k, at + words, words, 64 * w + added)
            k.partial_sums[useful_at + w] |= useful
            any_useful |= useful
        if any_useful:
            exclude_between(k, x, useless_from, value - 1)
            useless_from = value + 1
        value = next_from(k, x, value + 1)
    exclude_between(k, x, useless_from, k.high[x])
    for w in range(words):
        k.partial_sums[at + w] = k.partial_sums[useful_at + w]
