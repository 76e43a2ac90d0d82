"""Checks the solution of a solver that was given the instance as published."""

from pathlib import Path

from harness._peers.checker import CheckerError, run_checker
from harness._peers.claims import IncompleteSolutionError, last_values
from harness._peers.clauses import check_clauses
from harness._peers.formats import format_of
from harness._peers.instantiations import check_instantiation

__all__ = ["CheckerError", "check_original"]


def check_original(
    file: Path, stdout_answer: str, whole_stdout: bytes, checker: list[str] | None, *, stopped: bool = False
) -> bool:
    """True if the solution is right, and False if it cannot be checked. A checker takes the place of our checks.

    `stopped` says that the solver was ended at a limit, perhaps in the middle of printing. Raises
    `WrongSolutionError`, or `CheckerError` if the checker gives no verdict.
    """
    if checker:
        run_checker(checker, file, whole_stdout)
        return True
    if not last_values(stdout_answer):
        return False
    kind = format_of(file)
    try:
        if kind in ("cnf", "wcnf"):
            return check_clauses(file, stdout_answer, weighted=kind == "wcnf")
        return kind != "opb" and check_instantiation(file, stdout_answer)
    except IncompleteSolutionError:
        if stopped or kind is None:  # the other formats have no agreed way to write a solution
            return False
        raise
