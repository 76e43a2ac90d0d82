"""The verdict on a run: a function of its facts, the solver's description and the untouched instance."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from analysis.schema import packed
from harness._peers.checks.checker import CheckerError
from harness._peers.checks.outcomes import IncompleteSolutionError
from harness._peers.checks.solutions import Given, checked_solutions
from harness._peers.facts import Facts
from harness._peers.formats import format_of
from harness._peers.goals import Goal, goal_of
from harness._peers.judging.bounds import Bound, as_checked, as_claimed
from harness._peers.judging.claims import Claims, claims_of
from harness._peers.judging.endings import broke_down, gave_up_at_its_limit, without_an_answer
from harness._peers.peer import Peer
from solver.instances import WrongSolutionError

# Gives the objection of the description's `checker` or `unsat_checker`, or nothing.
Ask = Callable[[str], str]


class _Evidence(NamedTuple):
    checked: bool | None = None  # None if nothing was claimed that could be
    bounds: list[Bound] = []


def verdict(facts: Facts, peer: Peer, given: Given, direction: str | None, ask: Ask) -> dict[str, Any]:
    """Columns of its row. `direction` is the suite's."""
    goal = goal_of(given.file, given.others)
    claims = claims_of(facts, peer, goal._replace(direction=direction or goal.direction))
    direction = _direction(goal, claims, given, direction, is_by_patterns=bool(peer.objective))
    if not direction:
        claims = claims._replace(answers={"SAT" if one == "OPTIMUM" else one for one in claims.answers}, bounds=[])
    evidence = _Evidence()
    try:
        evidence = _examined(facts, claims, peer, given, direction, ask)
        status, error = _status(facts, claims, evidence, direction)
    except (WrongSolutionError, OverflowError) as fault:
        status, error = "ERROR", f"wrong {'answer' if 'UNSAT' in claims.answers else 'solution'}: {fault}"
    except CheckerError as fault:
        status, error = "ERROR", str(fault)
    objective, nodes = evidence.bounds[-1][1] if evidence.bounds else None, claims.statistics.get("nodes")
    return {
        "status": status,
        "error": error and error.encode(errors="replace").decode(),
        "checked": evidence.checked,
        "direction": direction,
        "objective": None if objective is None else float(objective),
        "exact_objective": str(objective) if isinstance(objective, int) else None,
        "bounds": json.dumps(evidence.bounds, separators=(",", ":")) if evidence.bounds else None,
        "statistics": packed(claims.statistics),
        "nodes": nodes if isinstance(nodes, int) else None,
        "unmatched": " ".join(claims.unmatched) or None,
    }


def _direction(goal: Goal, claims: Claims, given: Given, suites: str | None, *, is_by_patterns: bool) -> str | None:
    """None without an objective. A solver that prints bounds for a CNF file takes it as MaxSAT.

    One that prints them for any problem is read by a pattern, and then it takes the suite's direction too.
    """
    optimises = bool(claims.bounds) or "OPTIMUM" in claims.answers
    if goal.is_stated:
        return goal.direction and (suites or goal.direction)
    if format_of(given.file) == "cnf" and (not optimises or (is_by_patterns and not suites)):
        return None
    return suites or ("minimise" if optimises else None)


def _examined(facts: Facts, claims: Claims, peer: Peer, given: Given, direction: str | None, ask: Ask) -> _Evidence:
    """Raises `WrongSolutionError`, whatever its answer and however it ended."""
    if "UNSAT" in claims.answers:
        return _examined_unsat(facts, claims, peer, given, ask)
    if any(value < 0 for _, value in claims.bounds) and format_of(given.file) in ("cnf", "wcnf") and not peer.checker:
        raise WrongSolutionError("it claims a cost below 0")
    claimed = as_claimed(claims.bounds, facts)
    unchecked = _Evidence(False if claims.answers or claims.values or claimed else None, claimed)
    if peer.checker and (claims.answers or claims.values):
        if (objection := ask("checker")) and not facts.is_cut_off:
            raise WrongSolutionError(objection)
        return _Evidence(False) if objection else _Evidence(True, claimed)  # it may have seen half a solution
    if not claims.values or facts.lacks_solutions:
        return unchecked
    lines, may_be_cut = [line for _, line in claims.values], facts.is_cut_off or bool(facts.stopped)
    found = checked_solutions(given, lines, all_soft=bool(direction), may_be_cut=may_be_cut)
    costs = [right.cost for right in found if right.cost is not None]
    if not costs or not direction:
        return _Evidence(True, claimed) if found else unchecked
    bounds, is_checked = as_checked(claims.bounds, costs, claims.values[-1][0], direction, facts)
    return _Evidence(is_checked, bounds)


def _examined_unsat(facts: Facts, claims: Claims, peer: Peer, given: Given, ask: Ask) -> _Evidence:
    if len(claims.answers) > 1:
        raise WrongSolutionError("it says both SATISFIABLE and UNSATISFIABLE")
    try:
        if claims.values and not peer.checker and checked_solutions(given, [line for _, line in claims.values]):
            raise WrongSolutionError("it says UNSATISFIABLE, but has printed a solution")
    except IncompleteSolutionError:
        pass
    if not peer.unsat_checker or facts.stopped or broke_down(facts):
        return _Evidence()
    if objection := ask("unsat_checker"):
        raise WrongSolutionError(objection)
    return _Evidence(checked=True)


def _status(facts: Facts, claims: Claims, evidence: _Evidence, direction: str | None) -> tuple[str, str | None]:
    said = next((answer for answer in ("OPTIMUM", "SAT", "UNSAT") if answer in claims.answers), None)
    is_spoiled = broke_down(facts) or bool(claims.failure)
    if evidence.checked and said != "UNSAT" and (is_spoiled or not said):  # the solution stands, but no proof
        said, is_spoiled = None if direction and gave_up_at_its_limit(facts, claims) else "SAT", False
    if facts.stopped or not said or is_spoiled:
        return without_an_answer(facts, claims)
    return "TIMEOUT" if facts.used_s > facts.timeout else said, None
