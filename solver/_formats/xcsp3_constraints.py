"""Posts XCSP3's constraints. The simplest kinds are a method each, and a line in `_KINDS`."""

import re
from collections.abc import Callable

from solver._errors import InputError, UnsupportedError
from solver._formats import xcsp3_tuples, xcsp_values
from solver._formats.xcsp3_globals import GLOBALS, different_lists, order
from solver._formats.xcsp3_parts import Parts
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model.constraints import AllEqual, Condition, Extension, Intension, Ordered
from solver._model.expressions import Expression
from solver._model.rules import Ranges, Table, Values

_SOFT = ("reifiedBy", "hreifiedFrom", "hreifiedTo", "violationCost", "defaultCost", "violationMeasure")
_LISTINGS = ("supports", "conflicts")
_OPERATOR = re.compile(r"\b[a-z]+\(")
_PARAMETERS_AND_INTEGERS = re.compile(r"[-%.0-9(),\s]*")


def refuse_soft(element: Element) -> None:
    for name, value in element.attributes.items():
        if name in _SOFT or (name == "type" and value != "hard"):
            raise UnsupportedError(f'<{element.tag} {name}="{value}"> is not a plain hard constraint')


def post_plain_table(element: Element, variables: Variables) -> bool:
    """A short cut for the most common constraint, a short table on two integer variables. False for any other."""
    if element.tag != "extension" or len(element.children) != 2:
        return False
    (scope, listing), draft = element.children, variables.draft
    if scope.tag != "list" or listing.tag not in _LISTINGS or draft.symbolic:
        return False
    if not (pair := variables.plain_pair(scope.text)) or (rows := xcsp3_tuples.few_rows(listing.text, 2)) is None:
        return False
    draft.post(Table(rows, listing.tag == "supports"), *pair)
    return True


class Template:
    """A constraint to post once, or once for each list of arguments in its group or slide."""

    def __init__(self, element: Element, variables: Variables) -> None:
        refuse_soft(element)
        self.element, self.variables, self.draft = element, variables, variables.draft
        self.parts = Parts(element, variables)
        self._rules: dict[tuple[int, ...], Table | Ranges] = {}
        self._tuples: dict[tuple[int, bool], tuple[Values, bool]] = {}

    @staticmethod
    def within(element: Element, other_tag: str, variables: Variables) -> "Template":
        """The one child of a group or slide that has not the other tag."""
        templates = [child for child in element.children if child.tag != other_tag]
        if len(templates) != 1:
            raise InputError(f"<{element.tag}> needs one constraint template, and has {len(templates)}")
        return Template(templates[0], variables)

    def post(self, args: list[Expression]) -> None:
        self.parts.args, tag = args, self.element.tag
        try:
            if tag in _KINDS:
                _KINDS[tag](self)
            elif tag in GLOBALS:
                for constraint in GLOBALS[tag](self.parts):
                    self.draft.state(constraint)
            else:
                raise UnsupportedError(f"the constraint <{tag}> is not supported")
        except InputError as error:
            if "id" in self.element.attributes:
                raise type(error)(f"constraint {self.element.attribute('id')}: {error}") from None
            raise

    def names_no_variable(self) -> bool:
        """Whether it is surely a table or an expression whose variables all come from its arguments."""
        texts = [part.text for part in (self.element, *self.element.children) if part.tag not in _LISTINGS]
        operands = _OPERATOR.sub("(", " ".join(texts))
        return self.element.tag in ("extension", "intension") and bool(_PARAMETERS_AND_INTEGERS.fullmatch(operands))

    def _written(self, tag: str) -> list[Expression]:
        return self.parts.written(self.element.child(tag).text)

    def _has_several_lists(self) -> bool:
        return sum(child.tag == "list" for child in self.element.children) > 1

    def _only_list(self) -> list[Expression]:
        if self._has_several_lists():
            raise UnsupportedError(f"<{self.element.tag}> over several lists is not supported")
        return self.variables.resolve(self.parts.written(self.parts.list_element().text))

    def _intension(self) -> None:
        self.element.only("function")
        terms = self.parts.written((self.element.find("function") or self.element).text)
        if len(terms) != 1:
            raise InputError(f"<intension> needs one expression, and has {len(terms)}")
        self.draft.post_expression(terms[0])

    def _extension(self) -> None:
        terms = self.parts.terms("list")
        if not terms:
            raise InputError("<extension> has an empty <list>")
        if len(terms) == 1 and not isinstance(terms[0], str) and "(" not in self._listing().text:
            ranges = (range(low, high + 1) for low, high in xcsp_values.intervals(self._listing().text))
            listed: Expression = ("or", 0, *(Condition("in", values).on(terms[0]) for values in ranges))
            self.draft.state(Intension(listed if self._listing().tag == "supports" else ("not", listed)))
            return
        if len(set(terms)) > 2 or not all(isinstance(term, str) for term in terms):
            self.draft.state(Extension(terms, *self._table(terms)))
            return
        scope = [self.draft.number(term) for term in terms]
        distinct = list(dict.fromkeys(scope))
        key = tuple(map(distinct.index, scope))
        if key not in self._rules:
            self._rules[key] = self._rule(terms, scope)
        self.draft.post(self._rules[key], distinct[0], distinct[-1])

    def _listing(self) -> Element:
        tag = "supports" if self.element.find("supports") else "conflicts"
        self.element.only("list", tag)
        return self.element.child(tag)

    def _table(self, terms: list[Expression]) -> tuple[Values, bool]:
        """The tuples, and whether they are the allowed ones."""
        draft = self.draft
        symbolic = bool(draft.symbolic) and any(
            draft.number(term) in draft.symbolic for term in terms if isinstance(term, str)
        )
        key = len(terms), symbolic
        if key not in self._tuples:
            listing = self._listing()
            rows = xcsp3_tuples.rows(listing, len(terms), draft.symbols if symbolic else None)
            self._tuples[key] = rows, listing.tag == "supports"
        return self._tuples[key]

    def _rule(self, terms: list[Expression], scope: list[int]) -> Table | Ranges:
        listing = self._listing()
        supports = listing.tag == "supports"
        if len(scope) > 1 or "(" in listing.text:
            return Table(xcsp_values.as_pairs(self._table(terms)[0], scope), supports)
        if scope[0] in self.draft.symbolic:
            values = xcsp3_tuples.values(listing.text, self.draft.symbols).tolist()
            return Ranges(tuple((value, value) for value in values), supports)
        return Ranges(tuple(xcsp_values.intervals(listing.text)), supports)

    def _instantiation(self) -> None:
        self.element.only("list", "values")
        terms, values = self._written("list"), self._written("values")
        if len(terms) != len(values):
            raise InputError(f"<instantiation> has {len(terms)} variables and {len(values)} values")
        for term, value in zip(terms, values, strict=True):
            if value != "*":
                self.draft.post_expression(("eq", term, value))
            else:
                self.variables.resolve([term])

    def _all_different(self) -> None:
        if self._has_several_lists():
            self.draft.state(different_lists(self.parts))
            return
        matrix = self.element.find("matrix")
        self.element.only("matrix" if matrix else "list", "except")
        rows = self.parts.written_rows(matrix) if matrix else [self._only_list()]
        for terms in rows + (list(map(list, zip(*rows, strict=True))) if matrix else []):
            self.draft.all_different(terms, self._written("except") if self.element.find("except") else ())

    def _all_equal(self) -> None:
        self.element.only("list", "except")
        self.draft.state(AllEqual(self._only_list(), self.parts.excepted()))

    def _ordered(self) -> None:
        self.element.only("list", "lengths", "operator")
        operator, terms = order(self.parts), self._only_list()
        steps = max(len(terms) - 1, 0)
        lengths = self.variables.resolve(self._written("lengths")) if self.element.find("lengths") else [0] * steps
        if len(lengths) != steps:
            raise InputError(f"<ordered> needs {steps} lengths, and has {len(lengths)}")
        self.draft.state(Ordered(terms, lengths, operator))


_KINDS: dict[str, Callable[[Template], None]] = {
    "intension": Template._intension,
    "extension": Template._extension,
    "instantiation": Template._instantiation,
    "allDifferent": Template._all_different,
    "allEqual": Template._all_equal,
    "ordered": Template._ordered,
}
