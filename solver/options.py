"""The one table of options. It drives `Config`, the flags of `harness solve`, a suite's keys and the results' columns.

A choice names the modules under `_engine/` that make it.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from solver._errors import InputError
from solver._options.heuristics import built_in
from solver._options.option import MOST, Option
from solver._plugins.declarations import Function, Plugin
from solver._plugins.files import PluginFile
from solver._plugins.selection import Selection, select

__all__ = ["COUNTERS", "MOST", "OPTIONS", "PRESETS", "Config", "Option", "PluginFile"]

COUNTERS = ("nodes", "revisions", "strong_revisions", "wipeouts", "restart_count")

PRESETS: dict[str, dict[str, Any]] = {
    "best": {
        "heuristic": "AC",
        "restarts": True,
        "nogoods": True,
        "cliques": True,
        "probing": True,
        "restart_policy": "progress",
        "rotation": True,
    },
}
# Raise a module's edition when its counters change, so that stored rows of its earlier meaning never blend with new.
_EDITIONS = {"policies.last_conflict": 2, "policies.auto": 2, "propagators.cliques": 2}


def _option(default: Any, help: str, *, needs: str | None = None, takes_plugins: bool = False) -> Any:
    """`default` is a value, or else the choices, with the paper's first."""
    choices = default if isinstance(default, dict) else {}
    default = next(iter(choices), default)
    return field(default=default, metadata={"option": Option("", default, help, choices, needs, takes_plugins)})


@dataclass(frozen=True, kw_only=True)
class Config:
    """A search, fully determined: the same network and configuration give the same counters on every machine."""

    heuristic: str = _option("H12or", "AC, maxRPC, H1 to H4, the like of H24and, or Hauto.", takes_plugins=True)
    l1: int = _option(100, "H1: revisions to stay strong after a wipe-out.", needs="H1")
    l2: int = _option(10, "H2: the same after a deletion.", needs="H2")
    l3: int = _option(100, "H3: the same after a strong deletion.", needs="H3")
    p: float = _option(0.0, "H4: the share that the weak pass must drop.", needs="H4")
    restarts: bool = _option(False, "Restart the search, ever less often.")
    seed: int = _option(0, "0 breaks ties by variable number, any other at random.")
    strong: str = _option(
        {
            "light-maxRPC": ["consistencies.max_rpc"],
            "full-maxRPC": ["consistencies.max_rpc", "consistencies.full_max_rpc"],
            "rRPC": ["consistencies.max_rpc", "consistencies.restricted_rpc"],
            "NSAC": ["consistencies.nsac"],
        },
        "The strong consistency.",
        needs="strong",
    )
    ordering: str = _option(
        {
            "dom/wdeg": ["policies.wdeg"],
            "dom/ddeg": [],
            "deletions": ["policies.deletions"],
            "ca.cd": ["policies.ca_cd"],
            "CHS": ["policies.chs"],
        },
        "Which variable comes next.",
        takes_plugins=True,
    )
    last_conflict: int = _option(
        {0: [], **{size: ["policies.last_conflict"] for size in (1, 2, 3, 4)}},
        "Choose up to this many culprits of the last failure first.",
    )
    branching: str = _option({"d-way": [], "2-way": ["policies.two_way"]}, "What follows a value that fails.")
    restart_policy: str = _option(
        {"geometric": [], "luby": ["policies.luby"], "progress": ["policies.progress"]},
        "When to restart.",
        needs="restarts",
    )
    nogoods: bool = _option({False: [], True: ["propagators.nogoods"]}, "Learn nogoods at restarts.", needs="restarts")
    cliques: bool = _option({False: [], True: ["propagators.cliques"]}, "Add allDifferent where not-equal is implied.")
    probing: bool = _option(
        {False: [], True: ["policies.probing"]}, "Test single values at restarts.", needs="restarts"
    )
    rotation: bool = _option(
        {False: [], True: ["policies.rotation"]},
        "Beyond binary networks, change strategy at restarts.",
        needs="restarts",
    )
    value_ordering: str = _option({"ascending": []}, "Which value comes next.", takes_plugins=True)

    plugins: Sequence[Any] = ()  # files, or decorated functions
    parameters: Mapping[str, Any] = field(default_factory=dict, hash=False)  # of the plug-ins' functions

    @classmethod
    def preset(cls, name: str, **changes: Any) -> Self:
        """A named combination of options, with any changes."""
        if name.lower() not in PRESETS:
            raise InputError(f"unknown preset {name!r}; the presets are {', '.join(PRESETS)}")
        return cls(**PRESETS[name.lower()] | changes)

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in OPTIONS}
        named = [self.plugins] if isinstance(self.plugins, str | os.PathLike) else self.plugins
        plugins: list[Plugin] = [one if isinstance(one, Function | PluginFile) else PluginFile(one) for one in named]
        for name, value in given.items():
            if callable(value):
                function = Function.required(value, name)
                plugins = [*(one for one in plugins if not function.replaces(one)), function]
                given[name] = function.name
        settled = {name: OPTIONS[name].parse(value, plugins) for name, value in given.items()}
        settled |= {"plugins": tuple(dict.fromkeys(plugins)), "parameters": dict(self.parameters)}
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        self.all_parameters()

    def all_parameters(self) -> dict[str, bool | int | float]:
        """Every parameter of the plug-in functions in use, as `function.name`, with defaults filled in."""
        return self._selection().arguments(self.parameters)

    def identity(self) -> str | None:
        """What defines its search besides the options: the source of the plug-ins in use, and any later edition."""
        import hashlib

        parts = [f"{name} {_EDITIONS[name]}" for name in self._techniques() if name in _EDITIONS]
        parts += self._selection().identities
        return hashlib.sha256(repr(sorted(parts)).encode()).hexdigest()[:8] if parts else None

    def _selection(self) -> Selection:
        return select(self.plugins, {name: getattr(self, name) for name in OPTIONS if OPTIONS[name].takes_plugins})

    def _techniques(self) -> list[str]:
        """The built-in ones. A plug-in's ordering sees the weights of the default one."""
        heuristic = built_in(self.heuristic)
        return [
            *([heuristic.technique] if heuristic and heuristic.technique else []),
            *(
                technique
                for name, option in OPTIONS.items()
                if option.choices and option.is_read(self.heuristic, self.restarts)
                for technique in option.choices.get(getattr(self, name), option.choices[option.default])
            ),
        ]


OPTIONS: dict[str, Option] = {
    one.name: one.metadata["option"]._replace(name=one.name) for one in fields(Config) if one.metadata
}
