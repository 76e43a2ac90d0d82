"""XCSP 2.0 and 2.1, in the abridged notation."""

import re
from collections.abc import Iterator
from typing import TypeVar

from solver._errors import InputError, UnsupportedError
from solver._formats import xcsp2_globals, xcsp_values
from solver._formats.repeats import Repeats
from solver._formats.source import Source
from solver._formats.xml_tree import Element
from solver._model import expressions
from solver._model.constraints import Extension
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.expressions import Expression
from solver._model.rules import Ranges, Table, Values

_T = TypeVar("_T")
_CONSTANTS: dict[str, Expression] = {"true": 1, "false": 0}


def read(source: Source, root: Element) -> Draft:
    return _Reader(source, root).read()


class _Reader:
    def __init__(self, source: Source, root: Element) -> None:
        self.source, self.root = source, root
        self.draft = source.draft()
        self.definitions: dict[str, Element] = {}
        self.tables: dict[tuple[str, int], Table | Ranges] = {}
        self.tuples: dict[tuple[str, int], Values] = {}
        self.predicates: dict[str, tuple[list[str], Expression]] = {}

    def read(self) -> Draft:
        if presentation := self.root.find("presentation"):
            self.source.line = presentation.line
            kind = presentation.attributes.get("type", "CSP").strip().upper()
            if kind != "CSP":
                raise UnsupportedError(f"{'a weighted' if kind == 'WCSP' else 'an'} instance of type {kind} is no CSP")
        self.root.only("presentation", "domains", "variables", "relations", "predicates", "functions", "constraints")
        self.root.child("variables")
        domains: dict[str, Domain] = {}
        for element in self.section("domain"):
            element.only()
            _define(domains, element, xcsp_values.domain(element.text))
        for element in self.section("variable"):
            self.draft.variable(element.attribute("name"), _look_up(domains, element.attribute("domain"), "domain"))
        for tag in ("relation", "predicate"):
            for element in self.section(tag):
                _define(self.definitions, element, element)
        repeats = Repeats(self.draft)
        for element in self.section("constraint"):
            try:
                self.constraint(element, repeats)
            except InputError as error:
                raise type(error)(f"constraint {element.attributes.get('name', '')}: {error}") from None
        return self.draft

    def section(self, tag: str) -> Iterator[Element]:
        for section in self.root.children:
            if section.tag == tag + "s":
                self.source.line = section.line
                section.only(tag)
                for element in section.children:
                    self.source.line = element.line
                    yield element

    def constraint(self, element: Element, repeats: Repeats) -> None:
        scope, reference = element.attribute("scope").split(), element.attribute("reference")
        parameters = element.find("parameters")
        if reference.lower().startswith("global:") and not _is_all_different(reference):
            xcsp2_globals.state(self.draft, reference, parameters)
            return
        if parameters:
            parameters.only()
        if reference not in self.definitions and _is_all_different(reference):
            terms = expressions.parse_all(parameters.text.strip().strip("[]")) if parameters else []
            self.draft.all_different(terms or scope)
        elif _look_up(self.definitions, reference, "relation or predicate").tag == "relation":
            if not repeats.post(reference, scope):
                self.extension(reference, scope)
                repeats.learn()
        elif not repeats.post(reference, parameters.text.split() if parameters else scope):
            formals, body = self.predicate(reference)
            actuals = expressions.parse_all(parameters.text) if parameters else list(scope)
            if len(actuals) != len(formals):
                raise InputError(f"{reference} takes {len(formals)} parameters, not {len(actuals)}")
            binding = _CONSTANTS | dict(zip(formals, actuals, strict=True))
            bound = expressions.substitute(body, lambda name: _look_up(binding, name, "parameter"))
            if isinstance(bound, tuple) and _is_all_different(str(bound[0])):
                self.draft.all_different(bound[1:])
            else:
                self.draft.post_expression(bound)
                repeats.learn()

    def extension(self, name: str, scope: list[str]) -> None:
        numbers = [self.draft.number(variable) for variable in scope]
        if not numbers:
            raise InputError("its scope is empty")
        if len(set(numbers)) > 2:
            supports = self.lists_supports(name)
            self.draft.state(Extension(scope, self.rows(name, len(scope)), supports))
        else:
            other = next((x for x in numbers if x != numbers[0]), numbers[0])
            self.draft.post(self.table(name, numbers), numbers[0], other)

    def table(self, name: str, scope: list[int]) -> Table | Ranges:
        arity = len(scope)
        if (name, arity) in self.tables:
            return self.tables[name, arity]
        element, supports = self.definitions[name], self.lists_supports(name)
        if arity == 1:
            if any(len(row.split()) > 1 for row in element.text.split("|")):
                raise InputError(f"relation {name} is used on one variable, but has longer tuples")
            self.tables[name, 1] = Ranges(tuple(xcsp_values.intervals(element.text.replace("|", " "))), supports)
            return self.tables[name, 1]
        table = Table(xcsp_values.as_pairs(self.rows(name, arity), scope), supports)
        if arity == 2 and scope[0] != scope[1]:
            self.tables[name, arity] = table
        return table

    def lists_supports(self, name: str) -> bool:
        element = self.definitions[name]
        self.source.line = element.line
        element.only()
        semantics = element.attribute("semantics").lower()
        if semantics not in ("supports", "conflicts"):
            raise UnsupportedError(f"relation {name} is weighted ({semantics})")
        return semantics == "supports"

    def rows(self, name: str, arity: int) -> Values:
        if (name, arity) not in self.tuples:
            text = self.definitions[name].text
            if any(len(row.split()) not in (0, arity) for row in text.split("|")):
                raise InputError(f"relation {name} must list tuples of {arity} values between bars")
            self.tuples[name, arity] = xcsp_values.integers(text.replace("|", " ")).reshape(-1, arity)
        return self.tuples[name, arity]

    def predicate(self, name: str) -> tuple[list[str], Expression]:
        if name not in self.predicates:
            element, used_at = self.definitions[name], self.source.line
            self.source.line = element.line
            formals = [word for word in element.child("parameters").text.split() if word not in ("int", "bool")]
            if len(set(formals)) != len(formals):
                raise InputError(f"predicate {name} names a formal parameter twice")
            self.predicates[name] = formals, expressions.parse(element.child("expression").child("functional").text)
            self.source.line = used_at
        return self.predicates[name]


def _is_all_different(name: str) -> bool:
    return bool(re.fullmatch(r"(global:)?all[_-]?diff(erent)?", name.lower()))


def _define(known: dict[str, _T], element: Element, value: _T) -> None:
    name = element.attribute("name")
    if name in known:
        raise InputError(f"{element.tag} {name!r} is declared twice")
    known[name] = value


def _look_up(known: dict[str, _T], name: str, kind: str) -> _T:
    if name not in known:
        raise InputError(f"unknown {kind} {name[:60]!r}")
    return known[name]
