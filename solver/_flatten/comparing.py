"""Decompositions of the constraints that compare terms: allEqual, and allDifferent on lists."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from math import comb, prod

import numpy as np

from solver._flatten.flattener import Flattener
from solver._model import limits
from solver._model.constraints import AllDifferent, AllEqual, Condition, DifferentLists, Extension, NValues, Terms
from solver._model.expressions import Expression

_MOST_TUPLES_NUMBERED = 4096


def all_equal(flat: Flattener, c: AllEqual) -> None:
    if c.excepted:
        flat.post(NValues(c.terms, Condition("le", 1), c.excepted))
        return
    flat.decomposed.add(c.tag)
    for x, y in pairwise(c.terms):
        flat.require(("eq", x, y))


def different_lists(flat: Flattener, c: DifferentLists) -> None:
    flat.decomposed.add(c.tag)
    by_length = defaultdict(list)
    for terms in c.lists:
        by_length[len(terms)].append(terms)
    for length, lists in by_length.items():
        excepted = [tuple(row) for row in c.excepted if len(row) == length]
        columns = [flat.union(column) for column in zip(*lists, strict=True)]
        if length == 1:
            flat.post(AllDifferent([terms[0] for terms in lists], [row[0] for row in excepted]))
        elif len(lists) > 2 and length and prod(column.size for column in columns) <= _MOST_TUPLES_NUMBERED:
            _different_numbers(flat, lists, list(product(*columns)), excepted)
        else:
            _different_pairs(flat, lists, excepted)


def _different_numbers(
    flat: Flattener, lists: Sequence[Terms], possible: list[tuple[int, ...]], excepted: list[tuple[int, ...]]
) -> None:
    """Number the possible tuples, and let the lists' numbers differ."""
    number_of = {row: number for number, row in enumerate(possible)}
    rows = np.array([(*row, number) for row, number in number_of.items()], np.int64)
    numbers = [flat.fresh(range(len(rows))) for _ in lists]
    for terms, number in zip(lists, numbers, strict=True):
        flat.post(Extension([*terms, number], rows, supports=True))
    flat.post(AllDifferent(numbers, [number_of[row] for row in excepted if row in number_of]))


def _different_pairs(flat: Flattener, lists: Sequence[Terms], excepted: list[tuple[int, ...]]) -> None:
    def differ(xs: Terms, ys: Terms) -> Expression:
        return ("or", 0, *(("ne", x, y) for x, y in zip(xs, ys, strict=True)))

    limits.BINARIES.check(comb(len(lists), 2) * len(lists[0]))
    for xs, ys in combinations(lists, 2):
        flat.require(("or", differ(xs, ys), *(("not", differ(xs, row)) for row in excepted)))
