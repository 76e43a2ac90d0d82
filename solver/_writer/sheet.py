"""The file in the making: its variables under their written names, and its constraints."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from solver._model import expressions, limits
from solver._model.bounds import bounds
from solver._model.constraints import Condition, Terms
from solver._model.domain import Domain
from solver._model.expressions import Expression
from solver._model.model import Model

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*_?[0-9]+\Z")


class PlainlyFalseError(Exception):
    """A constraint allows nothing, in a way that other solvers' parsers may not take."""


def own_names(model: Model) -> list[str]:
    """The variables' own if all are plainly valid in XCSP3, and otherwise x0, x1, ..."""
    is_plain = all(map(_IDENTIFIER.match, model.names))
    return list(model.names) if is_plain else [f"x{x}" for x in range(len(model.names))]


def free_prefix(names: Iterable[str]) -> str:
    """For further variables."""
    taken = [name for name in names if name.startswith("aux")]
    prefix = "aux"
    while any(name.startswith(prefix) for name in taken):
        prefix += "x"
    return prefix


def spelled_domain(domain: Domain) -> str:
    runs = domain.intervals()
    return " ".join(
        f"{low}..{high}" if high > low + 1 else " ".join(map(str, range(low, high + 1))) for low, high in runs
    )


def joined(words: Iterable[object]) -> str:
    return " ".join(map(str, words))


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

    def require(self, expression: Expression) -> None:
        self.add("intension", self.expression(self.predicate(expression)))

    def predicate(self, expression: Expression) -> Expression:
        """With a variable in it, and a truth value."""
        is_truth = isinstance(expression, tuple) and expression[0] in expressions.LOGICAL
        if _has_variable(expression):
            return expression if is_truth else ("ne", expression, 0)
        return ("ne", ("add", self._constant(0), expression), 0)

    def expression(self, term: Expression) -> str:
        return expressions.unparse(expressions.substitute(_plain(term), self._name))

    def template(self, formula: Expression) -> str:
        """Of a group, from an expression over "x" and "y"."""
        return expressions.unparse(
            expressions.substitute(_plain(self.predicate(formula)), {"x": "%0", "y": "%1"}.__getitem__)
        )

    def variable(self, term: Expression) -> str:
        """An integer or an expression gets a variable that equals it."""
        if isinstance(term, str):
            return self._name(term)
        if isinstance(term, int):
            return self._name(self._constant(term))
        if term not in self._standing_for:
            self.require(("eq", self._declare(term), term))
        return self._name(self._standing_for[term])

    def variables(self, terms: Terms) -> str:
        return joined(map(self.variable, terms))

    def uniform(self, terms: Terms) -> str:
        """All integers, or else all variables."""
        return joined(terms) if all(isinstance(term, int) for term in terms) else self.variables(terms)

    def views(self, terms: Terms) -> str:
        """For the lists that may have expressions, but no integers."""
        return joined(self.expression(term) if _has_variable(term) else self.variable(term) for term in terms)

    def condition(self, condition: Condition) -> str:
        operand = condition.operand
        if isinstance(operand, range):
            return f"({condition.operator},{operand.start}..{operand.stop - 1})"
        if isinstance(operand, frozenset):
            return f"({condition.operator},{{{','.join(map(str, sorted(operand)))}}})"
        return f"({condition.operator},{self.uniform([operand])})"

    def _name(self, name: str) -> str:
        """A further variable is known by # and its written name."""
        written = self.names[self.model.numbers[name]] if name in self.model.numbers else name[1:]
        self._used.add(written)
        return written

    def _constant(self, value: int) -> str:
        if value not in self._standing_for:
            self._declare(value)
        return self._standing_for[value]

    def _declare(self, term: Expression) -> str:
        low, high = bounds(term, self.model.domain_of)
        limits.VALUE_BITS.check(max(-low, high).bit_length())
        name = f"{self._prefix}{len(self._standing_for)}"
        self.declared[name], self._standing_for[term] = Domain([(low, high)]), f"#{name}"
        return f"#{name}"


def _has_variable(term: Expression) -> bool:
    return next(expressions.names(term), None) is not None


def _plain(term: Expression) -> Expression:
    """Without the operations on a single operand that XCSP3 defines only for two or more."""
    if not isinstance(term, tuple):
        return term
    operator, *operands = (term[0], *map(_plain, term[1:]))
    if len(operands) == 1 and operator in ("add", "mul", "min", "max"):
        return operands[0]
    if len(operands) == 1 and operator in ("and", "or", "xor"):
        return "ne", operands[0], 0
    return (operator, *operands)
