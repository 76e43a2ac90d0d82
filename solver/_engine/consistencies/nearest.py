"""The nearest value of a wide domain on either side of a given one, without crossing its empty words each time.

A domain is indexed when a word first fails to give the answer. The index holds until `forget_nearest`.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import above, bit, first, last
from solver._engine.core.domains import NO_VALUE, Domains, width_of, word_of
from solver._engine.inputs.request import Request


class Nearest(Domains):
    preceding: Array[np.int32]  # [word] the greatest value in the domain's earlier words, or NO_VALUE
    following: Array[np.int32]  # [word] the least in its later ones
    indexed_in: Array[np.int64]  # [x] the epoch of its index
    index_epoch: int


def set_up(k: Block, request: Request) -> None:
    words = len(request.network.domains.words)
    k.zeros(preceding=words, following=words, indexed_in=request.network.n)


@compiled
def forget_nearest(k: Nearest) -> None:
    """Call it before the first look-up, and whenever a domain may have changed."""
    k.index_epoch += 1


@compiled
def nearest_below(k: Nearest, x: int, a: int) -> int:
    rest = k.domain[word_of(k, x, a)] & (bit(a) - 1)
    if rest:
        return 64 * (a >> 6) + last(rest)
    _index(k, x)
    return k.preceding[word_of(k, x, a)]


@compiled
def nearest_above(k: Nearest, x: int, a: int) -> int:
    rest = k.domain[word_of(k, x, a)] & above(a)
    if rest:
        return 64 * (a >> 6) + first(rest)
    _index(k, x)
    return k.following[word_of(k, x, a)]


@compiled
def _index(k: Nearest, x: int) -> None:
    if k.indexed_in[x] == k.index_epoch:
        return
    k.indexed_in[x] = k.index_epoch
    at, width, before, after = k.domain_at[x], width_of(k, x), NO_VALUE, NO_VALUE
    for i in range(width):
        j = width - 1 - i
        k.preceding[at + i], k.following[at + j] = before, after
        before = 64 * i + last(k.domain[at + i]) if k.domain[at + i] else before
        after = 64 * j + first(k.domain[at + j]) if k.domain[at + j] else after
