"""How a network's domains and relations are stored. Networks of one shape share their machine code."""

from enum import IntEnum

import numpy as np

from solver._model.rules import Values, ascending
from solver._network.network import Network


class Shape(IntEnum):
    DIFFERENT = 0  # every relation is ≠, over at most 64 values in all: no tables
    LANES_16 = 1  # a domain is one word, and a table's row is 16, 32 or 64 bits
    LANES_32 = 2
    LANES_64 = 3
    WIDE = 4  # a domain is several words


LANE_BITS = {Shape.LANES_16: 16, Shape.LANES_32: 32, Shape.LANES_64: 64}


def shape_of(network: Network) -> Shape:
    """Of a mixed network, this is the shape of its arcs."""
    if network._is_mixed:
        return Shape.LANES_64
    if _is_colouring(network):
        return Shape.DIFFERENT
    widest = int(network._sizes().max(initial=1))
    return next((shape for shape, bits in LANE_BITS.items() if widest <= bits), Shape.WIDE)


def universe_of(network: Network) -> Values:
    """The values of all its domains."""
    return ascending(np.concatenate([np.zeros(0, np.int64), *network._domains]))


def _is_colouring(network: Network) -> bool:
    if any(len(domain) > 64 for domain in network._domains) or len(universe_of(network)) > 64:
        return False
    ends = network._domain_of[network._pairs]
    uses = set(zip(network._relation_of.tolist(), *ends.T.tolist(), strict=True))
    return all(network._is_different(relation, dx, dy) for relation, dx, dy in uses)
