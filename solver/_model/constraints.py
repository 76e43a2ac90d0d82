"""Constraints as their source states them, with XCSP3-core's meaning. Tables and expressions on at most two variables
are in `rules.py`.

A *term* is an integer, a variable's name, or an expression over those. Symbols have been replaced by their numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.record import Record
from solver._model.rules import Values

Terms = Sequence[Expression]

_TAGS = {"DifferentLists": "allDifferent", "ChannelValue": "channel", "BinLoads": "binPacking"}


@dataclass(frozen=True)
class Condition:
    """lt, le, ge, gt, eq or ne with a term; or in or notin with integers."""

    operator: str
    operand: "Expression | range | frozenset[int]"

    def on(self, term: Expression) -> Expression:
        """The expression which says that the term meets it."""
        operand = self.operand
        if isinstance(operand, range) and operand.step == 1:
            inside = ("and", ("ge", term, operand.start), ("lt", term, operand.stop))
            return inside if self.operator == "in" else ("not", inside)
        return self.operator, term, ("set", *sorted(operand)) if isinstance(operand, range | frozenset) else operand


class Constraint(Record):
    @property
    def tag(self) -> str:
        """Its name in XCSP3."""
        name = type(self).__name__
        return _TAGS.get(name, name[0].lower() + name[1:])


class Intension(Constraint):
    expression: Expression


class Extension(Constraint):
    terms: Terms
    tuples: Values  # a row for each, with STAR for any value. A group's constraints share one array.
    supports: bool


class AllDifferent(Constraint):
    terms: Terms
    excepted: Terms = ()

    def pairs(self) -> Iterator[Expression]:
        for one, other in combinations(self.terms, 2):
            differ = ("ne", one, other)
            yield ("or", differ, ("in", one, ("set", *self.excepted))) if self.excepted else differ


class DifferentLists(Constraint):
    lists: Sequence[Terms]
    excepted: Sequence[Sequence[int]] = ()  # tuples that may repeat


class AllEqual(Constraint):
    terms: Terms
    excepted: Sequence[int] = ()


class Ordered(Constraint):
    """Each term plus its length against the next term, by lt, le, ge or gt."""

    terms: Terms
    lengths: Terms  # one fewer
    operator: str

    def steps(self) -> Iterator[Expression]:
        for (one, other), length in zip(pairwise(self.terms), self.lengths, strict=True):
            yield self.operator, ("add", one, length), other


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

    @property
    def tag(self) -> str:
        return "maximum" if self.is_maximum else "minimum"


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

    def disjoint(self, i: int, j: int) -> Expression:
        """What it says of two of the boxes."""
        cases: list[Expression] = []
        for one, other in ((i, j), (j, i)):
            for origin, length, start in zip(self.origins[one], self.lengths[one], self.origins[other], strict=True):
                cases += [("le", ("add", origin, length), start), *[("eq", length, 0)] * self.zero_ignored]
        return "or", *cases


class Precedence(Constraint):
    """Each of the values first occurs before the next does."""

    terms: Terms
    values: Sequence[int] | Domain  # a domain's are in ascending order
    covered: bool = False


class Cumulative(Constraint):
    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition  # on the load at every time


class BinPacking(Constraint):
    """Each term is the bin of an item. In each bin that is used, the sizes together meet the condition."""

    terms: Terms
    sizes: Sequence[int]
    condition: Condition

    @property
    def is_a_limit(self) -> bool:
        """If so, it makes no difference whether empty bins count."""
        return self.condition.operator in ("lt", "le") and min(self.sizes, default=-1) >= 0

    def by_item(self) -> Iterator[Sum]:
        """What it says of each item's bin."""
        for chosen in self.terms:
            yield Sum([("eq", item, chosen) for item in self.terms], self.sizes, self.condition)


class BinLoads(Constraint):
    """Bins are numbered from 0, and the sizes in bin b together are le or eq values[b]."""

    terms: Terms
    sizes: Sequence[int]
    operator: str
    values: Terms


class Circuit(Constraint):
    """terms[i] = i leaves i out; the others form one circuit, of two or more."""

    terms: Terms
    start: int = 0
    size: "Expression | None" = None
