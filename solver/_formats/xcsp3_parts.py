"""The parts of an XCSP3 constraint, such as lists, matrices and conditions, with a group's arguments filled in."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from solver._errors import InputError
from solver._formats import xcsp_values
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model import expressions, limits
from solver._model.constraints import Condition
from solver._model.expressions import Expression, integer

T = TypeVar("T")
_PARAMETER = re.compile(r"%([0-9]+)")
_CONDITION = re.compile(r"\(\s*(lt|le|ge|gt|eq|ne|in|notin)\s*,(.+)\)", re.DOTALL)
_SET = re.compile(r"\{(.*)\}|set\((.*)\)", re.DOTALL)


def parameter_count(template: Element) -> int:
    """One more than the highest %i; ``%...`` stands for the arguments from there on."""
    text = " ".join(part.text for part in (template, *template.children))
    return 1 + max(map(integer, _PARAMETER.findall(text)), default=-1)


@lru_cache(maxsize=1024)
def _place(parameter: str) -> int:
    return integer(parameter[1:])


def flag(element: Element, name: str, *, default: bool = False) -> bool:
    word = element.attributes.get(name, str(default)).strip().lower()
    if word not in ("true", "false"):
        raise InputError(f"{name} must be true or false, and is {word[:20]!r}")
    return word == "true"


def start_index(element: Element, name: str = "startIndex") -> int:
    return integer(element.attributes.get(name, "0").strip())


def interval(text: str) -> range:
    listed = xcsp_values.intervals(text)
    if len(listed) != 1:
        raise InputError(f"expected a range such as 1..5, found {text[:40]!r}")
    return range(listed[0][0], listed[0][1] + 1)


class Parts:
    """Reads one constraint, or one template for each of its `args` in turn. What is parsed once is kept."""

    def __init__(self, element: Element, variables: Variables) -> None:
        self.element, self.variables, self.draft = element, variables, variables.draft
        self.args: list[Expression] = []
        self._rest = parameter_count(element)
        self._parsed: dict[str, list[Expression]] = {}
        self._constant: dict[Element, list[Expression]] = {}
        self._conditions: dict[str, Condition] = {}
        self._kept: dict[str, Any] = {}

    def once(self, tag: str, read: "Callable[[Parts], T]") -> T:
        """What `read` makes of a part. A group's constraints share it, unless it takes arguments."""
        if tag not in self._kept or "%" in self.element.child(tag).text:
            self._kept[tag] = read(self)
        found: T = self._kept[tag]
        return found

    def written(self, text: str) -> list[Expression]:
        """The items of a text, with arguments and compact forms written out. Names are not looked up."""
        if text not in self._parsed:
            self._parsed[text] = expressions.parse_all(text)
        if set(map(type, self._parsed[text])) == {int}:
            return list(self._parsed[text])
        found: list[Expression] = []
        for node in self._parsed[text]:
            found += self._bind(node)
            limits.BINARIES.check(len(found))
        return found

    def _bind(self, node: Expression) -> list[Expression]:
        if isinstance(node, tuple):
            return [(node[0], *[term for operand in node[1:] for term in self._bind(operand)])]
        if isinstance(node, int):
            return [node]
        if not node.startswith("%"):
            return self.variables.expand(node)
        return self.args[self._rest :] if node == "%..." else [self._argument(node)]

    def _argument(self, parameter: str) -> Expression:
        if not 0 <= (place := _place(parameter)) < len(self.args):
            raise InputError(f"{parameter} has no argument: {len(self.args)} are given")
        return self.args[place]

    def text(self, element: Element) -> str:
        return _PARAMETER.sub(lambda match: expressions.unparse(self._argument(match[0])), element.text).strip()

    def terms_of(self, element: Element) -> list[Expression]:
        if "%" in element.text:
            return self.variables.resolve(self.written(element.text))
        if element not in self._constant:
            self._constant[element] = self.variables.resolve(self.written(element.text))
        return self._constant[element]

    def terms(self, tag: str, count: int | None = None) -> list[Expression]:
        found = self.terms_of(self.element.child(tag))
        if count is not None and len(found) != count:
            raise InputError(f"<{self.element.tag}> needs {count} in <{tag}>, and has {len(found)}")
        return found

    def list_element(self) -> Element:
        """The one <list>, whose tags may be left out where it is the only part."""
        return self.element.child("list") if self.element.find("list") else self.element

    def listed(self) -> list[Expression]:
        found = self.terms_of(self.list_element())
        if not found:
            raise InputError(f"<{self.element.tag}> has an empty <list>")
        return found

    def lists(self) -> list[list[Expression]]:
        return [self.terms_of(child) for child in self.element.children if child.tag == "list"]

    def integers(self, tag: str, count: int | None = None) -> list[int]:
        return self.constants(self.terms(tag, count), tag)

    @staticmethod
    def constants(terms: list[Expression], tag: str) -> list[int]:
        values = [term for term in terms if isinstance(term, int)]
        if len(values) != len(terms):
            raise InputError(f"<{tag}> must list values, not variables")
        return values

    def excepted(self) -> list[int]:
        return self.integers("except") if self.element.find("except") else []

    def written_rows(self, element: Element) -> list[list[Expression]]:
        """A matrix, given as rows in brackets or as a slice of an array."""
        text = element.text.strip()
        if text.startswith("("):
            calls = self.written(re.sub(r"(^|\))\s*(?=\()", r"\1 row", text))
            rows = [list(call[1:]) for call in calls if isinstance(call, tuple)]
            if len(rows) != len(calls):
                raise InputError(f"<{element.tag}> must list rows in brackets")
        else:
            rows = self.variables.rows(text)
        if len({len(row) for row in rows}) > 1:
            raise InputError(f"the rows of <{element.tag}> differ in length")
        return rows

    def rows(self, tag: str) -> list[list[Expression]]:
        rows = [self.variables.resolve(row) for row in self.written_rows(self.element.child(tag))]
        if not rows or not rows[0]:
            raise InputError(f"<{tag}> is empty")
        return rows

    def condition(self, element: Element | None = None) -> Condition:
        text = self.text(element or self.element.child("condition"))
        if text not in self._conditions:
            self._conditions[text] = self._condition(text)
        return self._conditions[text]

    def conditions(self) -> list[Condition]:
        texts = re.split(r"(?<=\))\s*(?=\()", self.text(self.element.child("conditions")))
        return list(map(self._condition, texts))

    def _condition(self, text: str) -> Condition:
        if not (match := _CONDITION.fullmatch(text)):
            raise InputError(f"expected a condition such as (le,3), found {text[:40]!r}")
        operator, operand = match[1], match[2].strip()
        if operator not in ("in", "notin"):
            return Condition(operator, self.variables.resolve([expressions.parse(operand)])[0])
        if members := _SET.fullmatch(operand):
            values = self.variables.resolve(expressions.parse_all((members[1] or members[2] or "").replace(",", " ")))
            return Condition(operator, frozenset(self.constants(values, "condition")))
        return Condition(operator, interval(operand))
