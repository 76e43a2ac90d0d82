"""Constraints beyond the binary ones, as their source states them. The checker evaluates these, and `_lowering/` turns
them into what the search takes. Their meaning is XCSP3-core's.

A *term* is an integer, a variable's name, or an expression over those. Symbols have been replaced by their numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from solver._model.expressions import Expression
from solver._model.record import Record
from solver._model.rules import Values

Terms = Sequence[Expression]


@dataclass(frozen=True)
class Condition:
    """lt, le, ge, gt, eq or ne with a term; or in or notin with integers."""

    operator: str
    operand: "Expression | range | frozenset[int]"


class Constraint(Record):
    pass


class Intension(Constraint):
    expression: Expression


class Extension(Constraint):
    terms: Terms
    tuples: Values  # a row for each, with STAR for any value. A group's constraints share one array.
    supports: bool


class AllDifferent(Constraint):
    terms: Terms
    excepted: Sequence[int] = ()


class DifferentLists(Constraint):
    lists: Sequence[Terms]
    excepted: Sequence[Sequence[int]] = ()  # tuples that may repeat


class AllEqual(Constraint):
    terms: Terms
    excepted: Sequence[int] = ()


class Sum(Constraint):
    terms: Terms
    coefficients: Terms
    condition: Condition


class Count(Constraint):
    """How many of the terms equal one of the values."""

    terms: Terms
    values: Terms
    condition: Condition


class NValues(Constraint):
    terms: Terms
    condition: Condition
    excepted: Sequence[int] = ()


class Cardinality(Constraint):
    terms: Terms
    values: Terms
    occurs: Sequence["Expression | range"]
    closed: bool = False


class Extremum(Constraint):
    terms: Terms
    is_maximum: bool
    condition: Condition


class Element(Constraint):
    """The entry at the index meets the condition. With two indices, `terms` are the rows of a matrix, end to end."""

    terms: Terms
    indices: Terms  # one or two; each must be in range
    starts: Sequence[int]  # the first value of each index
    lengths: Sequence[int]
    condition: Condition


class Lex(Constraint):
    """Each list against the next, by lt, le, ge or gt."""

    lists: Sequence[Terms]
    operator: str


class Channel(Constraint):
    """first[i] = j implies second[j] = i, and the reverse if they are equally long. One list alone is given as both."""

    first: Terms
    second: Terms
    starts: tuple[int, int] = (0, 0)  # the index of each list's first term


class ChannelValue(Constraint):
    """terms[i] = 1 exactly for i = value, which must be in range."""

    terms: Terms
    value: Expression
    start: int = 0


class Clause(Constraint):
    true: Terms  # one of these is not 0,
    false: Terms  # or one of these is


class Regular(Constraint):
    """Also an MDD. The automaton need not be deterministic."""

    terms: Terms
    transitions: Sequence[tuple[str, int, str]]
    start: str
    finals: frozenset[str]


class NoOverlap(Constraint):
    origins: Sequence[Terms]  # for each box, a term for each dimension
    lengths: Sequence[Terms]
    zero_ignored: bool = True


class Precedence(Constraint):
    """Each of the values first occurs before the next does."""

    terms: Terms
    values: Sequence[int]
    covered: bool = False


class Cumulative(Constraint):
    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition  # on the load at every time


class Circuit(Constraint):
    """terms[i] = i leaves i out; the others form one circuit, of two or more."""

    terms: Terms
    start: int = 0
    size: "Expression | None" = None
