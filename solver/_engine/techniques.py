"""The modules that a search is put together from.

A technique is a module that implements hooks, declares the state that it needs, and fills that in with a function
`set_up(k, request)`. `solver/options.py` says which choice takes which.
"""

import functools
import sys
from importlib import import_module
from itertools import count
from types import ModuleType

from solver._compiler import cache
from solver._options import heuristics
from solver._plugins.declarations import ROLES
from solver.options import OPTIONS

ALWAYS = ("core.search", "binary.arcs", "policies.restarts")
GLOBALS = "propagators.second_queue"
KINDS = "propagators.kinds"
TRACE = "policies.trace"
# In the order in which their hooks are called.
OPTIONAL = (*dict.fromkeys(name for one in OPTIONS.values() for names in one.choices.values() for name in names), TRACE)
PLUGGED = {role: f"plugged.{role if ROLES[role].result else 'events'}" for role in ROLES}
_searches = count()


def module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")


def modules(names: list[str]) -> list[ModuleType]:
    """A process that searches once is spared the others."""
    if next(_searches) and any(f"{__package__}.{name}" not in sys.modules for name in names):
        import_all()
    return list(map(module, names))


@functools.cache
def import_all() -> None:
    """Which declares all their state and functions."""
    if cache.source_key() != cache.source_key.__wrapped__():
        raise RuntimeError("the solver's source has changed since it was imported; start again")
    for name in (*ALWAYS, *heuristics.TECHNIQUES, *OPTIONAL, GLOBALS, KINDS, *PLUGGED.values()):
        module(name)
