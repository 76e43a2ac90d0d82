"""A network's domains as arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compiler.block import shared
from solver._engine.inputs.shapes import Shape, universe_of
from solver._model.rules import Values
from solver._network.network import Network

Ints = NDArray[np.int64]
RANGE = -1  # in place of a variable's first value
FEW_VALUES = 256  # up to so many, a variable always has bits, and is not split


class DomainLayout(NamedTuple):
    sizes: Ints
    words: Ints  # all domains, full
    low: Ints
    high: Ints
    fields: dict[str, Any]  # those of the block that no run changes


def starts(lengths: NDArray[Any]) -> Ints:
    """Where each of some runs begins when they are laid end to end, and then their total."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def full_words(counts: NDArray[Any]) -> Ints:
    """For each count, as many words as it needs, with that many low bits set."""
    words_at = starts((counts + 63) // 64)
    words = np.full(words_at[-1], -1, np.int64)
    partial = counts % 64 != 0
    words[words_at[1:][partial] - 1] = ~(np.int64(-1) << (counts[partial] % 64).astype(np.int64))
    return words


def of_binary(network: Network, shape: Shape) -> DomainLayout:
    sizes, none = network._sizes(), np.zeros(0, np.int64)
    if shape == Shape.DIFFERENT:
        values, first_value = universe_of(network), np.zeros(len(sizes), np.int64)
        masks = [sum(1 << a for a in values.searchsorted(domain).tolist()) for domain in network._domains]
        words = np.array(masks, np.uint64).view(np.int64)[network._domain_of]
    else:
        values, words = np.concatenate([none, *network._domains]), full_words(sizes)
        first_value = starts(np.array([len(domain) for domain in network._domains]))[network._domain_of]
    fields = {"values": values, "first_value": first_value, "initial_size": sizes}
    return DomainLayout(sizes, shared(words), none, none, fields | {"domain_at": starts((sizes + 63) // 64)})


def of_mixed(network: Network, with_holes: NDArray[np.bool_]) -> DomainLayout:
    """`with_holes` are the variables whose constraints need bits. A domain of one word is word x, as arcs expect."""
    sizes, kind = network._sizes(), network._domain_of
    low, high = (np.array([domain[end] for domain in network._domains], np.int64)[kind] for end in (0, -1))
    listed: list[Values] = [
        np.asarray(one if one[-1] - one[0] >= len(one) else (), np.int64) for one in network._domains
    ]
    first_value = np.where(high - low >= sizes, starts(np.array(list(map(len, listed))))[kind], RANGE)
    width = np.where((sizes <= FEW_VALUES) | with_holes | (first_value != RANGE), (sizes - 1) // 64 + 1, 0)
    words = np.zeros(len(sizes), np.int64)
    words[width == 1] = full_words(sizes[width == 1])
    domain_at = np.where(width > 1, len(sizes) + starts(width * (width > 1))[:-1], np.arange(len(sizes)))
    fields = {"values": np.concatenate(listed), "first_value": first_value, "initial_size": sizes, "origin": low}
    words = shared(np.append(words, full_words(sizes[width > 1])))
    return DomainLayout(sizes, words, low, high, fields | {"domain_at": domain_at, "width": width})
