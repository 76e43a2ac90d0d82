"""Domains as bitsets, and the trail that restores them."""

from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, first
from solver._engine.layout import Kernel, Shape

NO_VALUE = -1


@compiled
def size_of(k: Kernel, x: int) -> int:
    return k.size[x] if k.shape == Shape.WIDE else count(k.domain[x])


@compiled
def width_of(k: Kernel, x: int) -> int:
    """The number of words in a wide domain."""
    return k.domain_at[x + 1] - k.domain_at[x]


@compiled
def narrow(k: Kernel, x: int, word: int, bits: int) -> None:
    """Replace a word of D(x) by a subset of it. Unless domains are wide, `word` is x."""
    top = k.trail_top
    k.trail_variable[top] = x
    k.trail_bits[top] = k.domain[word]
    if k.shape == Shape.WIDE:
        k.trail_word[top] = word
        k.size[x] -= count(k.domain[word] ^ bits)
    k.trail_top = top + 1
    k.domain[word] = bits


@compiled
def restore_latest(k: Kernel) -> int:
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
def restore(k: Kernel, mark: int) -> None:
    while k.trail_top > mark:
        restore_latest(k)


@compiled
def value_after(k: Kernel, x: int, a: int) -> int:
    """The least value of D(x) above a, or NO_VALUE."""
    if k.shape != Shape.WIDE:
        rest = k.domain[x] if a < 0 else k.domain[x] & -(bit(a) << 1)
        return first(rest) if rest else NO_VALUE
    above = -bit(a + 1)
    for i in range((a + 1) >> 6, width_of(k, x)):
        rest = k.domain[k.domain_at[x] + i] & above
        if rest:
            return 64 * i + first(rest)
        above = -1
    return NO_VALUE


@compiled
def reduce_to(k: Kernel, x: int, a: int) -> None:
    if k.shape != Shape.WIDE:
        narrow(k, x, x, bit(a))
        return
    for i in range(width_of(k, x)):
        word = k.domain_at[x] + i
        if i == a >> 6:
            narrow(k, x, word, bit(a))
        elif k.domain[word]:
            narrow(k, x, word, 0)
