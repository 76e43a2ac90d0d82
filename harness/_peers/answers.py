"""Reads the competition's s, v and d lines."""

import re
from typing import Any

import numpy as np

from solver import Network
from solver.instances import WrongSolutionError, check, is_contradictory, values_of, written_names

_VERDICTS = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT"}


def lines_of(kind: str, answer: str) -> list[str]:
    return [line.strip() for line in re.findall(rf"^{kind}[ \t](.*)", answer, re.MULTILINE)]


def verdict(answer: str, network: Network) -> dict[str, Any] | None:
    """The status, and for SAT whether there was a solution to check. Raises `WrongSolutionError`."""
    said = {_VERDICTS[line] for line in lines_of("s", answer) if line in _VERDICTS}
    if len(said) > 1:
        raise WrongSolutionError("it says both SATISFIABLE and UNSATISFIABLE")
    if "SAT" not in said:
        return {"status": "UNSAT"} if said else None
    if is_contradictory(network):
        raise WrongSolutionError("the instance has an empty domain or a false constraint")
    if solution := " ".join(lines_of("v", answer)).strip():
        check(network, np.array([_solution(solution, network) if network.names else []], np.int64))
    return {"status": "SAT", "checked": bool(solution)}


def nodes(answer: str) -> int | None:
    """Digits may come in groups of three. A figure that is not a whole number is no count."""
    whole = re.compile(r"NODES\s+(\d{1,3}(?:[,_' ]\d{3}){1,5}|\d{1,18})(?:\.0+)?(?:\s+\D.*)?")
    counts = [match[1] for line in lines_of("d", answer) if (match := whole.fullmatch(line))]
    return int(re.sub(r"\D", "", counts[-1])) if counts else None


def _solution(text: str, network: Network) -> list[int]:
    """The last instantiation, or bare values in declaration order. A star, or no value, stands for any."""
    names = written_names(network)
    lists, values = (re.findall(rf"<{tag}>(.*?)</{tag}>", text) for tag in ("list", "values"))
    words: list[str] = []
    for word in (values[-1] if values else text).split():
        if not (match := re.fullmatch(r"(\*|[+-]?\d{1,19})(?:x(\d{1,7}))?", word)) or len(words) > len(names):
            raise WrongSolutionError(f"its v lines cannot be read at {word[:30]!r}")
        words += [match[1]] * int(match[2] or 1)
    listed = lists[-1].split() if lists else names
    if len(listed) != len(words) or not set(listed) <= set(names) or not words:
        raise WrongSolutionError(f"its v lines give {len(words)} values, which do not fit the {len(names)} variables")
    given = dict(zip(listed, words, strict=True))
    anything = [values_of(network, x)[0] for x in range(len(names))]
    return [
        default if given.get(name, "*") == "*" else int(given[name])
        for name, default in zip(names, anything, strict=True)
    ]
