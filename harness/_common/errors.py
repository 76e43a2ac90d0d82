"""The error that a user sees as a message, with no traceback."""

from collections.abc import Iterable


class HarnessError(Exception):
    """Its message names the file or option, and the cause."""


def did_you_mean(word: object, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    names = {name.lower(): name for name in known}
    nearest = get_close_matches(str(word).lower(), names, n=1, cutoff=0)
    return f"; did you mean {names[nearest[0]]!r}?" if nearest else ""
