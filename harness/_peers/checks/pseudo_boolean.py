"""Checks an assignment against an OPB or WBO file, a statement at a time."""

import operator
import re
from collections.abc import Iterator
from pathlib import Path

from harness._peers.checks.outcomes import IncompleteSolutionError, Right, UncheckableError
from harness._peers.formats import opened
from solver.instances import WrongSolutionError

_RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, ">": operator.gt, "<": operator.lt}
_STATEMENT = re.compile(r"(?:(min|max|soft)\s*:|\[\s*(\d+)\s*\])?([^<>=]*)(?:([<>]=?|=)\s*([+-]?\d+)\s*)?")
_TOKEN = re.compile(r"([+-]?\s*\d+)(?![\w.])|(~?)([A-Za-z_][\w\[\]]*)|\S")
_LITERAL = re.compile(r"([-~]?)([A-Za-z_][\w\[\]]*)(?:=v?([01]))?")


def check_assignment(file: Path, text: str) -> Right:
    """A variable that was given no value is false."""
    truth, cost, top, has_objective, is_whole, number = _truth(text), 0, None, False, True, 0
    for statement in _statements(file):
        if not (parts := _STATEMENT.fullmatch(statement)):
            raise UncheckableError
        goal, weight, terms, relation, limit = parts.groups()
        total, is_open = _sum(terms, truth)
        if goal == "soft":
            has_objective, top = True, total if terms.strip() else None
        elif goal:
            has_objective, cost, is_whole = True, cost + total, is_whole and not is_open
        elif not relation:
            raise UncheckableError
        else:
            number += 1
            if _RELATIONS[relation](total, int(limit)):
                continue
            if not weight:
                raise (IncompleteSolutionError if is_open else WrongSolutionError)(f"constraint {number} is broken")
            cost, is_whole = cost + int(weight), is_whole and not is_open
    if top is not None and cost >= top:
        raise (WrongSolutionError if is_whole else IncompleteSolutionError)(f"it costs {cost}, and must be below {top}")
    return Right(cost if has_objective else None, is_whole)


def _truth(text: str) -> dict[str, bool]:
    truth: dict[str, bool] = {}
    for word in text.removesuffix(" 0").split():
        if plain := re.fullmatch(r"(-?)([1-9]\d*)", word):
            word = f"{plain[1]}x{plain[2]}"
        if not (literal := _LITERAL.fullmatch(word)):
            raise UncheckableError
        value = bool(literal[1]) == (literal[3] == "0")
        if truth.setdefault(literal[2], value) != value:
            raise WrongSolutionError(f"{literal[2]} is both true and false")
    return truth


def _statements(file: Path) -> Iterator[str]:
    unfinished = ""
    with opened(file) as stream:
        for line in (line for line in stream if not line.lstrip().startswith("*")):
            *whole, unfinished = (unfinished + line).split(";")
            yield from filter(None, map(str.strip, whole))
    yield from filter(None, [unfinished.strip()])


def _sum(terms: str, truth: dict[str, bool]) -> tuple[int, bool]:
    """Also whether a variable in it has no value. A term is a number, times any number of literals."""
    total, term, is_open = 0, None, False
    for number, negation, name in _TOKEN.findall(terms):
        if number:
            total, term = total + (term or 0), int("".join(number.split()))
        elif name and term is not None:
            term, is_open = term * (truth.get(name, False) != bool(negation)), is_open or name not in truth
        else:
            raise UncheckableError
    return total + (term or 0), is_open
