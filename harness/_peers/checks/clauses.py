"""Checks a model against a DIMACS CNF or WCNF file, a block at a time, so that the file may have any size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness._peers.checks.outcomes import IncompleteSolutionError, Right, UncheckableError
from harness._peers.formats import head_of, opened
from solver.instances import WrongSolutionError

Literals = NDArray[np.int64]
_BLOCK = 2**22
_MOST_VARIABLES = 2**31
_WEIGHT = re.compile(rb"(?m)^[ \t]*(h|\d+)[ \t]")


@dataclass
class _Tally:
    """The clauses without a true literal."""

    first_hard: int | None = None  # counted from 1
    first_is_open: bool = False  # it has a variable that was given no value
    cost: int = 0
    has_open_cost: bool = False  # variables without a value might save some of it


def models_in(lines: list[str], file: Path, *, weighted: bool) -> list[str]:
    """The text of each model: a string of bits after `=`, or literals. One may take several lines."""
    rows = [line.split() for line in lines]
    are_bits = all(not "".join(row).strip("01") and (len(row) == 1 or len("".join(row)) == len(row)) for row in rows)
    if are_bits:
        strings = ["".join(row) for row in rows]
        if len(strings) == 1 or strings == ["1", "0"]:  # the second is a literal and its end
            return ["=" + "".join(strings)]
        count, bits = max(1, _variable_count(file, weighted)), "".join(strings)
        if min(map(len, strings)) < count:
            strings = [bits[start : start + count] for start in range(0, len(bits), count)]
        return ["=" + string for string in strings]
    return split_literals(rows)


def split_literals(rows: list[list[str]]) -> list[str]:
    """A model ends with a 0, or where a line begins with the variable that began the model."""
    models: list[list[str]] = []
    first = None
    for row in rows:
        variable = row[0].lstrip("+-~").partition("=")[0]
        if first in (None, variable):
            if row == ["0"] and models:
                continue
            models.append([])
            first = variable
        models[-1].append(" ".join(row))
        first = None if row[-1] == "0" else first
    return [" ".join(model) for model in models]


def check_model(file: Path, text: str, *, weighted: bool, all_soft: bool = False) -> Right:
    """`all_soft` takes a CNF file as a MaxSAT solver does."""
    tally = _tally(file, _truth(_literals(text)), weighted, all_soft)
    if tally.first_hard is not None:
        fault = IncompleteSolutionError if tally.first_is_open else WrongSolutionError
        raise fault(f"{'hard ' if weighted else ''}clause {tally.first_hard} has no true literal")
    return Right(tally.cost if weighted or all_soft else None, is_whole=not tally.has_open_cost)


def _literals(text: str) -> Literals:
    if text.startswith("="):
        return np.where(np.frombuffer(text[1:].encode(), np.uint8) == ord("1"), 1, -1) * np.arange(1, len(text))
    if (numbers := _numbers(text.encode(errors="replace"))) is None:
        raise IncompleteSolutionError("its v lines are neither literals nor a string of 0 and 1")
    return np.compress(numbers != 0, numbers)


def _variable_count(file: Path, weighted: bool) -> int:
    declared = re.match(rb"p\s+w?cnf\s+(\d{1,18})", head_of(file))
    used = (int(np.abs(literals).max()) for literals, _ in _clauses(file, weighted))
    return max([int(declared[1]) if declared else 0, *used])


def _numbers(text: bytes) -> Literals | None:
    """None unless the text is all literals and zeros."""
    if text.translate(None, b"0123456789+- \t\r\n"):
        return None
    try:
        numbers = np.fromstring(text, np.int64, sep=" ") if text.strip() else np.zeros(0, np.int64)
    except ValueError:
        return None
    return numbers if ((numbers > -_MOST_VARIABLES) & (numbers < _MOST_VARIABLES)).all() else None


def _truth(model: Literals) -> NDArray[np.int8]:
    """By variable: 1, -1, or 0 for no value. The last entry stands for all later variables."""
    truth = np.zeros(int(np.abs(model).max(initial=0)) + 2, np.int8)
    truth[np.abs(model)] = np.sign(model)
    if len(both := model[truth[np.abs(model)] != np.sign(model)]):
        raise WrongSolutionError(f"variable {abs(both[0])} is both true and false")
    return truth


def _tally(file: Path, truth: NDArray[np.int8], weighted: bool, all_soft: bool) -> _Tally:
    tally, before = _Tally(), 0
    for literals, weights in _clauses(file, weighted):
        ends = np.flatnonzero(literals == 0)
        starts = np.concatenate([[0], ends[:-1] + 1])
        values = truth[np.minimum(np.abs(literals), len(truth) - 1)] * np.sign(literals)
        is_open = np.logical_or.reduceat((values == 0) & (literals != 0), starts)
        for c in np.flatnonzero(~np.logical_or.reduceat(values > 0, starts)).tolist():
            if is_open[c] and _is_tautology(literals[starts[c] : ends[c]]):
                continue
            if (weight := weights[c] if weighted else 1 if all_soft else None) is not None:
                tally.cost += weight
                tally.has_open_cost |= bool(is_open[c])
            elif tally.first_hard is None:
                tally.first_hard, tally.first_is_open = before + c + 1, bool(is_open[c])
        before += len(ends)
    return tally


def _is_tautology(clause: Literals) -> bool:
    literals = set(clause.tolist())
    return any(-literal in literals for literal in literals)


def _clauses(file: Path, weighted: bool) -> Iterator[tuple[Literals, list[int | None]]]:
    """Whole clauses, each ended by a zero, and for WCNF their weights, with None for a hard one."""
    top = None
    unfinished = np.zeros(0, np.int64)
    for block in _blocks(file):
        if b"p" in block:
            if header := re.search(rb"p\s+wcnf[ \t]+\d+[ \t]+\d+[ \t]+(\d+)", block):
                top = int(header[1])
            block = re.sub(rb"p\s+w?cnf.*", b"", block)
        weights: list[int | None] = []
        if weighted:
            weights = [None if w == b"h" or (top and int(w) >= top) else int(w) for w in _WEIGHT.findall(block)]
            block = _WEIGHT.sub(b"", block)
        if (numbers := _numbers(block)) is None:
            raise UncheckableError
        literals = np.concatenate([unfinished, numbers])
        ends = np.flatnonzero(literals == 0)
        if weighted and len(ends) != len(weights):
            raise UncheckableError
        whole = ends[-1] + 1 if len(ends) else 0
        unfinished = literals[whole:]
        if whole:
            yield literals[:whole], weights
    if len(unfinished):
        if weighted:
            raise UncheckableError
        yield np.append(unfinished, 0), []


def _blocks(file: Path) -> Iterator[bytes]:
    """Whole lines without comments, up to the `%` that ends SATLIB's files."""
    with opened(file) as stream:
        while block := (stream.read(_BLOCK) + stream.readline()).encode():
            if b"c" in block:
                block = re.sub(rb"(?m)^[ \t]*c.*", b"", block)
            block, end, _ = block.partition(b"%")
            yield block
            if end:
                return
