"""The integers that a variable's positions stand for.

A *position* `a` counts a variable's initial values from 0, and is its bit in the domain.
"""

import numpy as np

from solver._compiler.language import Array, Constant, State, compiled
from solver._engine.inputs.domain_layout import RANGE


class Values(State):
    mixed: Constant  # the network is not binary
    values: Array[np.int64]  # [first_value[x] + a] ascending
    first_value: Array[np.int64]  # [x] when mixed, RANGE if its initial values have no gap
    origin: Array[np.int64]  # [x] when mixed, the least of them
    initial_size: Array[np.int64]  # [x]


@compiled
def is_range(k: Values, x: int) -> bool:
    return k.mixed != 0 and k.first_value[x] == RANGE


@compiled
def value_of(k: Values, x: int, a: int) -> int:
    return k.origin[x] + a if is_range(k, x) else k.values[k.first_value[x] + a]


@compiled
def position_of(k: Values, x: int, value: int) -> int:
    """Of the first initial value that is not less, for a value within their bounds."""
    if is_range(k, x):
        return value - k.origin[x]
    low, high = 0, k.initial_size[x] - 1
    while low < high:
        middle = (low + high) >> 1
        if k.values[k.first_value[x] + middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
