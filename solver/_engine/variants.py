"""A variant is a shape and the chosen techniques, compiled together.

The paper's search and each preset have variants of their own, which hold nothing else. Any other choice of options
takes the *switched* variant of that shape and heuristic, which holds every technique and tests at run time which are in
use, so that combinations need no compiling.
"""

from typing import NamedTuple

from solver._compiler.block import Block
from solver._compiler.language import Shape
from solver._engine import techniques
from solver._engine.inputs.request import Request
from solver._engine.techniques import ALWAYS, GLOBALS, KINDS, OPTIONAL, PLUGGED, TRACE
from solver._plugins.selection import Selection
from solver.options import OPTIONS, PRESETS, Config

_PAPER = {name for option in OPTIONS.values() for name in option.choices.get(option.default, ())}
_PRESETS = [set(Config.preset(name)._techniques()).intersection(OPTIONAL) for name in PRESETS]
_STRONG = {name for names in OPTIONS["strong"].choices.values() for name in names}


class Variant(NamedTuple):
    entry: str  # the function that Python calls, as module.name
    shape: Shape = Shape.DIFFERENT
    techniques: tuple[str, ...] = ()
    general: bool = False  # it goes beyond the paper
    switched: bool = False
    plugins: str = ""  # their fingerprint


FIND_TRIANGLES = Variant("consistencies.find_triangles.find_triangles")


def techniques_of(
    config: Config, plugins: Selection, *, trace: bool, has_globals: bool, cliques: bool = False
) -> list[str]:
    """`has_globals` and `cliques` are whether the network has a global constraint of its own, and any clique."""
    plugged = {PLUGGED[function.role] for function in plugins.functions}
    for_network = [GLOBALS, KINDS] if has_globals else [GLOBALS] * cliques
    return [*ALWAYS, *config._techniques(), *[TRACE] * trace, *for_network, *sorted(plugged)]


def needed(shape: Shape, in_use: list[str], plugins: Selection) -> list[Variant]:
    """The search, and then any other code that its set-up runs."""
    held = set(OPTIONAL) if _STRONG.intersection(in_use) else set(OPTIONAL) - _STRONG
    general = held.intersection(in_use) != held & _PAPER
    switched = general and held.intersection(in_use) not in _PRESETS
    optional = [name for name in OPTIONAL if name in (held if switched else in_use)]
    fixed = [name for name in in_use if name not in OPTIONAL]
    in_order = sorted([*fixed, *optional], key=lambda name: (name in PLUGGED.values(), name == GLOBALS))
    search = Variant(
        "core.search.search", shape, tuple(in_order), general or GLOBALS in in_use, switched, plugins.fingerprint
    )
    return [search, FIND_TRIANGLES] if _STRONG.intersection(in_use) else [search]


def new_state(request: Request, in_use: list[str]) -> Block:
    """The shared arrays come first, since each run's block starts as a copy of the network's."""
    modules = techniques.modules(in_use)
    for module in modules:
        if hasattr(module, "prepare_once"):
            module.prepare_once(request.network)
    k = Block(request.network.block)
    k.put(in_use=sum(1 << OPTIONAL.index(name) for name in in_use if name in OPTIONAL))
    for module in modules:
        if hasattr(module, "set_up"):
            module.set_up(k, request)
    return k
