"""The integers that the bits of a domain stand for."""

import numpy as np

from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import first
from solver._engine.core.domains import NO_VALUE, Domains, contains, last_value, value_after, width_of
from solver._engine.inputs.shapes import Shape


class Values(Domains):
    values: Array[np.int64]  # [first_value[x] + a] ascending
    first_value: Array[np.int64]
    initial_size: Array[np.int64]  # [x]


@compiled
def value_of(k: Values, x: int, a: int) -> int:
    return k.values[k.first_value[x] + a]


@compiled
def bits_below(k: Values, x: int, value: int) -> int:
    """How many of x's initial values are less. Most domains are intervals, and need no search."""
    low, high, least = 0, k.initial_size[x], value_of(k, x, 0)
    if value_of(k, x, high - 1) - least == high - 1:
        return min(max(value - least, 0), high)
    while low < high:
        middle = (low + high) >> 1
        if value_of(k, x, middle) < value:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def bit_of(k: Values, x: int, value: int) -> int:
    """NO_VALUE unless it is in D(x)."""
    a = bits_below(k, x, value)
    return a if a < k.initial_size[x] and value_of(k, x, a) == value and contains(k, x, a) else NO_VALUE


@compiled
def words_of(k: Values, x: int) -> int:
    return width_of(k, x) if k.shape == Shape.WIDE else 1


@compiled
def least_of(k: Values, x: int) -> int:
    return value_of(k, x, value_after(k, x, NO_VALUE) if k.shape == Shape.WIDE else first(k.domain[x]))


@compiled
def greatest_of(k: Values, x: int) -> int:
    return value_of(k, x, last_value(k, x))
