"""Checks a solution against a file that our reader reads, over the file's own names."""

import re
import warnings
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness._peers.claims import IncompleteSolutionError, last_values
from solver import InputError, Network, load
from solver.instances import (
    WrongSolutionError,
    check,
    content_hash,
    is_contradictory,
    read_text,
    symbols_of,
    values_of,
)

_MOST_VALUES = 10**7


class _Instance(NamedTuple):
    network: Network
    numbers: dict[str, int]  # of the variables, by name
    shapes: dict[str, list[int]]  # of XCSP3's arrays


_latest: dict[str, _Instance | None] = {}  # by content, since every run has its own copy of the file


def check_instantiation(file: Path, answer: str) -> bool:
    """Whether the solution could be checked. Raises `WrongSolutionError`."""
    if (instance := _instance(file)) is None:
        return False
    network = instance.network
    given = _assignment(last_values(answer), instance)
    if is_contradictory(network):
        raise WrongSolutionError("the instance has an empty domain or a false constraint")
    if any(
        given.get(name, "").isdecimal() and _is_numbered(network, x, given[name])
        for x, name in enumerate(network.names)
    ):
        return False
    solution = [_value(network, x, given.get(name, "*")) for x, name in enumerate(network.names)]
    check(network, np.array([solution], np.int64))
    return True


def _instance(file: Path) -> _Instance | None:
    try:
        if (key := content_hash(file)) not in _latest:
            _latest.clear()
            _latest[key] = None  # a refusal is remembered too
            with warnings.catch_warnings(action="ignore"):
                network = load(file)
            _latest[key] = _Instance(network, {name: x for x, name in enumerate(network.names)}, _shapes(file))
    except (InputError, MemoryError):
        return None
    return _latest[key]


def _shapes(file: Path) -> dict[str, list[int]]:
    """As declared: the names of the variables do not show the holes at the end of an array."""
    shapes: dict[str, list[int]] = {}
    for tag in re.findall(r"""<!--.*?-->|<array\b((?:[^>"']|"[^"]*"|'[^']*')*)>""", read_text(file), re.DOTALL):
        said = {key: value for key, _, value in re.findall(r"""(\w+)\s*=\s*(["'])(.*?)\2""", tag, re.DOTALL)}
        if "id" in said:
            size = [int(length) for length in re.findall(r"\d+", said.get("size", ""))]
            shapes[said["id"]] = size or shapes.get(said.get("as", ""), [])
    return shapes


def _assignment(lines: list[str], instance: _Instance) -> dict[str, str]:
    """From the last instantiation, or else from bare values in the order of declaration."""
    text = re.sub(r"<!--.*?-->", " ", " ".join(lines))
    text = text[max(0, text.rfind("<instantiation")) :]
    names = list(instance.network.names)
    if "<" not in text:
        words = _words(text)
        if len(words) > len(names) == len(last := _words(lines[-1])) and len(words) % len(names) == 0:
            words = last  # a line for each solution
        return _paired([names], words)
    lists, values = (re.findall(rf"<{tag}\b[^>]*>(.*?)</{tag}\s*>", text) for tag in ("list", "values"))
    if not values:
        raise IncompleteSolutionError("its instantiation has no complete <values>")
    if not lists:
        return _paired([names], _words(values[-1]))
    cells = [cell for token in lists[-1].split() for cell in _cells(token, instance)]
    if not any(cell in instance.numbers for cell in cells):
        raise IncompleteSolutionError("its v lines name no variable of the instance")
    # Some solvers print a star for each hole in an array, and some nothing.
    return _paired([cells, [cell for cell in cells if cell in instance.numbers]], _words(values[-1]))


def _paired(listings: list[list[str]], words: list[str]) -> dict[str, str]:
    for names in listings:
        if len(names) == len(words) and words:
            given: dict[str, str] = {}
            for name, word in zip(names, words, strict=True):
                if word != "*" and given.setdefault(name, word) != word:
                    raise WrongSolutionError(f"{name} is given two values")
            return given
    raise IncompleteSolutionError(f"its v lines give {len(words)} values for {len(listings[-1])} variables")


def _words(text: str) -> list[str]:
    """With `3x4` written out as four threes."""
    words: list[str] = []
    for word in text.split():
        repeated = re.fullmatch(r"(\*|[+-]?\d+)x(\d{1,7})", word)
        words += [repeated[1]] * int(repeated[2]) if repeated else [word]
        if len(words) > _MOST_VALUES:
            raise IncompleteSolutionError(f"its v lines give more than {_MOST_VALUES:,} values")
    return words


def _cells(token: str, instance: _Instance) -> list[str]:
    """What the like of `x[1..3][]` stands for, holes included. A solver's own variables stand for themselves."""
    array, _, rest = token.partition("[")
    if token in instance.numbers or array not in instance.shapes:
        if token not in instance.numbers and ("[]" in token or ".." in token):
            raise IncompleteSolutionError(f"its v lines name {token[:40]!r}, which is no array of the instance")
        return [token]
    shape, indices = instance.shapes[array], re.findall(r"\[(?:(\d{1,9})(?:\.\.(\d{1,9}))?)?\]", "[" + rest)
    axes = [
        range(int(low), int(high or low) + 1) if low else range(length)
        for (low, high), length in zip(indices, shape, strict=False)
    ]
    if len(indices) != len(shape) or any(axis.stop > length for axis, length in zip(axes, shape, strict=True)):
        raise IncompleteSolutionError(f"its v lines name {token[:40]!r}, which does not fit the array {array}")
    return [array + "".join(index) for index in product(*([f"[{i}]" for i in axis] for axis in axes))]


def _value(network: Network, x: int, word: str) -> int:
    """A star stands for any value."""
    if word == "*":
        return values_of(network, x)[0]
    if symbols := symbols_of(network, x):
        if word in symbols:
            return symbols[word]
    elif re.fullmatch(r"[+-]?\d{1,19}", word) and abs(int(word)) < 2**63:
        return int(word)
    raise IncompleteSolutionError(f"{network.names[x]} = {word[:30]} is outside its domain")


def _is_numbered(network: Network, x: int, word: str) -> bool:
    """Whether the solver printed a number of its own for a symbol. Only it knows which is meant."""
    symbols = symbols_of(network, x)
    return bool(symbols) and word not in symbols
