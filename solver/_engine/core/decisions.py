"""What a decision says of its variable x and a position a.

A binary network only ever has x = a. In a mixed one, a variable with many values or without bits is *split*.
"""

import numpy as np

from solver._compiler.language import Array, compiled
from solver._engine.core.bounds import Bounds, at_least, at_most
from solver._engine.core.domains import contains, has_bits, size_of
from solver._engine.core.pruning import remove
from solver._engine.core.values import value_of
from solver._engine.inputs.domain_layout import FEW_VALUES

EQUAL, AT_MOST, AT_LEAST = 0, 1, 2


class Decisions(Bounds):
    depth: int  # of the latest decision, from 0; -1 at the root
    chosen: Array[np.int32]  # [depth] the variable
    tried: Array[np.int64]  # [depth] its latest position
    relation: Array[np.uint8]  # [depth] when mixed


@compiled
def relation_at(k: Decisions, depth: int) -> int:
    return k.relation[depth] if k.mixed else EQUAL


@compiled
def is_split(k: Decisions, x: int) -> bool:
    return k.mixed != 0 and (k.size[x] > FEW_VALUES or not has_bits(k, x))


@compiled
def is_possible(k: Decisions, x: int, relation: int, a: int) -> bool:
    if relation == EQUAL:
        return contains(k, x, a)
    return k.low[x] <= value_of(k, x, a) if relation == AT_MOST else k.high[x] >= value_of(k, x, a)


@compiled
def is_certain(k: Decisions, x: int, relation: int, a: int) -> bool:
    if relation == EQUAL:
        return size_of(k, x) == 1 and contains(k, x, a)
    return k.high[x] <= value_of(k, x, a) if relation == AT_MOST else k.low[x] >= value_of(k, x, a)


@compiled
def refute(k: Decisions, x: int, relation: int, a: int) -> bool:
    """Of a decision that is possible. Returns False, and changes nothing, if it is certain."""
    if relation == EQUAL:
        return remove(k, x, a)
    if is_certain(k, x, relation, a):
        return False
    if relation == AT_MOST:
        at_least(k, x, value_of(k, x, a) + 1)
    else:
        at_most(k, x, value_of(k, x, a) - 1)
    return True
