"""XCSP3's slide: one template, posted for each position of a window on some lists."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver._errors import InputError
from solver._formats.source import Source
from solver._formats.xcsp3_constraints import Template
from solver._formats.xcsp3_parts import parameter_count
from solver._formats.xcsp3_variables import Variables
from solver._formats.xml_tree import Element
from solver._model import limits
from solver._model.expressions import integer


class _Window(NamedTuple):
    text: str  # of its list
    width: int
    starts: range


def post(slide: Element, variables: Variables) -> None:
    template = Template.within(slide, "list", variables)
    windows = _windows(slide, template, variables)
    lists = [variables.terms(window.text) for window in windows]
    for starts in zip(*(window.starts for window in windows), strict=False):
        placed = zip(lists, starts, windows, strict=True)
        template.post([terms[(at + i) % len(terms)] for terms, at, window in placed for i in range(window.width)])


def require_bearable(source: Source, sections: Iterable[Element], variables: Variables) -> None:
    """A few bytes can stand for millions of constraints, so all slides are counted before the first is posted."""
    counts: Counter[limits.Limit] = Counter()
    for slide in _slides(sections):
        source.line = slide.line
        template = Template.within(slide, "list", variables)
        is_binary = template.element.tag in ("intension", "extension") and parameter_count(template.element) <= 2
        limit = limits.BINARIES if is_binary else limits.CONSTRAINTS
        counts[limit] += min(len(window.starts) for window in _windows(slide, template, variables))
        limit.check(counts[limit])


def _slides(blocks: Iterable[Element]) -> Iterator[Element]:
    for block in blocks:
        for element in block.children:
            if element.tag == "slide":
                yield element
            elif element.tag == "block":
                yield from _slides([element])


def _windows(slide: Element, template: Template, variables: Variables) -> list[_Window]:
    lists = [child for child in slide.children if child is not template.element]
    if not lists:
        raise InputError("<slide> needs a <list>")
    circular = slide.attributes.get("circular", "false").strip().lower() == "true"
    windows = []
    for element in lists:
        length = variables.length_of(element.text)
        whole = parameter_count(template.element) if len(lists) == 1 else 1
        collect = integer(element.attributes.get("collect", str(whole)).strip())
        offset = integer(element.attributes.get("offset", "1").strip())
        if collect < 1 or offset < 1:
            raise InputError("collect and offset must be 1 or more")
        if circular and collect > length:
            raise InputError(f"a circular slide cannot collect {collect} of {length} variables")
        windows.append(_Window(element.text, collect, range(0, length if circular else length - collect + 1, offset)))
    return windows
