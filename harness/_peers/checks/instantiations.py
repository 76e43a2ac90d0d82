"""Reads a solution from v lines: XCSP3's <instantiation>, or bare values in the order of declaration."""

import re
from collections.abc import Collection, Mapping, Sequence

from harness._peers.checks.outcomes import IncompleteSolutionError
from solver._api.models import cells_of
from solver.instances import WrongSolutionError

_MOST_VALUES = 10**7


def solutions_in(lines: list[str], sizes: list[int]) -> list[str]:
    """The text of each. `sizes` are the numbers of bare values that a solution may have."""
    text = re.sub(r"<!--.*?-->", " ", " ".join(lines))
    if "<" in text:
        return re.split(r"(?=<instantiation)", text)[1:] or [text]
    words, on_the_first_line = _words(text), len(_words(lines[0]))
    if len(words) <= max(sizes) and (len(words) in sizes or on_the_first_line not in sizes):
        return [text]
    size = max(1, min(sizes, key=lambda size: (size != on_the_first_line, len(words) % max(1, size) > 0)))
    return [" ".join(words[start : start + size]) for start in range(0, len(words), size)]


def assignment(text: str, orders: list[Sequence[str]], arrays: Mapping[str, Sequence[int]]) -> dict[str, str]:
    """The word for each name. A star stands for any value, and is left out.

    `orders` are the lists of names that bare values may be for. The last of them has every variable of the instance.
    """
    if "<" not in text:
        return _paired(orders, _words(text))
    lists, values = (re.findall(rf"<{tag}\b[^>]*>(.*?)</{tag}\s*>", text) for tag in ("list", "values"))
    if not values:
        raise IncompleteSolutionError("its instantiation has no complete <values>")
    if not lists:
        return _paired(orders, _words(values[-1]))
    known = set(orders[-1])
    cells = [cell for token in lists[-1].split() for cell in _cells(token, known, arrays)]
    if known.isdisjoint(cells):
        raise IncompleteSolutionError("its v lines name no variable of the instance")
    # Some solvers print a star for each hole in an array, and some nothing.
    return _paired([cells, [cell for cell in cells if cell in known]], _words(values[-1]))


def _paired(orders: list[Sequence[str]], words: list[str]) -> dict[str, str]:
    for names in orders:
        if len(names) == len(words) and words:
            given: dict[str, str] = {}
            for name, word in zip(names, words, strict=True):
                if word != "*" and given.setdefault(name, word) != word:
                    raise WrongSolutionError(f"{name} is given two values")
            return given
    raise IncompleteSolutionError(f"its v lines give {len(words)} values for {len(orders[-1])} variables")


def _words(text: str) -> list[str]:
    """With `3x4` written out as four threes."""
    words: list[str] = []
    for word in text.split():
        repeated = re.fullmatch(r"(\*|[+-]?\d+)x(\d{1,7})", word)
        words += [repeated[1]] * int(repeated[2]) if repeated else [word]
        if len(words) > _MOST_VALUES:
            raise IncompleteSolutionError(f"its v lines give more than {_MOST_VALUES:,} values")
    return words


def _cells(token: str, known: Collection[str], arrays: Mapping[str, Sequence[int]]) -> list[str]:
    """What the like of `x[1..3][]` stands for, holes included. A solver's own variables stand for themselves."""
    array, _, rest = token.partition("[")
    if token in known or array not in arrays:
        if token not in known and ("[]" in token or ".." in token):
            raise IncompleteSolutionError(f"its v lines name {token[:40]!r}, which is no array of the instance")
        return [token]
    shape, indices = arrays[array], re.findall(r"\[(?:(\d{1,9})(?:\.\.(\d{1,9}))?)?\]", "[" + rest)
    axes = [
        range(int(low), int(high or low) + 1) if low else range(length)
        for (low, high), length in zip(indices, shape, strict=False)
    ]
    if len(indices) != len(shape) or any(axis.stop > length for axis, length in zip(axes, shape, strict=True)):
        raise IncompleteSolutionError(f"its v lines name {token[:40]!r}, which does not fit the array {array}")
    return cells_of(array, axes)
