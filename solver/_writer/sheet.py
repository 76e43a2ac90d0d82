"""The file in the making: its variables under their written names, and its constraints."""

from collections import defaultdict
from math import prod
from typing import Any

import numpy as np

from solver._flatten.terms import shape_of, tabulated
from solver._model import expressions, limits
from solver._model.bounds import bounds
from solver._model.constraints import Condition, Terms
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.model import Model
from solver._model.rules import Values
from solver._writer import tables
from solver._writer.portable import has_variable, is_risky, plain, truth
from solver._writer.spelling import free_prefix, joined, own_names, spelled_domain
from solver._writer.tables import PlainlyFalseError

_MOST_TABULATED = 2**16  # combinations of values


class Sheet:
    """Its methods take terms over the model's names, and give text."""

    def __init__(self, model: Model) -> None:
        self.model, self.names = model, own_names(model)
        self.declared = dict(zip(self.names, model.domains, strict=True))
        self.cache: dict[object, Any] = {}  # what the constraints of a group share
        self._prefix = free_prefix(self.names)
        self._standing_for: dict[Expression, str] = {}
        self._used: set[str] = set()
        self._lines: list[str] = []
        self._groups: dict[str, list[str]] = defaultdict(list)

    def add(self, tag: str, body: str = "", **parts: str) -> None:
        inner = "".join(f"<{part}> {text} </{part}> " for part, text in parts.items() if text)
        self._lines.append(f"<{tag}> {f'{body} ' if body else ''}{inner}</{tag.partition(' ')[0]}>")

    def add_to_group(self, template: str, scope: list[str]) -> None:
        """The scope has written names."""
        self._used.update(scope)
        self._groups[template].append(joined(scope))

    def lines(self) -> list[str]:
        lines = []
        for template, scopes in self._groups.items():
            lines += ["<group>", f"  {template}", *(f"  <args> {scope} </args>" for scope in scopes), "</group>"]
        anything = "<extension> <list> {} </list> <supports> {} </supports> </extension>"
        free = (item for item in self.declared.items() if item[0] not in self._used)
        return [*lines, *self._lines, *(anything.format(name, spelled_domain(domain)) for name, domain in free)]

    def table(self, scope: list[str], tuples: Values, *, supports: bool) -> None:
        """The scope has written names, which may repeat."""
        domains, firsts = [self.declared[name] for name in scope], tuple(map(scope.index, scope))
        key = "table", id(tuples), supports, firsts, *domains
        if key not in self.cache:  # the tuples are kept, so that their id is not reused
            self.cache[key] = tables.template(tuples, firsts, domains, supports=supports), tuples
        if template := self.cache[key][0]:
            self.add_to_group(template, list(dict.fromkeys(scope)))

    def require(self, expression: Expression) -> None:
        """Expressions of one shape make a group. One that other solvers may fail on is a table, if that is small."""
        self.require_shape(*shape_of(expression))

    def require_shape(self, shape: Expression, names: list[str]) -> None:
        """The shape is over "0", "1" and so on, which stand for the names."""
        key = "expression", shape, *(domains := list(map(self.domain_of, names)))
        if key not in self.cache:
            self.cache[key] = _template(shape, domains)
        if template := self.cache[key]:
            self.add_to_group(template, list(map(self._name, names)))

    def domain_of(self, name: str) -> Domain:
        return self.model.domain_of(name) if name in self.model.numbers else self.declared[name[1:]]

    def expression(self, term: Expression) -> str:
        return expressions.unparse(expressions.substitute(plain(term), self._name))

    def variable(self, term: Expression) -> str:
        """An expression gets a variable that equals it. So does an integer, each time, since ACE takes no repeats."""
        if isinstance(term := plain(term), str):
            return self._name(term)
        if isinstance(term, int):
            return self._name(self.further(term, term))
        if term not in self._standing_for:
            self._standing_for[term] = self.further(*bounds(term, self.domain_of))
            self.require(("eq", self._standing_for[term], term))
        return self._name(self._standing_for[term])

    def index(self, term: Expression, start: int, length: int) -> Expression:
        """A term for the place that an index means, from 0. Other solvers fail on one that can be out of range, and
        cosoco 2.6 ignores startIndex."""
        low, high = bounds(term, self.domain_of)
        if not start and low >= 0 and high < length:
            return term
        if ("index", term, start, length) not in self.cache:
            self.cache["index", term, start, length] = place = self.further(0, length - 1)
            self.require(("eq", place, ("sub", term, start) if start else term))
        return str(self.cache["index", term, start, length])

    def unrepeated(self, *lists: Terms) -> list[Terms]:
        """With a copy for each term that is there a second time, other than an integer."""
        seen: set[Expression] = set()

        def once(term: Expression) -> Expression:
            if term in seen and not isinstance(term, int):
                self.require(("eq", copy := self.further(*bounds(term, self.domain_of)), term))
                return copy
            seen.add(term)
            return term

        return [list(map(once, terms)) for terms in lists]

    def further(self, low: int, high: int) -> str:
        """A new variable, which terms know by # and its written name."""
        limits.VALUE_BITS.check(max(-low, high).bit_length())
        name = f"{self._prefix}{len(self.declared) - len(self.names)}"
        self.declared[name] = self.cache.setdefault(("domain", low, high), Domain([(low, high)]))
        return f"#{name}"

    def variables(self, terms: Terms) -> str:
        return joined(map(self.variable, terms))

    def uniform(self, terms: Terms) -> str:
        """All integers, or else all variables."""
        return joined(terms) if all(isinstance(term, int) for term in terms) else self.variables(terms)

    def views(self, terms: Terms) -> str:
        """For the lists that may have expressions, but no integers."""
        return joined(self.expression(term) if self._is_view(term) else self.variable(term) for term in terms)

    def condition(self, condition: Condition) -> str:
        operand = condition.operand
        if isinstance(operand, range):
            return f"({condition.operator},{operand.start}..{operand.stop - 1})"
        if isinstance(operand, frozenset):
            return f"({condition.operator},{{{','.join(map(str, sorted(operand)))}}})"
        return f"({condition.operator},{self.uniform([operand])})"

    def _is_view(self, term: Expression) -> bool:
        return has_variable(term) and not is_risky(term, self.domain_of)

    def _name(self, name: str) -> str:
        written = self.names[self.model.numbers[name]] if name in self.model.numbers else name[1:]
        self._used.add(written)
        return written


def _template(shape: Expression, domains: list[Domain]) -> str | None:
    """None if it forbids nothing."""
    expression = plain(shape)
    if not domains:
        if not (isinstance(expression, int) and expression):
            raise PlainlyFalseError
        return None
    is_small = prod(domain.size for domain in domains) <= _MOST_TABULATED
    if is_small and is_risky(expression, lambda place: domains[int(place)]):
        columns, results, defined = tabulated(shape, [domain.enumerated() for domain in domains])
        rows = np.column_stack(columns)[defined & (results != 0)]
        return tables.template(rows, tuple(range(len(domains))), domains, supports=True)
    return f"<intension> {expressions.unparse(expressions.substitute(truth(expression), '%{}'.format))} </intension>"
