"""Checks the solution of a solver that was given the instance as published."""

from pathlib import Path

from harness._peers.checker import CheckerError, run_checker
from harness._peers.claims import IncompleteSolutionError, last_values
from harness._peers.clauses import check_clauses
from harness._peers.formats import format_of
from harness._peers.instantiations import check_instantiation
from solver.instances import WrongSolutionError

__all__ = ["CheckerError", "check_original"]


def check_original(
    file: Path, stdout_answer: str, whole_stdout: bytes, checker: list[str] | None, *, stopped: bool = False
) -> bool:
    """True if the solution is right, and False if it cannot be checked. A checker takes the place of our checks.

    `stopped` says that the solver was ended at a limit, perhaps in the middle of printing. Raises
    `WrongSolutionError`, or `CheckerError` if the checker gives no verdict.
    """
    try:
        if checker:
            run_checker(checker, file, whole_stdout)
            return True
        return _check_ourselves(file, stdout_answer)
    except WrongSolutionError as fault:
        cut_short = whole_stdout.startswith(b"v ", whole_stdout.rfind(b"\n") + 1)
        if stopped and (cut_short or isinstance(fault, IncompleteSolutionError)):
            return False
        raise


def _check_ourselves(file: Path, answer: str) -> bool:
    if not last_values(answer):
        return False
    match kind := format_of(file):
        case "cnf" | "wcnf":
            return check_clauses(file, answer, weighted=kind == "wcnf")
        case "xcsp2" | "xcsp3":
            return check_instantiation(file, answer)
        case "opb":
            return False
    try:
        return check_instantiation(file, answer)
    except IncompleteSolutionError:  # the other formats have no agreed way to write a solution
        return False
