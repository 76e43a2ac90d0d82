"""The domains of a mixed network by value, as propagators read and narrow them.

A change that would leave no value sets `k.failed` and is not made, so a propagator may go on as if nothing had
happened. A variable without bits keeps any value that lies between its bounds.
"""

from solver._compiler.language import compiled, not_inlined
from solver._compiler.language.bits import above, bit, count, first, last, shift_right
from solver._engine.core.domains import (
    Domains,
    clear_bits,
    contains,
    find_bounds,
    narrow,
    save,
    size_of,
    word_of,
    words_of,
)
from solver._engine.core.hooks import on_narrowed
from solver._engine.core.pruning import Pruning
from solver._engine.core.queue import wake
from solver._engine.core.values import is_range, position_of, value_of

MOST_COUNTED = 2**40  # values of one variable in a sum of sizes, which then cannot overflow


class Bounds(Pruning):
    removed: int  # values, in the current revision


@compiled
def is_fixed(k: Domains, x: int) -> bool:
    return k.size[x] == 1


@compiled
def has(k: Domains, x: int, value: int) -> bool:
    if value < k.low[x] or value > k.high[x]:
        return False
    if is_range(k, x):
        return contains(k, x, value - k.origin[x])
    a = position_of(k, x, value)
    return value_of(k, x, a) == value and contains(k, x, a)


@compiled
def next_from(k: Domains, x: int, value: int) -> int:
    """The least value of D(x) that is not less. Past the last, `value` itself."""
    if value <= k.low[x]:
        return k.low[x]
    if value >= k.high[x] or not k.width[x]:
        return value
    a = position_of(k, x, value)
    i, rest = a >> 6, k.domain[word_of(k, x, a)] & -bit(a)
    while not rest:
        i += 1
        rest = k.domain[k.domain_at[x] + i]
    return value_of(k, x, 64 * i + first(rest))


@compiled
def meets(k: Domains, x: int, low: int, high: int) -> bool:
    """Whether D(x) has a value in that closed interval."""
    return next_from(k, x, low) <= min(high, k.high[x])


@compiled
def bits_under(limit: int) -> int:
    return -1 if limit >= 64 else bit(max(limit, 0)) - 1


@not_inlined
def window(k: Domains, x: int, start: int) -> int:
    """Bit i tells whether D(x) has `start + i`."""
    if start > k.high[x] or start + 63 < k.low[x]:
        return 0
    if not k.width[x]:
        return bits_under(k.high[x] - start + 1) & ~bits_under(k.low[x] - start)
    if is_range(k, x):
        i, shift = (start - k.origin[x]) >> 6, (start - k.origin[x]) & 63
        low = shift_right(k.domain[k.domain_at[x] + i], shift) if i >= 0 else 0
        return low | (k.domain[k.domain_at[x] + i + 1] << (64 - shift) if shift and i + 1 < k.width[x] else 0)
    found, value = 0, next_from(k, x, start)
    while value <= min(k.high[x], start + 63):
        found |= bit(value - start)
        value = next_from(k, x, value + 1)
    return found


@compiled
def require(k: Bounds, holds: bool) -> None:
    k.failed |= not holds


@compiled
def at_least(k: Bounds, x: int, value: int) -> None:
    if value > k.low[x]:
        exclude_between(k, x, k.low[x], value - 1)


@compiled
def at_most(k: Bounds, x: int, value: int) -> None:
    if value < k.high[x]:
        exclude_between(k, x, value + 1, k.high[x])


@compiled
def assign(k: Bounds, x: int, value: int) -> None:
    at_least(k, x, value)
    at_most(k, x, value)


@compiled
def exclude(k: Bounds, x: int, value: int) -> None:
    if has(k, x, value):
        exclude_between(k, x, value, value)


@not_inlined
def exclude_between(k: Bounds, x: int, low: int, high: int) -> None:
    """A closed interval."""
    low, high, before = max(low, k.low[x]), min(high, k.high[x]), k.size[x]
    if low > high:
        return
    if low == k.low[x] and high == k.high[x]:
        k.failed = 1
        return
    if k.width[x] == 1 and is_range(k, x):  # which most are
        clear_bits(k, x, x, -bit(low - k.origin[x]) & ~above(high - k.origin[x]))
        k.low[x], k.high[x] = k.origin[x] + first(k.domain[x]), k.origin[x] + last(k.domain[x])
    elif k.width[x]:
        start, end = position_of(k, x, low), position_of(k, x, high)
        end += value_of(k, x, end) == high
        for i in range(start >> 6, (end + 63) >> 6):
            clear_bits(k, x, k.domain_at[x] + i, bits_under(end - 64 * i) & ~bits_under(start - 64 * i))
        find_bounds(k, x)
    elif low == k.low[x] or high == k.high[x]:
        save(k, x, x)
        k.low[x], k.high[x] = (high + 1, k.high[x]) if low == k.low[x] else (k.low[x], low - 1)
        k.size[x] -= high - low + 1
    if k.size[x] != before:
        k.removed += min(before - k.size[x], MOST_COUNTED)
        wake(k, x)


@compiled
def keep(k: Bounds, x: int, i: int, wanted: int) -> None:
    """Keep those bits of D(x)'s word i. This one also serves binary networks."""
    assert 0 <= i < words_of(k, x)
    if k.domain[word_of(k, x, 64 * i)] & ~wanted:
        _keep_fewer(k, x, word_of(k, x, 64 * i), wanted)


@not_inlined
def _keep_fewer(k: Bounds, x: int, word: int, wanted: int) -> None:
    lost = count(k.domain[word] & ~wanted)
    if lost == size_of(k, x):
        k.failed = 1
        return
    k.removed += lost
    narrow(k, x, word, k.domain[word] & wanted)
    wake(k, x)
    if not k.mixed:
        on_narrowed(k, x)
