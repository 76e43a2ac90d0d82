"""Constraints on at most two variables, without their scope, so that many can share one."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver._model.expressions import Expression
from solver._model.record import Record

Values: TypeAlias = NDArray[np.int64]

# In a table, stands for every value. Real values have at most 62 bits.
STAR = -(2**63)


class Table(Record):
    """Pairs, in an array of two columns, that are the only ones allowed or the only ones forbidden."""

    pairs: Values
    supports: bool


class Formula(Record):
    """An expression over "x" and "y", the first and second variable of the scope."""

    expression: Expression


class Ranges(Record):
    """Closed intervals that hold the only values allowed, or the only ones forbidden, for one variable."""

    intervals: tuple[tuple[int, int], ...]
    supports: bool


Rule: TypeAlias = Table | Formula | Ranges

DIFFERENT = Formula(("ne", "x", "y"))


def ascending(values: Values) -> Values:
    """The distinct values. Unless it is asked for more, `np.unique` imports all of `numpy.ma`."""
    return np.unique(values, return_counts=True)[0]
