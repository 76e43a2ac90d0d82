"""Which of the objective values that a solver claims stand. A checked solution goes before any claim."""

from typing import NamedTuple

from harness._peers.facts import Facts
from harness._peers.judging.statistics import Number
from solver.instances import WrongSolutionError

Bound = tuple[float, Number]  # seconds, and the value

_KEPT_AT_EACH_END = 5000


class Standing(NamedTuple):
    bounds: list[Bound]  # the last is the run's objective
    is_checked: bool


def as_claimed(claimed: list[Bound], facts: Facts) -> list[Bound]:
    kept = [(min(at, facts.timeout), value) for at, value in claimed if at <= facts.counts_until]
    del kept[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END]
    return kept


def as_checked(claimed: list[Bound], costs: list[int], printed_at: float, direction: str, facts: Facts) -> Standing:
    """`costs` are those of its solutions, the last of which was `printed_at`. Raises `WrongSolutionError`.

    The order of its lines plays no part. A solver that a signal ended may have printed a bound and not yet its
    solution, which is no fault, but no bound either.
    """
    sign = -1 if direction == "maximise" else 1
    best = min(costs, key=lambda cost: sign * cost)
    boast = min((value for _, value in claimed), key=lambda value: sign * value, default=best)
    if boast != best and not facts.is_cut_off and (sign * boast < sign * best or not facts.stopped):
        raise WrongSolutionError(f"its objective is {best}, but it claims {boast}")
    improving: list[Bound] = []
    for at, value in as_claimed([*claimed, (printed_at, best)], facts):
        if sign * value >= sign * best and (not improving or sign * value < sign * improving[-1][1]):
            improving.append((at, best if value == best else value))
    return Standing(improving, bool(improving) and improving[-1][1] in costs)
