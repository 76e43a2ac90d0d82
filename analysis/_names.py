"""What a configuration is called in a table, and where it stands."""

from collections import Counter, defaultdict
from itertools import product
from typing import Any

from analysis._schema import OPTIONS, PARAMETERS

BASELINES = ("AC", "maxRPC")
PAPER_ORDER = (*BASELINES, "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and")
Configuration = dict[str, Any]


def place_of(c: Configuration) -> tuple[Any, ...]:
    name = c["heuristic"]
    place = PAPER_ORDER.index(name) if name in PAPER_ORDER else len(PAPER_ORDER)
    return place, name, [(c[key] is not None, c[key]) for key in ("preset", *OPTIONS, *PARAMETERS, "identity")]


def names_of(configurations: list[Configuration]) -> list[str]:
    """A preset's name; or a heuristic's, with its options and those of its parameters that tell its rows apart.

    Where one name has several versions, each gets its identity after an @.
    """
    values, meanings = defaultdict(set), defaultdict(set)
    for c, name in product(configurations, PARAMETERS):
        values[c["heuristic"], name].add(c[name])
    spellings = [_spelled(c, [n for n in PARAMETERS if len(values[c["heuristic"], n]) > 1]) for c in configurations]
    for c, spelled in zip(configurations, spellings, strict=True):
        meanings[c["preset"]].add(spelled)
    taken = {spelled for c, spelled in zip(configurations, spellings, strict=True) if not c["preset"]}
    names = [
        spelled
        if not preset
        else preset
        if len(meanings[preset]) == 1 and preset not in taken
        else f"{preset}: {spelled}"
        for preset, spelled in zip((c["preset"] for c in configurations), spellings, strict=True)
    ]
    uses = Counter(names)
    return [
        f"{name}@{c['identity']}" if uses[name] > 1 and c["identity"] else name
        for c, name in zip(configurations, names, strict=True)
    ]


def _spelled(c: Configuration, varying: list[str]) -> str:
    shown = [f"{name}={c[name]}" for name in varying if c[name] is not None]
    shown += [
        name if c[name] is True else c[name] if isinstance(c[name], str) else f"{name}={c[name]}"
        for name in OPTIONS
        if c[name] is not None
    ]
    return f"{c['heuristic']}({', '.join(shown)})" if shown else str(c["heuristic"])
