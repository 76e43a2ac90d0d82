"""How `harness solve` prints an outcome."""

from typing import TYPE_CHECKING

from solver.options import COUNTERS

if TYPE_CHECKING:
    from solver import Outcome

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "TIMEOUT": "UNKNOWN"}


def as_json(outcome: "Outcome") -> str:
    names = ["status", *COUNTERS, "cpu_s", "solution", *(["solutions"] if outcome.solutions is not None else [])]
    return _dumps({name: getattr(outcome, name) for name in names})


def as_competition_lines(outcome: "Outcome") -> str:
    lines = [f"s {_VERDICTS[outcome.status]}"]
    if outcome.solution is not None:
        names, values = (
            " ".join(" ".join(map(str, words)).split()).translate(_ESCAPES)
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
    return _dumps({"status": "HUNG", "error": str(error)}) if json else "s UNKNOWN\nd STATUS HUNG"


def refusal(error: Exception, *, json: bool) -> str:
    return _dumps({"status": "UNSUPPORTED", "error": str(error)}) if json else "s UNSUPPORTED"


def _dumps(facts: dict[str, object]) -> str:
    import json

    return json.dumps(facts)
