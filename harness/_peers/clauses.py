"""Checks a model against a DIMACS CNF or WCNF file, a block at a time, so that the file may have any size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness._peers.claims import IncompleteSolutionError, cost_follows_values, last_cost, last_values
from solver.instances import WrongSolutionError

Literals = NDArray[np.int64]
_BLOCK = 2**22
_MOST_VARIABLES = 2**31
_WEIGHT = re.compile(rb"(?m)^[ \t]*(h|\d+)[ \t]")


class _DialectError(Exception):
    """The file holds more than clauses: parities, quantifiers or the like."""


@dataclass
class _Tally:
    """The clauses without a true literal."""

    first_hard: int | None = None  # counted from 1
    first_is_open: bool = False  # it has a variable that was given no value
    hard: int = 0
    cost: int = 0
    open_cost: int = 0  # the part of the cost that variables without a value might save


def check_clauses(file: Path, answer: str, *, weighted: bool) -> bool:
    """Whether the model could be checked. Raises `WrongSolutionError` if it fails however it is read."""
    faults = []
    for model in _readings(last_values(answer)):
        try:
            return _judge(_tally(file, _truth(model), weighted), answer, weighted)
        except _DialectError:
            return False
        except WrongSolutionError as fault:
            faults.append(fault)
    raise faults[0] if faults else IncompleteSolutionError("its v lines are neither literals nor a string of 0 and 1")


def _judge(tally: _Tally, answer: str, weighted: bool) -> bool:
    claimed = last_cost(answer)
    if tally.first_hard is not None:
        if not weighted and claimed == tally.hard:  # a MaxSAT solver takes every clause of a CNF file as soft
            return False
        fault = IncompleteSolutionError if tally.first_is_open else WrongSolutionError
        raise fault(f"{'hard ' if weighted else ''}clause {tally.first_hard} has no true literal")
    if not weighted or claimed is None or claimed == tally.cost:
        return True
    if tally.cost - tally.open_cost <= claimed < tally.cost:
        return False
    fault = IncompleteSolutionError if tally.open_cost or cost_follows_values(answer) else WrongSolutionError
    raise fault(f"it costs {tally.cost}, but the last o line says {claimed}")


def _readings(lines: list[str]) -> Iterator[Literals]:
    """What the v lines may mean, the likeliest first: `v 10` is one literal, or the values of two variables."""
    text = " ".join(lines).encode()
    if not text.translate(None, b"01 \t"):
        for bits in dict.fromkeys((b"".join(text.split()), b"".join(lines[-1].encode().split()))):
            yield np.where(np.frombuffer(bits, np.uint8) == ord("1"), 1, -1) * np.arange(1, len(bits) + 1)
        if re.search(rb"\b0\d|\d{10}", text):
            return
    if (numbers := _numbers(text)) is not None:
        numbers = np.trim_zeros(numbers, "b")
        ends = np.flatnonzero(numbers == 0)
        yield numbers[ends[-1] + 1 :] if len(ends) else numbers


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


def _tally(file: Path, truth: NDArray[np.int8], weighted: bool) -> _Tally:
    tally, before = _Tally(), 0
    for literals, weights in _clauses(file, weighted):
        ends = np.flatnonzero(literals == 0)
        starts = np.concatenate([[0], ends[:-1] + 1])
        values = truth[np.minimum(np.abs(literals), len(truth) - 1)] * np.sign(literals)
        is_open = np.logical_or.reduceat((values == 0) & (literals != 0), starts)
        for c in np.flatnonzero(~np.logical_or.reduceat(values > 0, starts)).tolist():
            if is_open[c] and _is_tautology(literals[starts[c] : ends[c]]):
                continue
            if weighted and (weight := weights[c]) is not None:
                tally.cost += weight
                tally.open_cost += weight if is_open[c] else 0
                continue
            tally.hard += 1
            if tally.first_hard is None:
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
            raise _DialectError
        literals = np.concatenate([unfinished, numbers])
        ends = np.flatnonzero(literals == 0)
        if weighted and len(ends) != len(weights):
            raise _DialectError
        whole = ends[-1] + 1 if len(ends) else 0
        unfinished = literals[whole:]
        if whole:
            yield literals[:whole], weights
    if len(unfinished):
        if weighted:
            raise _DialectError
        yield np.append(unfinished, 0), []


def _blocks(file: Path) -> Iterator[bytes]:
    """Whole lines without comments, up to the `%` that ends SATLIB's files."""
    with file.open("rb") as stream:
        while block := stream.read(_BLOCK) + stream.readline():
            block = block.removeprefix(b"\xef\xbb\xbf")
            if b"c" in block:
                block = re.sub(rb"(?m)^[ \t]*c.*", b"", block)
            block, end, _ = block.partition(b"%")
            yield block
            if end:
                return
