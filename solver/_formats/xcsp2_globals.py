"""The global constraints of XCSP 2.1, whose parameters and meaning are those of the Global Constraint Catalog."""

import re
from collections.abc import Callable
from functools import partial

from solver._errors import InputError, UnsupportedError
from solver._formats.xcsp2_parameters import NIL, Dictionary, Parameter, parse
from solver._formats.xml_tree import Element
from solver._model import constraints
from solver._model.constraints import Condition, Constraint
from solver._model.draft import Draft
from solver._model.expressions import Expression

_OPERATORS = ("eq", "ne", "ge", "gt", "le", "lt")


def state(draft: Draft, reference: str, parameters: Element | None) -> None:
    name = re.sub(r"^global:|[_-]", "", reference.lower())
    if name not in _GLOBALS:
        raise UnsupportedError(f"{reference[:60]} is not supported")
    if parameters is None:
        raise InputError(f"{reference} needs <parameters>")
    parameters.only("nil", *_OPERATORS)
    try:
        given = _Parameters(draft, parse(parameters.text))
        constraint = _GLOBALS[name](given)
        if given.left:
            raise InputError("too many parameters")
    except InputError as error:
        raise type(error)(f"{reference}: {error}") from None
    draft.state(constraint)


class _Parameters:
    """Hands out the parameters from left to right, each as the kind that is asked for."""

    def __init__(self, draft: Draft, parameters: list[Parameter]) -> None:
        self.draft, self.left = draft, parameters[::-1]

    def term(self) -> Expression:
        return self.as_term(self._next())

    def terms(self) -> list[Expression]:
        return [self.as_term(entry) for entry in self._list()]

    def condition(self) -> Condition:
        operator = str(self._next()).strip("</>")
        if operator not in _OPERATORS:
            raise InputError("expected an operator, such as <le/>")
        return Condition(operator, self.term())

    def rows(self, *keys: str) -> list[list[Parameter]]:
        rows = []
        for entry in self._list():
            if not isinstance(entry, Dictionary):
                raise InputError(f"expected a list of {{{' '.join(keys)}}}")
            rows.append(entry.values(keys))
        return rows

    def columns(self, *keys: str) -> list[list[Expression]]:
        rows = self.rows(*keys)
        return [[self.as_term(row[place]) for row in rows] for place in range(len(keys))]

    def as_term(self, parameter: Parameter) -> Expression:
        if isinstance(parameter, list | Dictionary):
            raise InputError("expected a variable or an integer, found a bracket")
        if isinstance(parameter, str):
            self.draft.number(parameter)
        return parameter

    def _list(self) -> list[Parameter]:
        found = self._next()
        if not isinstance(found, list):
            raise InputError("expected a list in square brackets")
        return found

    def _next(self) -> Parameter:
        if not self.left:
            raise InputError("too few parameters")
        return self.left.pop()


def _weighted_sum(given: _Parameters) -> Constraint:
    coefficients, terms = given.columns("coef", "var")
    return constraints.Sum(terms, coefficients, given.condition())


def _element(given: _Parameters) -> Constraint:
    index, table, value = given.term(), given.terms(), given.term()
    return constraints.Element(table, [index], [1], [len(table)], Condition("eq", value))


def _cumulative(given: _Parameters) -> Constraint:
    origins, lengths, heights = [], [], []
    for *times, height in given.rows("origin", "duration", "end", "height"):
        if times.count(NIL) > 1:
            raise InputError("a task needs two of its origin, duration and end")
        origin, length, end = (NIL if time == NIL else given.as_term(time) for time in times)
        if NIL not in times:
            given.draft.post_expression(("eq", ("add", origin, length), end))
        origins.append(("sub", end, length) if origin == NIL else origin)
        lengths.append(("sub", end, origin) if length == NIL else length)
        heights.append(given.as_term(height))
    return constraints.Cumulative(origins, lengths, heights, Condition("le", given.term()))


def _disjunctive(given: _Parameters) -> Constraint:
    origins, lengths = given.columns("origin", "duration")
    return constraints.NoOverlap([[origin] for origin in origins], [[length] for length in lengths])


def _among(given: _Parameters) -> Constraint:
    number, terms, values = given.term(), given.terms(), given.terms()
    return constraints.Count(terms, values, Condition("eq", number))


def _occurrences(operator: str, given: _Parameters) -> Constraint:
    number, terms, value = given.term(), given.terms(), given.term()
    return constraints.Count(terms, [value], Condition(operator, number))


def _count(given: _Parameters) -> Constraint:
    value, terms = given.term(), given.terms()
    return constraints.Count(terms, [value], given.condition())


def _nvalue(given: _Parameters) -> Constraint:
    number, terms = given.term(), given.terms()
    return constraints.NValues(terms, Condition("eq", number))


def _cardinality(given: _Parameters) -> Constraint:
    terms, (values, occurs) = given.terms(), given.columns("val", "noccurrence")
    return constraints.Cardinality(terms, values, occurs)


def _extremum(given: _Parameters, *, is_maximum: bool) -> Constraint:
    value, terms = given.term(), given.terms()
    if not terms:
        raise InputError("the list is empty")
    return constraints.Extremum(terms, is_maximum, Condition("eq", value))


def _lex(operator: str, given: _Parameters) -> Constraint:
    first, second = given.terms(), given.terms()
    if len(first) != len(second):
        raise InputError(f"the lists have {len(first)} and {len(second)} entries")
    return constraints.Lex([first, second], operator)


# By name, in lower case and without underscores.
_GLOBALS: dict[str, Callable[[_Parameters], Constraint]] = {
    "weightedsum": _weighted_sum,
    "element": _element,
    "cumulative": _cumulative,
    "disjunctive": _disjunctive,
    "among": _among,
    "atleast": partial(_occurrences, "ge"),
    "atmost": partial(_occurrences, "le"),
    "exactly": partial(_occurrences, "eq"),
    "count": _count,
    "nvalue": _nvalue,
    "globalcardinality": _cardinality,
    "minimum": partial(_extremum, is_maximum=False),
    "maximum": partial(_extremum, is_maximum=True),
    "lexless": partial(_lex, "lt"),
    "lexlesseq": partial(_lex, "le"),
    "lexgreater": partial(_lex, "gt"),
    "lexgreatereq": partial(_lex, "ge"),
    "allequal": lambda given: constraints.AllEqual(given.terms()),
    "notallequal": lambda given: constraints.NValues(given.terms(), Condition("gt", 1)),
    "alldifferentexcept0": lambda given: constraints.AllDifferent(given.terms(), [0]),
}
