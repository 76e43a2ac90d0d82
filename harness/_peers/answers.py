"""Reads the competition's s lines."""

import re

from harness._peers.capture import plain
from harness._peers.supervisor import Ending
from solver.instances import WrongSolutionError

_VERDICTS = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM FOUND": "OPTIMUM"}
_BY_EXIT_CODE = {10: "SATISFIABLE", 20: "UNSATISFIABLE"}
_BARE = re.compile(r"^((?:UN)?SATISFIABLE|=====UNSATISFIABLE=====|-{10}|={10})[ \r]*$", re.MULTILINE)


def lines_of(kind: str, answer: str) -> list[str]:
    return [line.strip() for line in re.findall(rf"^{kind}[ \t](.*)", answer, re.MULTILINE)]


def verdict(answer: str) -> str | None:
    """Raises `WrongSolutionError` if it says two things that cannot both hold."""
    said = {_VERDICTS[line] for line in lines_of("s", answer) if line in _VERDICTS}
    if "UNSAT" in said and len(said) > 1:
        raise WrongSolutionError("it says both SATISFIABLE and UNSATISFIABLE")
    return "OPTIMUM" if "OPTIMUM" in said else next(iter(said), None)


def implied(ending: Ending, is_flatzinc: bool, has_objective: bool) -> str:
    """The s line for a solver that prints none, but answers as MiniSat does or by FlatZinc's convention."""
    if lines_of("s", ending.answer):
        return ""
    bare = set(_BARE.findall(plain(ending.whole[0])))
    if word := _BY_EXIT_CODE.get(ending.exit_code):
        return f"s {word}\n" if word in bare else ""
    if not is_flatzinc or (ending.exit_code and not ending.limit):
        return ""
    if "=====UNSATISFIABLE=====" in bare:
        return "s UNSATISFIABLE\n"
    if "-" * 10 not in bare:
        return ""
    return "s OPTIMUM FOUND\n" if has_objective and "=" * 10 in bare else "s SATISFIABLE\n"
