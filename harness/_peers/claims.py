"""What a solver's v and o lines claim."""

import re
from decimal import Decimal, InvalidOperation

from solver.instances import WrongSolutionError


class IncompleteSolutionError(WrongSolutionError):
    """The v lines are no whole solution, which is no fault in a solver that was stopped while it printed them."""


def last_values(answer: str) -> list[str]:
    """The last v lines that no o line divides, without the v."""
    lines: list[str] = []
    superseded = False
    for kind, rest in re.findall(r"(?m)^([vo])[ \t](.*)", answer):
        if kind == "o":
            superseded = True
        elif rest.strip():
            if superseded:
                lines, superseded = [], False
            lines.append(rest.strip())
    return lines


def last_cost(answer: str) -> Decimal | None:
    """Exact, since weights may need more bits than a float has."""
    for word in reversed(re.findall(r"(?m)^o[ \t]+([-+]?\d\S*)", answer)):
        try:
            return Decimal(word)
        except InvalidOperation:
            continue
    return None


def cost_follows_values(answer: str) -> bool:
    return answer.rfind("\no ") > answer.rfind("\nv ")
