"""The names of the built-in heuristics."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from solver._errors import InputError


class Heuristic(NamedTuple):
    """When a revision goes on to the strong pass."""

    name: str
    technique: str | None  # a module of the engine
    members: frozenset[int] = frozenset()
    conjunctive: bool = False


_PLAIN = {
    "ac": Heuristic("AC", None),
    "maxrpc": Heuristic("maxRPC", "policies.always_strong"),
    "hauto": Heuristic("Hauto", "policies.auto"),
}
_COMBINED = re.compile(r"h([1-4]+)(or|and|)")


def _spelled(name: str) -> str:
    return re.sub(r"[\s_^]", "", name.lower()).replace("∨", "or").replace("∧", "and")


@cache
def built_in(name: str) -> Heuristic | None:
    """Accepts any letter case, any order of the digits, and ∨ and ∧ for or and and."""
    if match := _COMBINED.fullmatch(_spelled(name)):
        digits, joint = "".join(sorted(set(match[1]))), match[2]
        if len(digits) == len(match[1]) and (len(digits) > 1) == bool(joint):
            return Heuristic(f"H{digits}{joint}", "policies.activity", frozenset(map(int, digits)), joint == "and")
    return _PLAIN.get(_spelled(name))


def unknown(name: str, plugged: Iterable[str]) -> InputError:
    from difflib import SequenceMatcher
    from itertools import combinations

    own, spelled = list(plugged), _spelled(name)
    names = [*own, *(heuristic.name for heuristic in _PLAIN.values()), *(f"H{digit}" for digit in "1234")]
    for size in (2, 3, 4):
        names += [f"H{''.join(digits)}{joint}" for digits in combinations("1234", size) for joint in ("or", "and")]
    completions = [name for name in names if name.lower() == spelled + "or"]
    nearest = max(completions or names, key=lambda name: SequenceMatcher(None, spelled, name.lower()).ratio())
    return InputError(
        f"unknown heuristic {name!r}; did you mean {nearest}? The names are "
        + "".join(f"{name}, " for name in own)
        + "AC, maxRPC, Hauto, H1 to H4, and combinations such as H12or and H24and"
    )
