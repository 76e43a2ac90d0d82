"""How state is declared.

A technique lists its fields in a subclass of `State`, whose bases are the state that it may use. All such fields share
one block, which Python fills in and compiled code works on: `k.target[arc]`, `k.nodes += 1`. A field that nobody sets
is 0. No two fields may be written through overlapping memory, because the compiler is told that they never are.
"""

from enum import IntEnum
from typing import Annotated, Generic, TypeVar

import numpy as np

_Stored = TypeVar("_Stored", bound=np.generic)
Constant = Annotated[int, "constant"]  # a field that a variant fixes, so that a test on it costs nothing


class Array(Generic[_Stored]):
    """As compiled code sees it: integers are widened to 64 bits, and only the checked variant knows its length."""

    def __getitem__(self, index: int) -> int:
        raise NotImplementedError

    def __setitem__(self, index: int, value: int) -> None:
        raise NotImplementedError


class FloatArray(Generic[_Stored]):
    def __getitem__(self, index: int) -> float:
        raise NotImplementedError

    def __setitem__(self, index: int, value: float) -> None:
        raise NotImplementedError


class Vectors(IntEnum):
    NONE = 0
    SHORT = 1  # 128 bits: SSE2, NEON
    LONG = 2  # AVX2
    MASKED = 3  # AVX-512, whose comparisons give bits directly


STATES: list[type] = []


class State:
    vectors: Constant
    stop: int  # set by another thread
    in_use: int  # a bit for each technique that is to be called, where a variant switches them

    def __init_subclass__(cls) -> None:
        STATES.append(cls)
