"""Operations on a run of an array's elements at once. `lanes` must be a literal."""

from typing import Any

import numpy as np

from solver._engine.language.state import Array


def lanes_meeting(array: Array[Any], start: int, lanes: int, word: int) -> int:
    """The set of lanes that share a bit with the word."""
    raise NotImplementedError


def lanes_at_least(array: Array[Any], start: int, lanes: int, word: int) -> int:
    raise NotImplementedError


def largest(array: Array[np.int32], start: int, length: int) -> int:
    """The length is a positive multiple of 32."""
    raise NotImplementedError
