"""The modules that a search is put together from.

A technique is a module that implements hooks, declares the state that it needs, and fills that in with a function
`set_up(k, request)`. `solver/options.py` says which choice takes which.
"""

from itertools import count
from pathlib import Path
from types import ModuleType

from solver._compiler.program import Program, Variant
from solver._network.kinds import KINDS
from solver._plugins.declarations import ROLES
from solver.options import OPTIONS

# Techniques are set up and told of an event in this order, and the last that is in use makes a choice.
ORDER = (
    "core.search",
    "binary.arcs",
    "policies.restarts",
    "policies.activity",
    "policies.always_strong",
    "policies.auto",  # sweeps a node before probing may take it
    "consistencies.max_rpc",
    "consistencies.full_max_rpc",
    "consistencies.restricted_rpc",
    "consistencies.nsac",
    "policies.wdeg",
    "policies.deletions",
    "policies.ca_cd",
    "policies.chs",
    "policies.last_conflict",
    "policies.two_way",
    "policies.luby",  # replaces the first cutoff of `restarts`
    "policies.progress",
    "policies.rotation",  # overrules the orderings, the branching and the cutoffs
    "propagators.nogoods",
    "propagators.cliques",
    "policies.probing",
    "policies.trace",
    "propagators.second_queue",  # after nogoods, which are cheaper
    "plugged.events",  # a plug-in sees what all others have done, and overrules their choices
    "plugged.heuristic",
    "plugged.ordering",
    "plugged.value_ordering",
)
ALWAYS = ("core.search", "binary.arcs", "policies.restarts")
GLOBALS = "propagators.second_queue"
ONLY_MIXED = ("policies.rotation",)  # a binary network is searched without them
TRACE = "policies.trace"
OPTIONAL = {name for option in OPTIONS.values() for names in option.choices.values() for name in names} | {TRACE}
PLUGGED = {role: f"plugged.{role if ROLES[role].result else 'events'}" for role in ROLES}

_SOLVER = Path(__file__).parents[1]
KERNEL = Program(
    "solver._engine",
    techniques=ORDER,
    others=("plugged.readings",),
    cases=tuple(f"propagators.kinds.{kind}" for kind in KINDS),
    sources=tuple(
        f"{_SOLVER}/{name}" for name in ("_engine", "_network/kinds.py", "_plugins", "options.py", "plugin.py")
    ),
    busiest="core",
)
FIND_TRIANGLES = Variant(KERNEL, "consistencies.find_triangles.find_triangles")
_searches = count()


def modules(names: list[str]) -> list[ModuleType]:
    """A process that searches once is spared the others."""
    if next(_searches) and not KERNEL.has_imported(names):
        KERNEL.import_all()
    return list(map(KERNEL.module, names))
