"""Sets text in which some names have LaTeX of their own.

Each such name becomes one private character, so that no line breaks inside it and no other word is taken for it.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from analysis._render.latex_text import BOLD, ems, latex_text
from analysis._render.table import Table
from analysis._words import MARK

_PRIVATE = 0x10F000
_MARKED = re.compile(f"{MARK}(.*?){MARK}", re.DOTALL)
_MARKUP = re.compile(r"\\[A-Za-z]+(?=\{)|[${}_^]")
_SYMBOL = re.compile(r"\\[A-Za-z]+")
_ROOM = 1.25  # for small capitals, typewriter type and mathematics


class Typesetter:
    def __init__(self, sources: Mapping[str, str]) -> None:
        self._characters = {name: chr(_PRIVATE + place) for place, name in enumerate(sources)}
        self._sources = {self._characters[name]: source for name, source in sources.items()}
        self._widths = {self._characters[name]: _width(name, source) for name, source in sources.items()}

    def packed(self, text: str) -> str:
        return _MARKED.sub(lambda name: self._characters.get(name[1], name[1]), text) if MARK in text else text

    def packed_table(self, table: Table) -> Table:
        if not self._sources:
            return table
        return replace(
            table,
            title=self.packed(table.title),
            lead=self.packed(table.lead),
            columns=list(map(self.packed, table.columns)),
            groups=[(self.packed(name), span) for name, span in table.groups],
            rows=[[cell._replace(text=self.packed(cell.text)) for cell in row] for row in table.rows],
            notes=list(map(self.packed, table.notes)),
        )

    def set(self, text: str) -> str:
        return "".join(f"{{{self._sources[p]}}}" if p in self._sources else latex_text(p) for p in self._pieces(text))

    def ems(self, text: str) -> float:
        return sum(self._widths.get(piece) or ems(piece) for piece in self._pieces(text))

    def bold_ems(self, text: str) -> float:
        return BOLD * self.ems(text)

    def _pieces(self, text: str) -> list[str]:
        return re.split(f"([{''.join(self._sources)}])", text) if self._sources else [text]


def _width(name: str, source: str) -> float:
    """A guess. A command without an argument may be a symbol, or a macro that spells the name."""
    letters = _MARKUP.sub("", source)
    guess = ems(_SYMBOL.sub("M", letters))
    return _ROOM * (max(guess, ems(name)) if _SYMBOL.fullmatch(letters) else guess)
