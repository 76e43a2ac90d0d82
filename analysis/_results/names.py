"""What a configuration is called in a table, and where it stands."""

from collections import Counter, defaultdict
from collections.abc import Container
from typing import Any

from analysis._words import natural
from analysis.schema import OPTIONS, PACKED, PARAMETERS, SCHEMA, unpacked

BASELINES = ("AC", "maxRPC")
PAPER_ORDER = (*BASELINES, "H1", "H2", "H3", "H4", "H12or", "H124or", "H134or", "H12and")
Configuration = dict[str, Any]


def place_of(c: Configuration) -> tuple[Any, ...]:
    def values(*names: str) -> list[tuple[bool, Any]]:
        return [(c[name] is not None, c[name]) for name in names]

    def entries(column: str) -> list[tuple[str, bool, Any]]:
        return sorted((key, isinstance(value, str), value) for key, value in unpacked(c[column]).items())

    name = c["heuristic"]
    place = PAPER_ORDER.index(name) if name in PAPER_ORDER else len(PAPER_ORDER)
    options = values("preset", *OPTIONS), entries("options")
    return place, natural(name or ""), options, values(*PARAMETERS), entries("parameters"), values("identity")


def names_of(configurations: list[Configuration], external: Container[str] = ()) -> list[str]:
    """A preset's name; or a heuristic's, with its options and those of its parameters that tell its rows apart.

    Where one name has several versions, each gets its identity after an @. The identity of an `external` solver
    covers its parameters, so it tells of a version only where they are equal.
    """
    spellings = _spellings(configurations, external)
    meanings, versions = defaultdict(set), defaultdict(set)
    for c, spelled in zip(configurations, spellings, strict=True):
        meanings[c["preset"]].add(spelled)
        if c["heuristic"] not in external:
            versions[search_name(c)].add(c["identity"])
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
        f"{name}@{c['identity']}"
        if c["identity"] and (uses[name] > 1 or (c["parameters"] and len(versions[search_name(c)]) > 1))
        else name
        for c, name in zip(configurations, names, strict=True)
    ]


def search_name(c: Configuration) -> str:
    """The heuristic and its options, without parameters. It needs only the columns of `schema.SEARCH`."""
    return _spelled(c, [])


def _spellings(configurations: list[Configuration], external: Container[str]) -> list[str]:
    values = defaultdict(set)
    for c in configurations:
        for name in PARAMETERS:
            values[c["heuristic"], name].add(c[name])
        for key, value in unpacked(c["parameters"]).items():
            values["", key].add(value)
    spellings = []
    for c in configurations:
        own = unpacked(c["parameters"])
        shown = [(name, c[name]) for name in PARAMETERS if len(values[c["heuristic"], name]) > 1]
        for key in (key for key in own if len(values["", key]) > 1):
            is_external = c["heuristic"] in external
            shown.append((key.rpartition(".")[2] if is_external else _shortened(key, list(own)), own[key]))
        spellings.append(_spelled(c, [f"{name}={value}" for name, value in shown if value is not None]))
    return spellings


def _shortened(key: str, keys: list[str]) -> str:
    name = key.rpartition(".")[2]
    if sum(other.rpartition(".")[2] == name for other in keys) > 1:
        return key
    return PACKED["parameters"] + name if name in SCHEMA else name


def _spelled(c: Configuration, parameters: list[str]) -> str:
    shown = parameters + [
        name if c[name] is True else c[name] if isinstance(c[name], str) else f"{name}={c[name]}"
        for name in OPTIONS
        if c[name] is not None
    ]
    shown += [name if value is True else f"{name}={value}" for name, value in unpacked(c["options"]).items()]
    return f"{c['heuristic']}({', '.join(shown)})" if shown else str(c["heuristic"])
