"""How `harness solve` prints an outcome."""

from html import escape
from json import dumps

from solver import Outcome
from solver.options import COUNTERS

_VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "TIMEOUT": "UNKNOWN"}


def as_json(outcome: Outcome) -> str:
    names = ["status", *COUNTERS, "cpu_s", "solution", *(["solutions"] if outcome.solutions is not None else [])]
    return dumps({name: getattr(outcome, name) for name in names})


def as_competition_lines(outcome: Outcome) -> str:
    lines = [f"s {_VERDICTS[outcome.status]}"]
    if outcome.solution is not None:
        names, values = (
            escape(" ".join(" ".join(map(str, words)).split()), quote=False)
            for words in (outcome.solution.keys(), outcome.solution.values())
        )
        lines.append(
            f'v <instantiation type="solution"> <list> {names} </list> <values> {values} </values> </instantiation>'
        )
    if outcome.solutions is not None:
        lines.append(f"d FOUND SOLUTIONS {outcome.solutions}")
    lines += [f"d {name.upper()} {getattr(outcome, name)}" for name in COUNTERS]
    return "\n".join([*lines, f"d CPU_S {outcome.cpu_s:.6f}"])


def hang(error: Exception, *, json: bool) -> str:
    return dumps({"status": "HUNG", "error": str(error)}) if json else "s UNKNOWN\nd STATUS HUNG"


def refusal(error: Exception, *, json: bool) -> str:
    return dumps({"status": "UNSUPPORTED", "error": str(error)}) if json else "s UNSUPPORTED"
