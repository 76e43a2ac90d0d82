"""The XCSP3 constraints that are binary or decompose into binary ones. Each is a method, and a line in `_KINDS`."""

import re
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from solver import _expressions as expressions
from solver._errors import InputError, UnsupportedError
from solver._expressions import Expression, integer
from solver._readers import xcsp_values
from solver._readers.xcsp3_variables import Variables
from solver._readers.xml_tree import Element
from solver._rules import STAR, Ranges, Table, Values

Args = list[Expression]
_ORDERS = {"lt": "lt", "le": "le", "ge": "ge", "gt": "gt"} | {
    "strictlyIncreasing": "lt",
    "increasing": "le",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}
_SOFT = ("reifiedBy", "hreifiedFrom", "hreifiedTo", "violationCost", "defaultCost", "violationMeasure")
_NO_SYMBOL = STAR + 1  # like any value outside the domains, it matches nothing
_BRACKETS = str.maketrans("(),", "   ")


class Constraints:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.draft = variables, variables.draft
        self.listed_alone: set[int] = set()  # in a constraint that needed nothing posted
        self._parsed: dict[Element, list[Expression]] = {}
        self._parameter_counts: dict[Element, int] = {}
        self._tables: dict[tuple[Element, tuple[int, ...]], Table | Ranges] = {}
        self._template = Element("", {}, 0)

    @staticmethod
    def refuse_soft(element: Element) -> None:
        for name, value in element.attributes.items():
            if name in _SOFT or (name == "type" and value != "hard"):
                raise UnsupportedError(f'<{element.tag} {name}="{value}"> is not a plain hard constraint')

    def post(self, element: Element, args: Args) -> None:
        self._template = element
        try:
            if element.tag not in _KINDS:
                raise UnsupportedError(f"<{element.tag}> is not a binary constraint")
            _KINDS[element.tag](self, element, args)
        except InputError as error:
            if "id" in element.attributes:
                raise type(error)(f"constraint {element.attribute('id')}: {error}") from None
            raise
        if element.tag in ("allDifferent", "allEqual", "ordered"):
            self.draft.decomposed.add(element.tag)

    def parameter_count(self, template: Element) -> int:
        """One more than the highest %i; ``%...`` stands for the arguments from there on."""
        if template not in self._parameter_counts:
            text = " ".join(part.text for part in (template, *template.children))
            self._parameter_counts[template] = 1 + max(map(integer, re.findall(r"%([0-9]+)", text)), default=-1)
        return self._parameter_counts[template]

    def _terms(self, element: Element, args: Args) -> list[Expression]:
        if element not in self._parsed:
            self._parsed[element] = expressions.parse_all(element.text)
        return [term for node in self._parsed[element] for term in self._bind(node, args)]

    def _bind(self, node: Expression, args: Args) -> list[Expression]:
        if isinstance(node, tuple):
            return [(node[0], *[term for operand in node[1:] for term in self._bind(operand, args)])]
        if isinstance(node, int):
            return [node]
        if not node.startswith("%"):
            return self.variables.expand(node)
        if node == "%...":
            return args[self.parameter_count(self._template) :]
        if not 0 <= (place := integer(node[1:])) < len(args):
            raise InputError(f"{node} has no argument: {len(args)} are given")
        return [args[place]]

    def _list(self, element: Element, args: Args) -> list[Expression]:
        if sum(child.tag == "list" for child in element.children) > 1:
            raise UnsupportedError(f"<{element.tag}> over several lists compares tuples, and is not binary")
        terms = self._terms(element.find("list") or element, args)
        if len(terms) == 1:
            self.listed_alone.update(self.draft.numbers.get(name, -1) for name in expressions.names(terms[0]))
        return terms

    def _intension(self, element: Element, args: Args) -> None:
        element.only("function")
        terms = self._terms(element.find("function") or element, args)
        if len(terms) != 1:
            raise InputError(f"<intension> needs one expression, and has {len(terms)}")
        self.draft.post_expression(terms[0])

    def _extension(self, element: Element, args: Args) -> None:
        terms = self._terms(element.child("list"), args)
        if any(isinstance(term, tuple) for term in terms):
            raise UnsupportedError("<extension> over expressions is not supported")
        scope = [self.draft.number(term) for term in terms]
        distinct = list(dict.fromkeys(scope))
        if len(distinct) > 2:
            raise UnsupportedError(f"<extension> on {' '.join(map(str, terms))[:60]} has arity {len(distinct)}")
        if not scope:
            raise InputError("<extension> has an empty <list>")
        key = element, tuple(map(distinct.index, scope))
        if key not in self._tables:
            self._tables[key] = self._table(element, scope)
        self.draft.post(self._tables[key], distinct[0], distinct[-1])

    def _table(self, element: Element, scope: list[int]) -> Table | Ranges:
        supports = element.find("supports") is not None
        tag = "supports" if supports else "conflicts"
        element.only("list", tag)
        text = element.child(tag).text
        if len(scope) == 1 and "(" not in text:
            if scope[0] in self.draft.symbolic:
                return Ranges(tuple((value, value) for value in self._values(text, symbolic=True).tolist()), supports)
            return Ranges(tuple(xcsp_values.intervals(text)), supports)
        if re.search(r"[{}≠≤≥﹤﹥∁]|\.\.", text):
            raise UnsupportedError("tuples that hold sets, ranges or comparisons are not supported")
        value = r"\s*[^\s(),]+\s*"
        if re.sub(rf"\({value}(?:,{value}){{{len(scope) - 1}}}\)", "", text).strip():
            raise InputError(f"<{tag}> must list tuples of {len(scope)} values, each in brackets")
        values = self._values(text.translate(_BRACKETS), symbolic=not self.draft.symbolic.isdisjoint(scope))
        return Table(xcsp_values.as_pairs(values.reshape(-1, len(scope)), scope), supports)

    def _values(self, text: str, *, symbolic: bool) -> Values:
        if not symbolic and "*" not in text:
            return xcsp_values.integers(text)
        special = (self.draft.symbols if symbolic else {}) | {"*": STAR}
        words = [special.get(word, _NO_SYMBOL if symbolic and word.isidentifier() else word) for word in text.split()]
        return np.array([integer(word) if isinstance(word, str) else word for word in words], np.int64)

    def _instantiation(self, element: Element, args: Args) -> None:
        element.only("list", "values")
        terms, values = self._terms(element.child("list"), args), self._terms(element.child("values"), args)
        if len(terms) != len(values):
            raise InputError(f"<instantiation> has {len(terms)} variables and {len(values)} values")
        for term, value in zip(terms, values, strict=True):
            if value != "*":
                self.draft.post_expression(("eq", term, value))
            else:
                self.listed_alone.add(self.draft.number(term))

    def _all_different(self, element: Element, args: Args) -> None:
        matrix, excepted = element.find("matrix"), element.find("except")
        element.only("matrix" if matrix else "list", "except")
        rows = self._matrix(matrix, args) if matrix else [self._list(element, args)]
        if len({len(row) for row in rows}) > 1:
            raise InputError("the rows of <matrix> differ in length")
        for terms in rows + (list(map(list, zip(*rows, strict=True))) if matrix else []):
            self.draft.all_different(terms, self._terms(excepted, args) if excepted else ())

    def _matrix(self, matrix: Element, args: Args) -> list[list[Expression]]:
        text = matrix.text.strip()
        if text.startswith("("):
            rows = expressions.parse_all(re.sub(r"(^|\))\s*\(", r"\1 row(", text))
            bound = [self._bind(row, args)[0] for row in rows]
            if not all(isinstance(row, tuple) for row in bound):
                raise InputError("<matrix> must list rows in brackets")
            return [list(row[1:]) for row in bound if isinstance(row, tuple)]
        lengths = [len(axis) for axis in self.variables.axes(text)[1] if len(axis) != 1]
        if len(lengths) > 2:
            raise InputError(f"{text} is not a matrix")
        cells, width = self.variables.cells(text), max(1, lengths[-1] if lengths else 1)
        return [list(cells[at : at + width]) for at in range(0, len(cells), width)]

    def _all_equal(self, element: Element, args: Args) -> None:
        element.only("list")
        for one, other in pairwise(self._list(element, args)):
            self.draft.post_expression(("eq", one, other))

    def _ordered(self, element: Element, args: Args) -> None:
        element.only("list", "lengths", "operator")
        word = element.attributes.get("case") or element.child("operator").text.strip()
        if word not in _ORDERS:
            raise InputError(f"<ordered> has the operator {word[:20]!r}; expected lt, le, ge or gt")
        steps = list(pairwise(self._list(element, args)))
        lengths = self._terms(given, args) if (given := element.find("lengths")) else [0] * len(steps)
        if len(lengths) != len(steps):
            raise InputError(f"<ordered> needs {len(steps)} lengths, and has {len(lengths)}")
        for (one, other), length in zip(steps, lengths, strict=True):
            self.draft.post_expression((_ORDERS[word], ("add", one, length), other))


_KINDS: dict[str, Callable[[Constraints, Element, Args], None]] = {
    "intension": Constraints._intension,
    "extension": Constraints._extension,
    "instantiation": Constraints._instantiation,
    "allDifferent": Constraints._all_different,
    "allEqual": Constraints._all_equal,
    "ordered": Constraints._ordered,
}
