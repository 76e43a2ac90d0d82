"""Constraints that compare terms: allEqual, allDifferent on lists, minimum and maximum."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from math import comb, prod

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.logic import among, any_of, require_any, union
from solver._model import limits
from solver._model.constraints import (
    AllDifferent,
    AllEqual,
    Condition,
    DifferentLists,
    Element,
    Extension,
    Extremum,
    Sum,
    Terms,
)
from solver._model.expressions import Expression

_MOST_TERMS_PAIRED = 8
_MOST_TUPLES_NUMBERED = 4096


def all_equal(flat: Flattener, c: AllEqual) -> None:
    if not c.excepted:
        for x, y in pairwise(c.terms):
            flat.require(("eq", x, y))
    elif len(c.terms) <= _MOST_TERMS_PAIRED:
        for x, y in combinations(c.terms, 2):
            flat.require(("or", ("eq", x, y), among(x, c.excepted), among(y, c.excepted)))
    else:
        none = c.excepted[0]  # the common value when every term is excepted
        common = flat.fresh(np.array(sorted({none, *set(union(flat, c.terms)).difference(c.excepted)}), np.int64))
        for x in c.terms:
            flat.require(("or", ("eq", x, common), among(x, c.excepted)))
        require_any(flat, [("eq", common, none)], [among(x, c.excepted) for x in c.terms])


def different_lists(flat: Flattener, c: DifferentLists) -> None:
    by_length = defaultdict(list)
    for terms in c.lists:
        by_length[len(terms)].append(terms)
    for length, lists in by_length.items():
        excepted = [tuple(row) for row in c.excepted if len(row) == length]
        columns = [union(flat, column) for column in zip(*lists, strict=True)]
        if length == 1:
            flat.post(AllDifferent([terms[0] for terms in lists], [row[0] for row in excepted]))
        elif len(lists) > 2 and length and 0 < prod(map(len, columns)) <= _MOST_TUPLES_NUMBERED:
            _different_numbers(flat, lists, columns, excepted)
        else:
            _different_pairs(flat, lists, excepted)


def _different_numbers(
    flat: Flattener, lists: Sequence[Terms], columns: list[list[int]], excepted: list[tuple[int, ...]]
) -> None:
    """Number the possible tuples, and let the lists' numbers differ."""
    number_of = {row: number for number, row in enumerate(product(*columns))}
    rows = np.array([(*row, number) for row, number in number_of.items()], np.int64)
    numbers = [flat.fresh(np.arange(len(rows))) for _ in lists]
    for terms, number in zip(lists, numbers, strict=True):
        flat.post(Extension([*terms, number], rows, supports=True))
    flat.post(AllDifferent(numbers, [number_of[row] for row in excepted if row in number_of]))


def _different_pairs(flat: Flattener, lists: Sequence[Terms], excepted: list[tuple[int, ...]]) -> None:
    def differences(xs: Terms, ys: Terms) -> list[Expression]:
        return [("ne", x, y) for x, y in zip(xs, ys, strict=True)]

    limits.BINARIES.check(comb(len(lists), 2) * len(lists[0]))
    for i, xs in enumerate(lists[:-1]):
        unlike_excepted = [any_of(flat, differences(xs, row)) for row in excepted]
        for ys in lists[i + 1 :]:
            require_any(flat, differences(xs, ys), unlike_excepted)


def extremum(flat: Flattener, c: Extremum) -> None:
    terms, operator, operand = list(dict.fromkeys(c.terms)), c.condition.operator, c.condition.operand
    if not terms:
        flat.require(0)
    elif operator in (("lt", "le") if c.is_maximum else ("gt", "ge")):
        for term in terms:
            flat.satisfy(term, c.condition)
    elif operator in ("lt", "le", "gt", "ge"):
        assert not isinstance(operand, range | frozenset)
        require_any(flat, [(operator, term, operand) for term in terms])
    elif len(terms) <= 2:
        flat.satisfy(("max" if c.is_maximum else "min", *terms), c.condition)
    elif operator == "eq":
        assert not isinstance(operand, range | frozenset)
        _equal_extremum(flat, terms, operand, is_maximum=c.is_maximum)
    else:
        result = flat.fresh(np.array(union(flat, terms), np.int64))
        _equal_extremum(flat, terms, result, is_maximum=c.is_maximum)
        flat.satisfy(result, c.condition)


def _equal_extremum(flat: Flattener, terms: Terms, result: Expression, *, is_maximum: bool) -> None:
    """The result is the term at some place. No term goes beyond it, and those before that place fall short of it."""
    if isinstance(result, int):
        for term in terms:
            flat.require(("le" if is_maximum else "ge", term, result))
        require_any(flat, [("eq", term, result) for term in terms])
        return
    place, sign = flat.fresh(np.arange(len(terms))), 1 if is_maximum else -1
    flat.post(Element(terms, [place], [0], [len(terms)], Condition("eq", result)))
    for i, term in enumerate(terms):
        flat.post(Sum([result, term, ("gt", place, i)], [sign, -sign, -1], Condition("ge", 0)))
