"""Operations on a run of an array's elements at once. `lanes` must be a literal."""

from typing import Any

import numpy as np

from solver._compiler.language.state import Array


class Lanes:
    """A set of lanes, kept in up to four 256-bit registers. A lane is in it while it is not 0."""


def all_lanes() -> Lanes:
    raise NotImplementedError


def still_meeting(lanes: Lanes, array: Array[Any], start: int, word: int, pieces: int, registers: int) -> Lanes:
    """Those of the lanes that share a bit with the word.

    The array has `pieces` runs of so many registers. The first meets the word's low bits, and each other the next.
    """
    raise NotImplementedError


def lanes_left(lanes: Lanes, bits: int, registers: int) -> int:
    """The same set as a word. A lane has so many bits."""
    raise NotImplementedError


def lanes_meeting(array: Array[Any], start: int, lanes: int, word: int) -> int:
    """The set of lanes that share a bit with the word."""
    raise NotImplementedError


def lanes_at_least(array: Array[Any], start: int, lanes: int, word: int) -> int:
    raise NotImplementedError


def lanes_not_below(array: Array[np.int8], start: int, other: Array[np.int8], other_start: int) -> int:
    """The set of the 64 lanes in which the first array has at least what the other has."""
    raise NotImplementedError


def largest(array: Array[np.int32], start: int, length: int) -> int:
    """The length is a positive multiple of 32."""
    raise NotImplementedError
