"""The network under construction, with the few operations that every flattening is written in."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver._flatten import effort
from solver._flatten.terms import Scope, as_domain
from solver._model import limits
from solver._model.binaries import NOBODY, Binaries
from solver._model.constraints import Condition, Constraint, Intension, Sum
from solver._model.domain import Domain
from solver._model.expressions import LOGICAL, Expression
from solver._model.rules import Values
from solver._network.flat_globals import Flat, FlatGlobal, FlatTable
from solver._network.network import Listed, as_array

MOST_LISTED = 2**14  # a wider domain with few gaps stays a range, and a propagator keeps it out of those
_COMMUTATIVE = ("add", "mul", "min", "max", "dist")


class Literal(NamedTuple):
    """It holds if a 0/1 variable has the value `truth`."""

    name: str
    truth: int = 1

    def negated(self) -> "Literal":
        return Literal(self.name, 1 - self.truth)

    def term(self) -> Expression:
        return self.name if self.truth else ("sub", 1, self.name)


class Steps(NamedTuple):
    """The flattenings that are written in terms of a `Flattener`, and that it calls in turn."""

    post: Callable[["Flattener", Constraint], None]
    define: Callable[["Flattener", str, Expression, bool], None]
    literal: Callable[["Flattener", Expression, Literal | None], Literal]


class Flattener(Scope):
    def __init__(self, numbers: dict[str, int], domains: Sequence[Domain], steps: Steps) -> None:
        super().__init__()
        self.binaries = Binaries()
        self.flat_globals: list[FlatGlobal] = []
        self.decomposed: set[str] = set()
        self.cache: dict[object, Any] = {}  # what the constraints of a group share; a key starts with its kind
        self._steps = steps
        self._variables: dict[Expression, str] = {}
        self._copies: dict[tuple[str, int], str] = {}
        self._tables: set[int] = set()
        self._scope_count = self._cell_count = 0
        self.numbers, self._named = dict(numbers), len(numbers)
        hulls = {
            one: self.shared(range(one.lows[0], one.highs[-1] + 1) if one.size else range(1)) for one in set(domains)
        }
        self.domains = [hulls[domain] for domain in domains]
        for name, domain in zip(numbers, domains, strict=True):
            if len(domain.lows) != 1:
                self.confine(name, domain)

    def post(self, constraint: Constraint) -> None:
        effort.spend(effort.CONSTRAINT)
        self._steps.post(self, constraint)

    def require(self, expression: Expression) -> None:
        self.post(Intension(expression))

    def fail(self) -> None:
        self.binaries.post(self.binaries.formula(0), NOBODY, NOBODY)

    def satisfy(self, term: Expression, condition: Condition) -> None:
        if condition.operator in ("in", "notin"):
            self.post(Sum([term], [1], condition))
        else:
            self.require(condition.on(term))

    def meeting(self, condition: Condition, values: Listed) -> Expression:
        """A term for a constraint's result, which has one of the values and must meet the condition."""
        if condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
            return condition.operand
        self.satisfy(result := self.fresh(values), condition)
        return result

    def fresh(self, values: Listed) -> str:
        """A new variable, which the caller's constraints must make a function of the others."""
        effort.spend(effort.TERM)
        limits.VARIABLES.check(len(self.domains) + 1)
        name = f"aux#{len(self.domains)}"
        while name in self.numbers:
            name += "#"
        if not len(values):
            self.fail()
        self.numbers[name] = len(self.domains)
        self.domains.append(self.shared(values if len(values) else range(1)))
        return name

    def variable(self, term: Expression, *, may_tabulate: bool = True) -> str:
        """A variable that equals the term. Assignments under which the term divides by zero become forbidden."""
        if isinstance(term, str):
            return term
        if isinstance(term, tuple) and term[0] in _COMMUTATIVE:
            term = (term[0], *sorted(term[1:], key=repr))
        if term not in self._variables:
            if isinstance(term, tuple) and term[0] in LOGICAL and (literal := self.literal(term)).truth:
                return literal.name
            self._variables[term] = name = self.fresh(self.values(term))
            if isinstance(term, tuple):
                self._steps.define(self, name, term, may_tabulate)
        return self._variables[term]

    def literal(self, term: Expression, given: Literal | None = None) -> Literal:
        """One that holds exactly if the term is not 0. If one is given, that is made to."""
        return self._steps.literal(self, term, given)

    def constant(self, holds: bool) -> Literal:
        return Literal(self.variable(1), int(holds))

    def restrict(self, name: str, values: Listed) -> None:
        """Leave a variable only those of its values."""
        x = self.number(name)
        before = self.domains[x]
        if isinstance(before, range) and isinstance(values, range):
            after: Listed = range(max(before.start, values.start), min(before.stop, values.stop))
        elif isinstance(before, range) or isinstance(values, range):
            ends, listed = (before, as_array(values)) if isinstance(before, range) else (values, before)
            after = listed[listed.searchsorted(ends[0]) : listed.searchsorted(ends[-1], "right")] if len(ends) else ends
        else:
            after = np.intersect1d(before, values, assume_unique=True)
        if len(after):
            self.domains[x] = self.shared(after)
        else:
            self.fail()

    def confine(self, name: str, values: Domain, *, is_inside: bool = True) -> None:
        """Keep a variable inside a set, or outside it."""
        before = self.values(name)
        if (key := ("confined", id(before), values, is_inside)) not in self.cache:
            self.cache[key] = _confined(before, values, is_inside)
        after, with_gaps = self.cache[key]
        self.restrict(name, after)
        if with_gaps:
            self.add(Flat("member", self.scope([name, 1]), (with_gaps, 1)))

    def with_bits(self, term: Expression, mentioned: Values) -> str:
        """A variable of few enough values to have bits, which equals the term wherever that has a mentioned value."""
        name = self.variable(term)
        if len(self.values(name)) <= max(MOST_LISTED, 2 * len(mentioned)):
            return name
        listed = set(mentioned.tolist())
        other = next(value for value in range(len(listed) + 1) if value not in listed)
        proxy = self.fresh(np.array(sorted({*listed, other}), np.int64))
        self._steps.define(self, proxy, ("if", ("in", name, ("set", *sorted(listed))), name, other), False)
        return proxy

    def order(self, x: Expression, x_length: int, y: Expression, y_length: int) -> None:
        """x + x_length <= y, or y + y_length <= x. The lengths together must be positive."""
        if (key := ("order", x, x_length, y, y_length)) not in self.cache:
            self.cache[key] = is_first = self.fresh(range(2))
            limits.SUM_BITS.check(self.magnitude([x, y, x_length, y_length]).bit_length())
            self.add(Flat("less", self.scope([x, y, is_first]), (-x_length, -y_length)))

    def scope(self, terms: Sequence[Expression]) -> tuple[int, ...]:
        """A scope for the terms, in which a copy stands for each repeat of a variable."""
        scope = [self.number(self.variable(term)) for term in terms]
        if len(set(scope)) == len(scope):
            return tuple(scope)
        seen: Counter[int] = Counter()
        for place, (x, term) in enumerate(zip(scope, terms, strict=True)):
            if seen[x] and (len(self.domains[x]) > 1 or x < self._named):
                if (key := (self.variable(term), seen[x])) not in self._copies:
                    self._copies[key] = self.fresh(self.domains[x])
                    self.require(("eq", key[0], self._copies[key]))
                scope[place] = self.number(self._copies[key])
            seen[x] += 1
        return tuple(scope)

    def add(self, constraint: FlatGlobal) -> None:
        self._scope_count += len(constraint.scope)
        limits.ARITY.check(len(constraint.scope))
        limits.SCOPES.check(self._scope_count)
        limits.CONSTRAINTS.check(len(self.flat_globals) + 1)
        if isinstance(constraint, FlatTable) and id(constraint.tuples) not in self._tables:
            self._tables.add(id(constraint.tuples))
            self._cell_count += constraint.tuples.size
            limits.TUPLE_CELLS.check(self._cell_count)
        self.flat_globals.append(constraint)


def _confined(before: Listed, values: Domain, is_inside: bool) -> tuple[Listed, Domain | None]:
    """What is left, or else its hull and itself."""
    if not isinstance(before, range):
        return before[values.holds(before) == is_inside], None
    outside = as_domain(before).without(values)
    after = as_domain(before).without(outside) if is_inside else outside
    if len(after.lows) != 1 and after.size <= max(MOST_LISTED, 64 * len(after.lows)):
        return after.enumerated(), None
    return range(after.lows[0], after.highs[-1] + 1), after if len(after.lows) > 1 else None
