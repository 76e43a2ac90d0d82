"""Users' text made safe to show, and broken into lines by any measure of width."""

import re
from collections.abc import Callable, Iterator, Sequence

from analysis._words import MARK

Measure = Callable[[str], float]

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")
# Where to break, from the best place to the worst: after a space, after punctuation, anywhere.
_BREAKS = (re.compile(r"(?<= )(?! )"), re.compile(r"(?<=[^-][-_/,;:=(+@])|(?<=\D\.)"), re.compile(r"(?<=.)"))


def printable(text: str) -> str:
    """Control characters written out, so that a name cannot move the cursor or break a line."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text.replace(MARK, ""))


def pieces(text: str, width: float, measure: Measure, level: int = 0) -> Iterator[str]:
    """The words of a text with their spaces, and the parts of those that are wider than `width`."""
    for piece in filter(None, _BREAKS[level].split(text)):
        if level + 1 < len(_BREAKS) and measure(piece.rstrip(" ")) > width:
            yield from pieces(piece, width, measure, level + 1)
        else:
            yield piece


def broken(text: str, width: float, measure: Measure) -> list[str]:
    """Lines no wider than `width`. Only the spaces at the breaks are lost."""
    if measure(text) <= width:
        return [text]
    lines = [""]
    for piece in pieces(text, width, measure):
        if lines[-1] and measure((lines[-1] + piece).rstrip(" ")) > width:
            lines.append("")
        lines[-1] += piece
    return [line.rstrip(" ") for line in lines]


def file_names(names: Sequence[str]) -> list[str]:
    """Distinct, and safe in a path, a link and LaTeX, whatever a key or its value holds."""
    found: dict[str, str] = {}
    for name in names:
        safe = stem = re.sub(r"-*[^A-Za-z0-9_.-]+-*", "-", name.replace(MARK, ""))[:120].rstrip("-")
        number = 1
        while safe.lower() in found or safe.lower().endswith(("-half", "-wide")):  # as other sizes of a figure do
            number += 1
            safe = f"{stem}-{number}"
        found[safe.lower()] = safe
    return list(found.values())
