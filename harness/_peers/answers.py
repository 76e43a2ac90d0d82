"""Reads the competition's s and v lines."""

import re

import numpy as np

from harness._peers.capture import plain
from harness._peers.supervisor import Ending
from solver import Network
from solver.instances import WrongSolutionError, check, is_contradictory, values_of, written_names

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


def check_rewritten(answer: str, network: Network) -> bool:
    """Whether there was a solution to check. Raises `WrongSolutionError`."""
    if is_contradictory(network):
        raise WrongSolutionError("the instance has an empty domain or a false constraint")
    if solution := " ".join(lines_of("v", answer)).strip():
        check(network, np.array([_solution(solution, network) if network.names else []], np.int64))
    return bool(solution)


def _solution(text: str, network: Network) -> list[int]:
    """The last instantiation, or bare values in declaration order. A star, or no value, stands for any.

    Auxiliary variables may be left out, and their values are ignored.
    """
    names = written_names(network)
    own = names[: len(network.names)]
    lists, values = (re.findall(rf"<{tag}>(.*?)</{tag}>", text) for tag in ("list", "values"))
    words: list[str] = []
    for word in (values[-1] if values else text).split():
        if not (match := re.fullmatch(r"(\*|[+-]?\d{1,19})(?:x(\d{1,7}))?", word)) or len(words) > len(names):
            raise WrongSolutionError(f"its v lines cannot be read at {word[:30]!r}")
        words += [match[1]] * int(match[2] or 1)
    listed = lists[-1].split() if lists else own if len(words) == len(own) else names
    if len(listed) != len(words) or not set(listed) <= set(names) or not words:
        raise WrongSolutionError(f"its v lines give {len(words)} values, which do not fit the {len(names)} variables")
    given = dict(zip(listed, words, strict=True))
    anything = [values_of(network, x)[0] for x in range(len(own))]
    return [
        default if given.get(name, "*") == "*" else int(given[name])
        for name, default in zip(own, anything, strict=True)
    ]
