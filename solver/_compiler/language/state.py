"""How state is declared.

A technique lists its fields in a subclass of `State`, whose bases are the state that it may use. All such fields share
one block, which Python fills in and compiled code works on: `k.target[arc]`, `k.nodes += 1`. A field that nobody sets
is 0. No two fields may be written through overlapping memory, because the compiler is told that they never are.
"""

from enum import IntEnum
from typing import Generic, TypeVar

import numpy as np

_Stored = TypeVar("_Stored", bound=np.generic)


class Array(Generic[_Stored]):
    """An array as compiled code sees it: no length, no bounds test, and every integer widened to 64 bits."""

    def __getitem__(self, index: int) -> int:
        raise NotImplementedError

    def __setitem__(self, index: int, value: int) -> None:
        raise NotImplementedError


class Shape(IntEnum):
    """How domains and relations are stored."""

    DIFFERENT = 0  # every relation is ≠, over at most 64 values in all: no tables
    LANES_16 = 1  # a domain is one word, and a table's row is 16, 32 or 64 bits
    LANES_32 = 2
    LANES_64 = 3
    WIDE = 4  # a domain is several words


class Vectors(IntEnum):
    NONE = 0
    SHORT = 1  # 128 bits: SSE2, NEON
    LONG = 2  # AVX2
    MASKED = 3  # AVX-512, whose comparisons give bits directly


class Constants:
    """Fixed in each variant, so that a test on them costs nothing."""

    shape: int
    vectors: int
    general: int  # the variant has techniques beyond the paper's


STATES: list[type] = []


class State(Constants):
    stop: int  # set by another thread
    in_use: int  # a bit for each technique that a switched variant is to call

    def __init_subclass__(cls) -> None:
        STATES.append(cls)
