"""Numbers with either decimal mark and any thousands separator. One that can be read in two ways is never guessed."""

import math
import re
from collections.abc import Callable, Iterable

_SPACES = re.compile(r"(?<=\d)[ '\u2019\u00a0\u202f\u2009_](?=\d{3}(?!\d))")
_PATTERNS = {
    mark: re.compile(
        rf"\+?(?:\d*|[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}})(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def _readings(text: str, whole: bool) -> dict[str, float]:
    """The value under each decimal mark that fits."""
    text = _SPACES.sub("", text)
    found = {}
    for mark, group in (".,", ",."):
        if _PATTERNS[mark].fullmatch(text) and re.match(r"\+?[.,]?\d", text):
            plain = text.replace(group, "").replace(mark, ".")
            value = int(plain) if plain.isdigit() and len(plain) < 20 else float(plain)
            if math.isfinite(value) and not (whole and (value % 1 or value >= 2**63)):
                found[mark] = value
    return found


def decimal_mark(cells: Iterable[tuple[str, bool]]) -> str | None:
    """The mark that a file's (text, is a whole number) cells show, if they show one."""
    shown: dict[bool, set[str]] = {False: set(), True: set()}
    for text, whole in set(cells):
        if len(readings := _readings(text, whole)) == 1:
            shown[whole] |= readings.keys()
    marks = shown[False] or shown[True]
    return marks.pop() if len(marks) == 1 else None


def reader(mark: str | None, *, whole: bool) -> Callable[[str], float]:
    def read(text: str) -> float:
        readings = _readings(text, whole)
        values = set(readings.values())
        if not values:
            raise ValueError(f"is not a {'whole ' * whole}number of 0 or more")
        if len(values) > 1 and mark is None:
            low, high = sorted(values)
            raise ValueError(f"could be {low:g} or {high:g}; write it without a thousands separator, or as {text}0")
        value = readings[mark] if len(values) > 1 and mark else values.pop()
        return int(value) if whole else float(value)

    return read
