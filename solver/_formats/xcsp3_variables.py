"""XCSP3's variables and arrays, and the compact lists, such as ``x[1..3][]``, that refer to them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, groupby
from math import prod
from typing import cast

from solver._errors import InputError, UnsupportedError
from solver._formats import xcsp_values
from solver._formats.xml_tree import Element
from solver._model import expressions, limits
from solver._model.domain import Domain
from solver._model.draft import Draft
from solver._model.expressions import Expression, integer

_LONG_LIST = 256  # words, of which each distinct one is then read only once
_INDEXED = re.compile(r"([^\[\]]+)((?:\[[^\[\]]*\])+)")
_ONE_RANGE = re.compile(r"(.+\[)([0-9]{1,6})\.\.([0-9]{1,6})(\].*)")
_SIMPLE_LIST = re.compile(r"\s*[A-Za-z][^\s(),%]*(?:\s+[A-Za-z][^\s(),%]*)?\s*")
_REPEATED = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")


def cells_of(array: str, axes: Sequence[range]) -> list[str]:
    """Their names, row by row."""
    cells = [array]
    for axis in axes:
        cells = [f"{cell}[{i}]" for cell in cells for i in axis]
    return cells


class Variables:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.shapes = draft.arrays
        self.mentioned: set[str] = set()  # in a constraint, even if nothing binary was posted for it
        self._declared: dict[str, Element] = {}
        self._whole: set[str] = set()  # the arrays without holes
        self._domains: dict[tuple[str, bool], Domain] = {}

    def declare(self, element: Element) -> None:
        name = element.attribute("id")
        if name in self._declared:
            raise InputError(f"{name!r} is declared twice")
        model = element
        if "as" in element.attributes:
            if element.attribute("as") not in self._declared:
                raise InputError(f"{name} is declared as {element.attribute('as')!r}, which is unknown")
            model = self._declared[element.attribute("as")]
        self._declared[name] = model
        kind = model.attributes.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            raise UnsupportedError(f"{name} has type {kind}; only integer and symbolic variables are supported")
        symbolic = kind == "symbolic"
        if element.tag == "var" and model.children and model.tag == "array":
            raise UnsupportedError(f"{name} is declared as an array whose cells differ in their domains")
        if element.tag == "var":
            model.only()
            runs = [([name], model.text)]
        else:
            runs = self._cells(name, element if "size" in element.attributes else model, model)
        for cells, text in runs:
            numbers = self.draft.declare(cells, self._domain(text, symbolic))
            self.draft.symbolic.update(numbers if symbolic else ())

    def _cells(self, name: str, sized: Element, model: Element) -> list[tuple[list[str], str]]:
        """The cells of an array, row by row, in runs that share a domain. A cell that is given none does not exist."""
        size = "".join(sized.attribute("size").split())
        if not re.fullmatch(r"(\[[0-9]+\])+", size):
            raise InputError(f"array {name} has size {size[:40]!r}; expected the like of [3][4]")
        shape = self.shapes[name] = [integer(length) for length in size[1:-1].split("][")]
        limits.VARIABLES.check(max(*shape, prod(shape) + len(self.draft.domains)))
        cells = self.cells(name + "[]" * len(shape))
        model.only("domain")
        if not model.children:
            self._whole.add(name)
            return [(cells, model.text)] if cells else []
        texts: dict[str, str] = {}
        for domain in model.children:
            for token in domain.attribute("for").split():
                own = name + token.removeprefix(model.attribute("id"))
                for cell in ["others"] if token == "others" else self.cells(own):
                    if cell in texts:
                        raise InputError(f"{cell} is given two domains")
                    texts[cell] = domain.text
        runs = groupby(cells, lambda cell: texts.get(cell, texts.get("others")))
        return [(list(run), text) for text, run in runs if text is not None]

    def _domain(self, text: str, symbolic: bool) -> Domain:
        if (text, symbolic) not in self._domains:
            if symbolic:
                symbols = self.draft.symbols
                values = Domain.of(symbols.setdefault(s, len(symbols)) for s in text.split())
            else:
                values = xcsp_values.domain(text)
            self._domains[text, symbolic] = values
        return self._domains[text, symbolic]

    def axes(self, token: str) -> tuple[str, list[range]]:
        match = _INDEXED.fullmatch(token)
        if not match or match[1] not in self.shapes:
            raise InputError(f"unknown variable {token[:60]!r}")
        shape, indices = self.shapes[match[1]], match[2][1:-1].split("][")
        if len(indices) != len(shape):
            raise InputError(f"{token}: array {match[1]} has {len(shape)} dimensions")
        axes = []
        for index, length in zip(indices, shape, strict=True):
            low, high = xcsp_values.intervals(index)[0] if index.strip() else (0, length - 1)
            if low < 0 or high >= length:
                raise InputError(f"{token} lies outside the array")
            axes.append(range(low, high + 1))
        return match[1], axes

    def cells(self, token: str) -> list[str]:
        name, axes = self.axes(token)
        return cells_of(name, axes)

    def length_of(self, text: str) -> int:
        """Of a list, which is written out only where that is needed."""
        words = text.split()
        if all("[" in word and word.partition("[")[0] in self._whole for word in words):
            return sum(prod(map(len, self.axes(word)[1])) for word in words)
        return len(self.terms(text))

    def rows(self, token: str) -> list[list[Expression]]:
        """A slice of an array as a matrix."""
        axes = self.axes(token)[1]
        lengths = [len(axis) for axis in axes if len(axis) != 1]
        if len(lengths) > 2:
            raise InputError(f"{token} is not a matrix")
        indices = token[token.index("[") + 1 : -1].split("][")
        spans = [len(axis) for axis, index in zip(axes, indices, strict=True) if ".." in index or not index.strip()]
        cells, width = self.cells(token), max(1, (spans if len(spans) == 2 else lengths or [1])[-1])
        return [list(cells[at : at + width]) for at in range(0, len(cells), width)]

    def resolve(self, terms: list[Expression]) -> list[Expression]:
        """Check the terms, replace symbols by their numbers, and note which variables occur."""
        if self._are_variables(terms):
            self.mentioned.update(cast("list[str]", terms))
            return terms
        if set(map(type, terms)) == {int}:
            return terms
        for term in terms:
            expressions.validate(term)
        return [expressions.substitute(term, self._look_up) for term in terms]

    def _are_variables(self, terms: Sequence[Expression]) -> bool:
        return all(map(self.draft.numbers.__contains__, terms))

    def _look_up(self, name: str) -> Expression:
        if name not in self.draft.numbers and name in self.draft.symbols:
            return self.draft.symbols[name]
        self.draft.number(name)
        self.mentioned.add(name)
        return name

    def terms(self, text: str) -> list[Expression]:
        """A list with its compact forms written out."""
        found: list[Expression] = []
        numbers = self.draft.numbers
        plain = "(" not in text and ")" not in text
        words = text.split() if plain else []
        if len(words) > _LONG_LIST and 2 * len(distinct := dict.fromkeys(words)) < len(words):
            written = {word: self.terms(word) for word in distinct}
            limits.BINARIES.check(sum(len(written[word]) * times for word, times in Counter(words).items()))
            return list(chain.from_iterable(map(written.__getitem__, words)))
        for item in words if plain else expressions.parse_all(text):
            if isinstance(item, str) and item[-1] == "]" and item in numbers:
                found.append(item)
                continue
            term = expressions.atom(item) if isinstance(item, str) else item
            found += self.expand(term) if isinstance(term, str) else [term]
            limits.BINARIES.check(len(found))
        return found

    def words(self, text: str) -> list[str]:
        """A list split at white space, with a lone pair of neighbours, such as ``x[4..5]``, written out."""
        words = text.split()
        if len(words) == 1 and words[0] not in self.draft.numbers and (run := _ONE_RANGE.fullmatch(words[0])):
            before, low, high, after = run.groups()
            pair = [f"{before}{int(index)}{after}" for index in (low, high)]
            if int(high) == int(low) + 1 and self._are_variables(pair):
                return pair
        return words

    def plain_pair(self, text: str) -> tuple[int, int] | None:
        """The numbers of the two different variables that a list holds, if it is written simply."""
        numbers, names = self.draft.numbers, self.words(text) if _SIMPLE_LIST.fullmatch(text) else []
        if len(names) != 2 or names[0] == names[1] or not self._are_variables(names):
            return None
        return numbers[names[0]], numbers[names[1]]

    def expand(self, token: str) -> list[Expression]:
        if token in self.draft.numbers:
            return [token]
        if match := _ONE_RANGE.fullmatch(token):
            before, low, high, after = match.groups()
            run = [f"{before}{i}{after}" for i in range(int(low), int(high) + 1)]
            if run and self._are_variables(run):
                return list(run)
        if "[]" in token or (".." in token and "[" in token):
            return [cell for cell in self.cells(token) if cell in self.draft.numbers]
        if repeated := _REPEATED.fullmatch(token):
            limits.VARIABLES.check(integer(repeated[2]))
            return [expressions.atom(repeated[1])] * integer(repeated[2])
        return [token]
