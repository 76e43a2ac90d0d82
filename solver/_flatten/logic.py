"""Decompositions into *tests*, which are terms worth 0 or 1, for the forms that their propagators do not take."""

from collections.abc import Iterable

from solver._flatten.flattener import Flattener
from solver._model import limits
from solver._model.constraints import ChannelValue, Clause, Count, Cumulative, Sum
from solver._model.expressions import Expression


def among(term: Expression, values: Iterable[Expression]) -> Expression:
    return ("in", term, ("set", *dict.fromkeys(values)))


def clause(flat: Flattener, c: Clause) -> None:
    flat.require(("or", 0, *c.true, *(("not", term) for term in c.false)))


def channel_value(flat: Flattener, c: ChannelValue) -> None:
    flat.decomposed.add(c.tag)
    flat.restrict(value := flat.variable(c.value), range(c.start, c.start + len(c.terms)))
    for i, term in enumerate(c.terms, c.start):
        flat.literal(("eq", value, i), flat.literal(("eq", term, 1)))


def count_by_tests(flat: Flattener, c: Count) -> None:
    flat.decomposed.add(c.tag)
    flat.post(Sum([among(term, c.values) for term in c.terms], [1] * len(c.terms), c.condition))


def load_at_each_change(flat: Flattener, c: Cumulative) -> None:
    """The load changes only where a task starts or ends, and at some time it is 0."""
    flat.decomposed.add(c.tag)
    limits.VARIABLES.check(len(c.origins) ** 2)
    flat.satisfy(0, c.condition)
    ends: list[Expression] = [("add", origin, length) for origin, length in zip(c.origins, c.lengths, strict=True)]
    for time in dict.fromkeys([*c.origins, *ends]):
        running: list[Expression] = [
            ("and", ("le", start, time), ("gt", end, time)) for start, end in zip(c.origins, ends, strict=True)
        ]
        flat.post(Sum(running, c.heights, c.condition))
