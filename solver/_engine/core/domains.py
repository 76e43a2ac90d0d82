"""Domains as bitsets, and the trail that restores them."""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, Constant, State, compiled
from solver._compiler.language.bits import above, bit, count, first, last
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape

NO_VALUE = -1


class Domains(State):
    shape: Constant
    general: Constant  # the variant has techniques beyond the paper's
    domain: Array[np.int64]  # [x] a bit for each value; when wide, [domain_at[x] + i]
    domain_at: Array[np.int32]  # [x] its first word
    size: Array[np.int32]  # [x] wide only
    trail_variable: Array[np.int32]  # [entry]
    trail_word: Array[np.int32]  # [entry] wide only
    trail_bits: Array[np.int64]  # [entry] the word before the change
    trail_top: int


def set_up(k: Block, request: Request) -> None:
    # Each entry removes a value.
    entries = int(request.network.sizes.sum()) + request.network.n + 1
    k.put(domain=request.network.domain.copy())
    k.zeros(trail_variable=entries, trail_bits=entries)
    if request.network.shape == Shape.WIDE:
        k.put(size=request.network.sizes.astype(np.int32))
        k.zeros(trail_word=entries)


@compiled
def size_of(k: Domains, x: int) -> int:
    return k.size[x] if k.shape == Shape.WIDE else count(k.domain[x])


@compiled
def width_of(k: Domains, x: int) -> int:
    """The number of words in a wide domain."""
    return k.domain_at[x + 1] - k.domain_at[x]


@compiled
def word_of(k: Domains, x: int, a: int) -> int:
    return k.domain_at[x] + (a >> 6) if k.shape == Shape.WIDE else x


@compiled
def contains(k: Domains, x: int, a: int) -> bool:
    return k.domain[word_of(k, x, a)] & bit(a) != 0


@compiled
def narrow(k: Domains, x: int, word: int, bits: int) -> None:
    """Replace a word of D(x) by a subset of it. Unless domains are wide, `word` is x."""
    assert not bits & ~k.domain[word]
    assert k.domain_at[x] <= word < k.domain_at[x + 1]
    top = k.trail_top
    k.trail_variable[top] = x
    k.trail_bits[top] = k.domain[word]
    if k.shape == Shape.WIDE:
        k.trail_word[top] = word
        k.size[x] -= count(k.domain[word] ^ bits)
    k.trail_top = top + 1
    k.domain[word] = bits


@compiled
def restore_latest(k: Domains) -> int:
    """Undo the latest change, and return its variable."""
    k.trail_top -= 1
    x = word = k.trail_variable[k.trail_top]
    bits = k.trail_bits[k.trail_top]
    if k.shape == Shape.WIDE:
        word = k.trail_word[k.trail_top]
        k.size[x] += count(k.domain[word] ^ bits)
    k.domain[word] = bits
    return x


@compiled
def restore(k: Domains, mark: int) -> None:
    while k.trail_top > mark:
        restore_latest(k)


@compiled
def value_after(k: Domains, x: int, a: int) -> int:
    """The least value of D(x) above a, or NO_VALUE."""
    if k.shape != Shape.WIDE:
        rest = k.domain[x] if a < 0 else k.domain[x] & above(a)
        return first(rest) if rest else NO_VALUE
    wanted = -bit(a + 1)
    for i in range((a + 1) >> 6, width_of(k, x)):
        rest = k.domain[k.domain_at[x] + i] & wanted
        if rest:
            return 64 * i + first(rest)
        wanted = -1
    return NO_VALUE


@compiled
def last_value(k: Domains, x: int) -> int:
    if k.shape != Shape.WIDE:
        return last(k.domain[x])
    assert k.size[x] > 0
    word = k.domain_at[x + 1] - 1
    while not k.domain[word]:
        word -= 1
    return 64 * (word - k.domain_at[x]) + last(k.domain[word])


@compiled
def reduce_to(k: Domains, x: int, a: int) -> None:
    assert contains(k, x, a)
    if k.shape != Shape.WIDE:
        narrow(k, x, x, bit(a))
        return
    for i in range(width_of(k, x)):
        word = k.domain_at[x] + i
        if i == a >> 6:
            narrow(k, x, word, bit(a))
        elif k.domain[word]:
            narrow(k, x, word, 0)
