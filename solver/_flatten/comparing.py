"""Decompositions of the constraints that compare terms: allEqual, and allDifferent on lists."""

from collections.abc import Sequence
from itertools import pairwise, product
from math import prod

import numpy as np

from solver._flatten.flattener import Flattener
from solver._model.constraints import AllDifferent, AllEqual, Condition, Extension, NValues, Terms

_MOST_TUPLES_NUMBERED = 4096


def all_equal(flat: Flattener, c: AllEqual) -> None:
    if c.excepted:
        flat.post(NValues(c.terms, Condition("le", 1), c.excepted))
        return
    flat.decomposed.add(c.tag)
    for x, y in pairwise(c.terms):
        flat.require(("eq", x, y))


def post_as_numbers(flat: Flattener, lists: Sequence[Terms], excepted: list[tuple[int, ...]]) -> bool:
    """Where the possible tuples are few, let the lists' numbers among them differ, which prunes more."""
    columns = [flat.union(column) for column in zip(*lists, strict=True)]
    if len(lists) < 3 or prod(column.size for column in columns) > _MOST_TUPLES_NUMBERED:
        return False
    flat.decomposed.add("allDifferent")
    number_of = {row: number for number, row in enumerate(product(*columns))}
    rows = np.array([(*row, number) for row, number in number_of.items()], np.int64)
    numbers = [flat.fresh(range(len(rows))) for _ in lists]
    for terms, number in zip(lists, numbers, strict=True):
        flat.post(Extension([*terms, number], rows, supports=True))
    flat.post(AllDifferent(numbers, [number_of[row] for row in excepted if row in number_of]))
    return True
