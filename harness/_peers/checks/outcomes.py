"""What checking one solution gives, if it is not wrong."""

from typing import NamedTuple

from solver.instances import WrongSolutionError


class Right(NamedTuple):
    cost: int | None = None  # None if there is no objective, or none that one number states
    is_whole: bool = True  # and otherwise its cost may rest on variables that were given no value


class IncompleteSolutionError(WrongSolutionError):
    """The v lines are no whole solution, which is no fault in a solver that was stopped while it printed them."""


class UncheckableError(Exception):
    """The instance or the solution is in a dialect that we do not know."""
