"""What a run is asked to do."""

import re
from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

from solver._errors import InputError
from solver._options import OPTIONS, PRESETS

MOST = 2**62
# The heuristic that reads each parameter.
_READERS = {"l1": 1, "l2": 2, "l3": 3, "p": 4}
_COMBINED = re.compile(r"h([1-4]+)(or|and|)")


class Heuristic(NamedTuple):
    """When a revision goes on to the strong pass."""

    name: str
    members: frozenset[int] = frozenset()
    conjunctive: bool = False

    def reads(self, parameter: str) -> bool:
        return _READERS[parameter] in self.members


_PLAIN = {name.lower(): Heuristic(name) for name in ("AC", "maxRPC", "Hauto")}


@cache
def heuristic_named(name: str) -> Heuristic:
    """Accepts any letter case, any order of the digits, and ∨ and ∧ for or and and."""
    spelled = re.sub(r"[\s_^]", "", name.lower()).replace("∨", "or").replace("∧", "and")
    if spelled in _PLAIN:
        return _PLAIN[spelled]
    if match := _COMBINED.fullmatch(spelled):
        digits, joint = "".join(sorted(set(match[1]))), match[2]
        if len(digits) == len(match[1]) and (len(digits) > 1) == bool(joint):
            return Heuristic(f"H{digits}{joint}", frozenset(map(int, digits)), joint == "and")
    raise InputError(
        f"unknown heuristic {name!r}; did you mean {_nearest(spelled)}? "
        "The names are AC, maxRPC, Hauto, H1 to H4, and combinations such as H12or and H24and"
    )


def _nearest(spelled: str) -> str:
    from difflib import SequenceMatcher
    from itertools import combinations

    names = [heuristic.name for heuristic in _PLAIN.values()] + [f"H{digit}" for digit in "1234"]
    for size in (2, 3, 4):
        names += [f"H{''.join(digits)}{joint}" for digits in combinations("1234", size) for joint in ("or", "and")]
    completions = [name for name in names if name.lower() == spelled + "or"]
    return max(completions or names, key=lambda name: SequenceMatcher(None, spelled, name.lower()).ratio())


def choice_named(option: str, given: object) -> Any:
    """In any letter case and with any punctuation."""
    choices = {re.sub(r"[\W_]", "", str(choice).lower()): choice for choice in OPTIONS[option].choices}
    spelled = re.sub(r"[\W_]", "", given.lower()) if isinstance(given, str) else str(given).lower()
    if spelled not in choices:
        from difflib import get_close_matches

        nearest = choices[get_close_matches(spelled, choices, 1, 0)[0]]
        raise InputError(
            f"{option} cannot be {given!r}; did you mean {nearest}? The choices "
            f"are {', '.join(map(str, choices.values()))}"
        )
    return choices[spelled]


@dataclass(frozen=True, kw_only=True)
class Config:
    """A search, fully determined: the same network and configuration give the same counters on every machine."""

    heuristic: str = "H12or"
    l1: int = 100
    l2: int = 10
    l3: int = 100
    p: float = 0.0
    restarts: bool = False
    seed: int = 0
    strong: str = "light-maxRPC"
    ordering: str = "dom/wdeg"
    last_conflict: int = 0
    branching: str = "d-way"
    restart_policy: str = "geometric"
    nogoods: bool = False
    cliques: bool = False

    @classmethod
    def preset(cls, name: str, **changes: Any) -> Self:
        """A named combination of options, with any changes."""
        if name.lower() not in PRESETS:
            raise InputError(f"unknown preset {name!r}; the presets are {', '.join(PRESETS)}")
        return cls(**PRESETS[name.lower()] | changes)

    def _is_extended(self) -> bool:
        return self.heuristic == "Hauto" or any(getattr(self, name) != OPTIONS[name].choices[0] for name in OPTIONS)

    def __post_init__(self) -> None:
        object.__setattr__(self, "heuristic", heuristic_named(self.heuristic).name)
        for name in OPTIONS:
            object.__setattr__(self, name, choice_named(name, getattr(self, name)))
        for name in ("l1", "l2", "l3", "seed"):
            value = getattr(self, name)
            if not isinstance(value, Integral) or not 0 <= int(value) <= MOST:
                raise InputError(f"{name} must be a whole number from 0 to 2^62, not {value!r}")
        if not isinstance(self.p, Real) or not 0 <= self.p <= 1:
            raise InputError(f"p must be a share from 0 to 1, not {self.p!r}")
