"""The first step: constraints that stand for a list of simpler ones are written out.

That comes first because it may leave the model binary, and the paper's search is for binary networks.
"""

from collections.abc import Iterable
from itertools import pairwise
from math import comb

from solver._flatten import effort
from solver._model import expressions, limits
from solver._model.binaries import Binaries
from solver._model.constraints import AllDifferent, AllEqual, Constraint, Intension, Ordered, Terms
from solver._model.expressions import Expression
from solver._model.model import Model
from solver._model.rules import DIFFERENT

Traced = tuple[Constraint, Constraint]  # a constraint, and the stated one that it came from
_MOST_PAIRED = 512  # terms of one allDifferent. Their triangles grow with the cube of that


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
            case (
                Ordered(terms=[tuple() as term])
                | AllEqual(terms=[tuple() as term])
                | AllDifferent(terms=[tuple() as term])
            ):
                self._require([("eq", term, term)], c)  # which fails only if it divides by zero
            case Ordered():
                self._require(c.steps(), c)
            case AllDifferent() if not all(isinstance(value, int) for value in c.excepted):
                self.binaries.expect(comb(len(c.terms), 2))
                self._require(c.pairs(), c)
            case AllEqual(excepted=()) if self._prefer_binary:
                self._require((("eq", *pair) for pair in pairwise(c.terms)), c)
            case AllDifferent() if self._prefer_binary:
                self._expand_all_different(c)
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
        if len(c.terms) < 2:
            self._require(c.pairs(), c)
        elif len(c.terms) <= _MOST_PAIRED and _pairs_are_binary(c.terms):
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


def _pairs_are_binary(terms: Terms) -> bool:
    scopes = {frozenset(expressions.names(term)) for term in terms}
    return max(map(len, scopes)) <= 1 or len(frozenset().union(*scopes)) <= 2
