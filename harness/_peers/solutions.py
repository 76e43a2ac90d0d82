"""Checks another solver's solution, by the means that suit what it was given."""

import warnings
from pathlib import Path
from typing import NamedTuple

from harness._peers.checker import CheckerError, run_checker
from harness._peers.claims import IncompleteSolutionError, last_values
from harness._peers.clauses import check_clauses
from harness._peers.formats import format_of
from harness._peers.model_check import check_against
from solver import InputError
from solver._api.models import Written, read, written
from solver._model.model import Model
from solver.instances import WrongSolutionError, content_hash

__all__ = ["CheckerError", "Rewrite", "check_solution"]

_latest: dict[str, Model | None] = {}  # by content, since every run has its own copy of the file


class Rewrite(NamedTuple):
    model: Model
    written: Written

    @staticmethod
    def of(model: Model) -> "Rewrite":
        return Rewrite(model, written(model))


def check_solution(
    file: Path,
    stdout_answer: str,
    whole_stdout: bytes,
    checker: list[str] | None,
    *,
    stopped: bool = False,
    rewrite: Rewrite | None = None,
) -> bool:
    """True if the solution is right, and False if it cannot be checked. A checker takes the place of our checks.

    `stopped` says that the solver was ended at a limit, perhaps in the middle of printing. Raises
    `WrongSolutionError`, or `CheckerError` if the checker gives no verdict.
    """
    try:
        if checker:
            run_checker(checker, file, whole_stdout)
            return True
        if rewrite:
            return check_against(rewrite.model, stdout_answer, rewrite.written.names)
        return _check_published(file, stdout_answer)
    except WrongSolutionError as fault:
        cut_short = whole_stdout.startswith(b"v ", whole_stdout.rfind(b"\n") + 1)
        if stopped and (cut_short or isinstance(fault, IncompleteSolutionError)):
            return False
        raise


def _check_published(file: Path, answer: str) -> bool:
    if not last_values(answer):
        return False
    match kind := format_of(file):
        case "cnf" | "wcnf":
            return check_clauses(file, answer, weighted=kind == "wcnf")
        case "xcsp2" | "xcsp3":
            return _check_read(file, answer)
        case "opb":
            return False
    try:
        return _check_read(file, answer)
    except IncompleteSolutionError:  # the other formats have no agreed way to write a solution
        return False


def _check_read(file: Path, answer: str) -> bool:
    try:
        if (key := content_hash(file)) not in _latest:
            _latest.clear()
            _latest[key] = None  # a refusal is remembered too
            with warnings.catch_warnings(action="ignore"):
                _latest[key] = read(file)
    except (InputError, MemoryError):
        return False
    model = _latest[key]
    return model is not None and check_against(model, answer)
