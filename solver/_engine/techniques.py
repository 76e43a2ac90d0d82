"""The modules that a search is put together from.

A technique is a module that implements hooks, declares the state that it needs, and fills that in with a function
`set_up(k, run)`. `solver/options.py` says which choice takes which.
"""

from functools import cache
from importlib import import_module
from types import ModuleType

from solver import _heuristics as heuristics
from solver._plugins.declarations import ROLES
from solver.options import OPTIONS

ALWAYS = ("core.search", "binary.arcs", "policies.restarts")
LARGER = "propagators.second_queue"
TRACE = "policies.trace"
# In the order in which their hooks are called.
OPTIONAL = (*dict.fromkeys(name for one in OPTIONS.values() for names in one.choices.values() for name in names), TRACE)
PLUGGED = {role: f"plugged.{role if ROLES[role].result else 'events'}" for role in ROLES}


def module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")


@cache
def import_all() -> None:
    """Which declares all their state and functions."""
    for name in (*ALWAYS, *heuristics.TECHNIQUES, *OPTIONAL, LARGER, *PLUGGED.values()):
        module(name)
