"""XML as a small tree that knows its line numbers. Entities of a document's own are refused, never expanded."""

from typing import NoReturn
from xml.parsers import expat

from solver._errors import InputError, UnsupportedError
from solver._formats.source import Source
from solver._model import limits


class Element:
    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag, self.attributes, self.line = tag, attributes, line
        self.children: list[Element] = []
        self.text = ""

    def find(self, tag: str) -> "Element | None":
        for child in self.children:
            if child.tag == tag:
                return child
        return None

    def child(self, tag: str) -> "Element":
        found = [child for child in self.children if child.tag == tag]
        if len(found) != 1:
            raise InputError(f"<{self.tag}> needs one <{tag}>, and has {len(found)}")
        return found[0]

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"<{self.tag}> needs the attribute {name}")
        return self.attributes[name].strip()

    def only(self, *tags: str) -> None:
        """Refuse any other child, which could change the element's meaning."""
        for child in self.children:
            if child.tag not in tags:
                raise UnsupportedError(f"<{self.tag}> with <{child.tag}> is not supported")


def parse(source: Source) -> Element:
    body = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element("", {}, 0)]
    pieces: list[str] = []  # of the text of the elements on the stack
    first_pieces: list[int] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        source.line = line = parser.CurrentLineNumber + skipped
        limits.NESTING.check(len(stack))
        element, parent = Element(tag, attributes, line), stack[-1]
        parent.children.append(element)
        if parent.tag == "parameters" and stack[-2].tag == "constraint":
            pieces.append(f" <{tag}/> ")  # XCSP 2.1 has <nil/> and <le/> amid the text, where their place matters
        stack.append(element)
        first_pieces.append(len(pieces))

    def end(_: str) -> None:
        first = first_pieces.pop()
        stack.pop().text = "".join(pieces[first:])
        del pieces[first:]

    def refuse_entity(name: str, *_: object) -> NoReturn:
        source.line = parser.CurrentLineNumber + skipped
        raise InputError(f"XML entities are not expanded, and this file uses {name!r}")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        source.line = error.lineno + skipped
        raise InputError(f"malformed XML: {expat.ErrorString(error.code)}") from None
    return stack[0].children[0]
