"""Domains by position, and the trail that restores them.

In a binary network a domain is a bitset. In a *mixed* network, which is any other, a variable also keeps its bounds,
and may have no bits at all. `bounds.py` reads and narrows those by value.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, Constant, compiled
from solver._compiler.language.bits import above, bit, count, first, last
from solver._engine.core.values import Values, position_of, value_of
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape

NO_VALUE = -1
NOBODY = -1
TRAIL = ("trail_variable", "trail_word", "trail_bits", "trail_low", "trail_high", "trail_size")


class Domains(Values):
    shape: Constant
    general: Constant  # the variant has techniques beyond the paper's
    domain: Array[np.int64]  # [x] a bit for each value; when there are several words, [domain_at[x] + i]
    domain_at: Array[np.int32]  # [x] its first word
    size: Array[np.int64]  # [x] when wide or mixed
    trail_variable: Array[np.int32]  # [entry]
    trail_word: Array[np.int32]  # [entry] when wide or mixed
    trail_bits: Array[np.int64]  # [entry] the word before the change
    trail_top: int

    # Only when mixed. A word then goes on the trail once in each *epoch*, with its variable's bounds.
    width: Array[np.int32]  # [x] its words. With 0 it has no holes, and its word only carries its stamp
    low: Array[np.int64]  # [x] a value
    high: Array[np.int64]
    told_low: Array[np.int64]  # [x] as its propagators last heard
    told_high: Array[np.int64]
    told_size: Array[np.int64]
    trail_low: Array[np.int64]  # [entry]
    trail_high: Array[np.int64]
    trail_size: Array[np.int64]
    epoch: int  # goes up wherever the search may come back to
    saved_in: Array[np.int64]  # [word] the epoch
    settled: int  # the global constraint that made all untold changes and needs no news of them, or NOBODY


def set_up(k: Block, request: Request) -> None:
    network, domains = request.network, request.network.domains
    k.put(domain=domains.words.copy())
    if network.is_mixed:
        k.put(low=domains.low.copy(), high=domains.high.copy(), size=domains.sizes.copy(), epoch=1, settled=NOBODY)
        k.put(told_low=domains.low.copy(), told_high=domains.high.copy(), told_size=domains.sizes.copy())
        k.zeros(saved_in=len(domains.words), **dict.fromkeys(TRAIL, 0))  # `room.py` makes them grow
        return
    entries = int(domains.sizes.sum()) + network.n + 1  # each removes a value
    k.zeros(trail_variable=entries, trail_bits=entries)
    if network.shape == Shape.WIDE:
        k.put(size=domains.sizes.copy())
        k.zeros(trail_word=entries)


@compiled
def has_sizes(k: Domains) -> bool:
    """Whether a domain may be other than one word."""
    return k.shape == Shape.WIDE or k.mixed != 0


@compiled
def size_of(k: Domains, x: int) -> int:
    return k.size[x] if has_sizes(k) else count(k.domain[x])


@compiled
def width_of(k: Domains, x: int) -> int:
    """The number of words in a wide domain."""
    return k.domain_at[x + 1] - k.domain_at[x]


@compiled
def words_of(k: Domains, x: int) -> int:
    return k.width[x] if k.mixed else width_of(k, x) if k.shape == Shape.WIDE else 1


@compiled
def word_of(k: Domains, x: int, a: int) -> int:
    return k.domain_at[x] + (a >> 6) if has_sizes(k) else x


@compiled
def has_bits(k: Domains, x: int) -> bool:
    return not k.mixed or k.width[x] > 0


@compiled
def contains(k: Domains, x: int, a: int) -> bool:
    if not has_bits(k, x):
        return k.low[x] <= k.origin[x] + a <= k.high[x]
    return k.domain[word_of(k, x, a)] & bit(a) != 0


@compiled
def narrow(k: Domains, x: int, word: int, bits: int) -> None:
    """Replace a word of D(x) by a subset of it. Some value must remain."""
    assert not bits & ~k.domain[word]
    assert 0 <= word - k.domain_at[x] < words_of(k, x)
    if k.mixed:
        clear_bits(k, x, word, k.domain[word] & ~bits)
        find_bounds(k, x)
        return
    top = k.trail_top
    k.trail_variable[top] = x
    k.trail_bits[top] = k.domain[word]
    if k.shape == Shape.WIDE:
        k.trail_word[top] = word
        k.size[x] -= count(k.domain[word] ^ bits)
    k.trail_top = top + 1
    k.domain[word] = bits


@compiled
def save(k: Domains, x: int, word: int) -> None:
    """Before any change in a mixed network."""
    k.settled = NOBODY
    if k.saved_in[word] != k.epoch:
        k.saved_in[word], top = k.epoch, k.trail_top
        k.trail_variable[top], k.trail_word[top], k.trail_bits[top] = x, word, k.domain[word]
        k.trail_low[top], k.trail_high[top], k.trail_size[top] = k.low[x], k.high[x], k.size[x]
        k.trail_top = top + 1


@compiled
def clear_bits(k: Domains, x: int, word: int, bits: int) -> None:
    """`find_bounds` must follow."""
    if k.domain[word] & bits:
        save(k, x, word)
        k.size[x] -= count(k.domain[word] & bits)
        k.domain[word] &= ~bits


@compiled
def find_bounds(k: Domains, x: int) -> None:
    assert k.size[x] > 0
    at, lowest, highest = k.domain_at[x], 0, 0
    if k.width[x] > 1:
        lowest, highest = position_of(k, x, k.low[x]) >> 6, position_of(k, x, k.high[x]) >> 6
        while not k.domain[at + lowest]:
            lowest += 1
        while not k.domain[at + highest]:
            highest -= 1
    k.low[x] = value_of(k, x, 64 * lowest + first(k.domain[at + lowest]))
    k.high[x] = value_of(k, x, 64 * highest + last(k.domain[at + highest]))


@compiled
def restore_latest(k: Domains) -> int:
    """Undo the latest change, and return its variable."""
    k.trail_top -= 1
    top = k.trail_top
    x = word = k.trail_variable[top]
    bits = k.trail_bits[top]
    if k.mixed:
        word = k.trail_word[top]
        k.low[x] = k.told_low[x] = k.trail_low[top]
        k.high[x] = k.told_high[x] = k.trail_high[top]
        k.size[x] = k.told_size[x] = k.trail_size[top]
    elif k.shape == Shape.WIDE:
        word = k.trail_word[top]
        k.size[x] += count(k.domain[word] ^ bits)
    k.domain[word] = bits
    return x


@compiled
def restore(k: Domains, mark: int) -> None:
    while k.trail_top > mark:
        restore_latest(k)


@compiled
def begin_epoch(k: Domains) -> None:
    if k.mixed:
        k.epoch += 1


@compiled
def value_after(k: Domains, x: int, a: int) -> int:
    """The least position of D(x) above a, or NO_VALUE."""
    if not has_sizes(k):
        rest = k.domain[x] if a < 0 else k.domain[x] & above(a)
        return first(rest) if rest else NO_VALUE
    if not has_bits(k, x):
        return max(a + 1, k.low[x] - k.origin[x]) if a < k.high[x] - k.origin[x] else NO_VALUE
    wanted = -bit(a + 1)
    for i in range((a + 1) >> 6, words_of(k, x)):
        rest = k.domain[k.domain_at[x] + i] & wanted
        if rest:
            return 64 * i + first(rest)
        wanted = -1
    return NO_VALUE


@compiled
def last_value(k: Domains, x: int) -> int:
    if k.mixed:
        return position_of(k, x, k.high[x])
    if k.shape != Shape.WIDE:
        return last(k.domain[x])
    assert k.size[x] > 0
    word = k.domain_at[x + 1] - 1
    while not k.domain[word]:
        word -= 1
    return 64 * (word - k.domain_at[x]) + last(k.domain[word])


@compiled
def reduce_to(k: Domains, x: int, a: int) -> None:
    assert contains(k, x, a) and has_bits(k, x)
    if not has_sizes(k):
        narrow(k, x, x, bit(a))
        return
    for i in range(words_of(k, x)):
        word = k.domain_at[x] + i
        if i == a >> 6:
            narrow(k, x, word, bit(a))
        elif k.domain[word]:
            narrow(k, x, word, 0)
