"""Constraints as an instance gives them, before they are tabulated and merged."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver._expressions import Expression

Values: TypeAlias = NDArray[np.int64]

# In a table, stands for every value. Real values have at most 62 bits.
STAR = -(2**63)


@dataclass(frozen=True, eq=False)
class Table:
    """Pairs, in an array of two columns, that are the only ones allowed or the only ones forbidden."""

    pairs: Values
    supports: bool


@dataclass(frozen=True, eq=False)
class Formula:
    """An expression over "x" and "y", the first and second variable of the scope."""

    expression: Expression


@dataclass(frozen=True, eq=False)
class Ranges:
    """Closed intervals that hold the only values allowed, or the only ones forbidden, for one variable."""

    intervals: tuple[tuple[int, int], ...]
    supports: bool


Rule: TypeAlias = Table | Formula | Ranges

DIFFERENT = Formula(("ne", "x", "y"))
