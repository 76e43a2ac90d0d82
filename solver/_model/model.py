"""What a reader, a generator or `NetworkBuilder` gives. Nothing in it is enumerated or decomposed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

from solver._errors import InputError
from solver._model.binaries import Indices
from solver._model.constraints import Constraint, Terms
from solver._model.domain import Domain
from solver._model.record import Record
from solver._model.rules import Rule

OBJECTIVES = ("expression", "sum", "product", "minimum", "maximum", "nValues", "lex")


class Objective(Record):
    """Each term is multiplied by its coefficient, and `kind` says how they are then put together."""

    is_maximised: bool
    kind: str  # one of `OBJECTIVES`; an expression is a single term
    terms: Terms
    coefficients: Terms

    def weighted(self) -> Terms:
        pairs = zip(self.coefficients, self.terms, strict=True)
        return [term if coefficient == 1 else ("mul", coefficient, term) for coefficient, term in pairs]


class Model(Record):
    names: tuple[str, ...]
    domains: Sequence[Domain]  # by variable
    # Tables and expressions on at most two variables are most of many files, so they are rows of (x, y, rule).
    binaries: Indices
    rules: Sequence[Rule]
    constraints: Sequence[Constraint] = ()  # all others
    objective: Objective | None = None
    symbols: Sequence[str] = ()  # a symbolic value is its position here
    symbolic: frozenset[int] = frozenset()  # the variables that take symbols
    unused: frozenset[int] = frozenset()  # variables that are no part of the problem, and do not multiply a count
    arrays: Mapping[str, Sequence[int]] = {}  # the shape of each, as declared
    lines: Mapping[Domain | Constraint | Objective, int] = {}  # where its file has them

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: x for x, name in enumerate(self.names)}

    def domain_of(self, name: str) -> Domain:
        return self.domains[self.numbers[name]]

    def symbols_of(self, x: int) -> dict[str, int]:
        """The number of each symbol that x can take. Empty if it takes integers."""
        return {self.symbols[a]: a for a in self.domains[x]} if x in self.symbolic else {}

    @contextmanager
    def locating(self, part: Domain | Constraint | Objective) -> Iterator[None]:
        """Give a refusal the line of the part that caused it."""
        try:
            yield
        except InputError as error:
            error.line = self.lines.get(part)
            raise
