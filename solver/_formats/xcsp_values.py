"""Lists of values, such as ``1 3 5..9``, which both versions of XCSP write alike."""

import re

import numpy as np

from solver._errors import InputError, UnsupportedError
from solver._model.domain import Domain
from solver._model.expressions import integer
from solver._model.rules import STAR, Values

_NOT_A_SHORT_NUMBER = re.compile(r"[^\s0-9+-]|[0-9]{19}")


def intervals(text: str) -> list[tuple[int, int]]:
    if "infinity" in text:
        raise UnsupportedError("an infinite domain is not supported")
    found = []
    for token in text.split():
        low, dots, high = token.partition("..")
        found.append((integer(low), integer(high if dots else low)))
        if found[-1][0] > found[-1][1]:
            raise InputError(f"the range {token} runs backwards")
    return found


def domain(text: str) -> Domain:
    return Domain(intervals(text))


def integers(text: str) -> Values:
    """Integers between white space, read in bulk where they are plain."""
    if not _NOT_A_SHORT_NUMBER.search(text):
        try:
            return np.array(text.split(), np.int64)
        except ValueError:
            pass
    return np.array([integer(token) for token in text.split()], np.int64)


def as_pairs(rows: Values, scope: list[int]) -> Values:
    """Tuples over a scope that may repeat its one or two variables, as pairs over the first and the other."""
    if len(scope) == 2 and scope[0] != scope[1]:
        return rows
    merged, agree = [], np.ones(len(rows), np.bool_)
    for x in dict.fromkeys(scope):
        columns = rows[:, [place for place, other in enumerate(scope) if other == x]]
        merged.append(columns.max(axis=1))  # a star is lower than every value
        agree &= ((columns == merged[-1][:, None]) | (columns == STAR)).all(axis=1)
    return np.column_stack([merged[0], merged[-1]])[agree]
