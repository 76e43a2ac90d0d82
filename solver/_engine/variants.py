"""Which machine code a search takes, and the state that it starts from.

The paper's search and each preset have variants of their own, which hold nothing else. Any other choice of options
takes the *switched* variant of that shape and heuristic, which holds every technique and tests at run time which are in
use, so that combinations need no compiling.
"""

from collections.abc import Iterable

from solver._compiler.block import Block
from solver._compiler.program import Variant
from solver._engine import techniques
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape
from solver._engine.plugged.addition import addition_of
from solver._engine.techniques import (
    ALWAYS,
    FIND_TRIANGLES,
    GLOBALS,
    KERNEL,
    ONLY_MIXED,
    OPTIONAL,
    ORDER,
    PLUGGED,
    TRACE,
)
from solver._plugins.selection import Selection
from solver.options import OPTIONS, PRESETS, Config

_PAPER = {name for option in OPTIONS.values() for name in option.choices.get(option.default, ())}
_PRESETS = [OPTIONAL.intersection(Config.preset(name)._techniques()) for name in PRESETS]
_STRONG = {name for names in OPTIONS["strong"].choices.values() for name in names}


def _usable(names: Iterable[str], is_mixed: bool) -> set[str]:
    return set(names).difference(() if is_mixed else ONLY_MIXED)


def techniques_of(
    config: Config, plugins: Selection, *, trace: bool, is_mixed: bool, cliques: bool = False
) -> list[str]:
    """`cliques` is whether any were found."""
    plugged = {PLUGGED[function.role] for function in plugins.functions}
    chosen = _usable(config._techniques(), is_mixed)
    return sorted([*ALWAYS, *chosen, *[TRACE] * trace, *[GLOBALS] * (is_mixed or cliques), *plugged], key=ORDER.index)


def needed(shape: Shape, in_use: list[str], plugins: Selection, *, is_mixed: bool) -> list[Variant]:
    """The search, and then any other code that its set-up runs."""
    held = _usable(OPTIONAL if _STRONG.intersection(in_use) else OPTIONAL - _STRONG, is_mixed)
    presets = [held.intersection(preset) for preset in _PRESETS]
    general = held.intersection(in_use) != held & _PAPER
    switched = held if general and held.intersection(in_use) not in presets else set()
    search = Variant(
        KERNEL,
        "core.search.search",
        constants=(("shape", int(shape)), ("general", general or GLOBALS in in_use), ("mixed", is_mixed)),
        techniques=tuple(name for name in in_use if name not in switched),
        switched=tuple(name for name in ORDER if name in switched),
        addition=addition_of(plugins),
        has_cases=is_mixed,
    )
    return [search, FIND_TRIANGLES] if _STRONG.intersection(in_use) else [search]


def new_state(request: Request, in_use: list[str]) -> Block:
    """The shared arrays come first, since each run's block starts as a copy of the network's."""
    modules = techniques.modules(in_use)
    for module in modules:
        if hasattr(module, "prepare_once"):
            module.prepare_once(request.network)
    k = request.network.block.copy()
    k.put(in_use=KERNEL.switches(in_use))
    for module in modules:
        if hasattr(module, "set_up"):
            module.set_up(k, request)
    return k
