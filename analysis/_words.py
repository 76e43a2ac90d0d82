"""Counts and lists of names, as sentences have them."""

import re
from collections.abc import Sequence

MARK = "\u2063"  # invisible, on both sides of a name that LaTeX sets in another way


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[object], most: int = 3) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def natural(text: str) -> list[tuple[int, str]]:
    """A sort key under which scen2 comes before scen11."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", text)]
