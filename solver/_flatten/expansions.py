"""The first step: constraints that stand for a list of simpler ones are written out.

That comes first because it may leave the model binary, and the paper's search is for binary networks.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import comb

from solver._flatten import effort
from solver._model import expressions, limits
from solver._model.binaries import Binaries
from solver._model.bounds import possible_values
from solver._model.constraints import (
    AllDifferent,
    AllEqual,
    BinLoads,
    BinPacking,
    Condition,
    Constraint,
    Intension,
    Ordered,
    Precedence,
    Sum,
    Terms,
)
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.model import Model
from solver._model.rules import DIFFERENT

Traced = tuple[Constraint, Constraint]  # a constraint, and the stated one that it came from


class Expansion:
    """With `prefer_binary`, allEqual becomes a chain, and allDifferent pairs if that makes the whole model binary."""

    def __init__(self, model: Model, *, prefer_binary: bool) -> None:
        self.binaries = Binaries(model.rules)
        self.binaries.extend(model.binaries)
        self.others: list[Traced] = []
        self.decomposed: set[str] = set()
        self._model, self._prefer_binary = model, prefer_binary
        self._all_different: list[AllDifferent] = []  # those whose pairs are binary
        for constraint in model.constraints:
            with model.locating(constraint):
                self._expand(constraint)
        self._settle_all_different()

    def _expand(self, c: Constraint) -> None:
        match c:
            case Ordered():
                self._require(c.steps(), c)
            case AllEqual(excepted=()) if self._prefer_binary:
                self._require((("eq", *pair) for pair in pairwise(c.terms)), c)
            case AllDifferent() if self._prefer_binary:
                self._expand_all_different(c)
            case BinPacking() | BinLoads():
                self.others += ((part, c) for part in self._bins(c))
            case Precedence(values=Domain() as values):
                self.others.append((Precedence(c.terms, _listed(values), c.covered), c))
            case _:
                self.others.append((c, c))

    def _require(self, parts: Iterable[Expression], origin: Constraint) -> None:
        self.decomposed.add(origin.tag)
        for part in parts:
            effort.spend(effort.CONSTRAINT)
            if not self.binaries.post_if_binary(part, self._model.numbers.__getitem__):
                self.others.append((Intension(part), origin))

    def _expand_all_different(self, c: AllDifferent) -> None:
        self.decomposed.add(c.tag)
        if c.excepted:
            self.binaries.expect(comb(len(c.terms), 2))
        if len(c.terms) < 2 or not all(isinstance(value, int) for value in c.excepted):
            self._require(c.pairs(), c)
        elif _pairs_are_binary(c.terms):
            self._all_different.append(c)
        else:
            self.others.append((c, c))

    def _settle_all_different(self) -> None:
        pairs = sum(comb(len(c.terms), 2) for c in self._all_different)
        if self.others or len(self.binaries) + pairs > limits.BINARIES.most:
            self.others[:0] = ((c, c) for c in self._all_different)
            self.decomposed.discard("allDifferent")
            return
        effort.spend(effort.PAIR * pairs)
        for c in self._all_different:
            if not c.excepted and all(isinstance(term, str) for term in c.terms):
                self.binaries.post_pairs(DIFFERENT, [self._model.numbers[str(term)] for term in c.terms])
            else:
                self._require(c.pairs(), c)

    def _bins(self, c: BinPacking | BinLoads) -> Iterator[Constraint]:
        if isinstance(c, BinLoads):
            bins = {b: Condition(c.operator, value) for b, value in enumerate(c.values)}
            yield from (Intension(Condition("in", range(len(bins))).on(item)) for item in c.terms)
        else:
            bins = dict.fromkeys(_listed(possible_values(c.terms, self._model.domain_of, c.tag)), c.condition)
        limits.BINARIES.check(len(bins) * len(c.terms))
        effort.spend(effort.PAIR * len(bins) * len(c.terms))
        for b, condition in bins.items():
            yield Sum([("eq", item, b) for item in c.terms], c.sizes, condition)


def _listed(values: Domain) -> list[int]:
    limits.VALUES.check(values.size)
    effort.spend(effort.VALUE * values.size)
    return list(values)


def _pairs_are_binary(terms: Terms) -> bool:
    scopes = {frozenset(expressions.names(term)) for term in terms}
    return max(map(len, scopes)) <= 1 or len(frozenset().union(*scopes)) <= 2
