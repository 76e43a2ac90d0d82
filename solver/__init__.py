"""A solver for binary CSPs that switches each constraint between arc consistency and maxRPC during search.

docs/api.md describes the names below, and the modules `plugin`, `options`, `instances` and `kernels`. Each name is
imported when first used, so that reading the options costs neither numpy nor LLVM.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver._api.network_builder import NetworkBuilder
    from solver._api.solve import Interrupted, Outcome, solve
    from solver._errors import InputError, PluginError, PluginHungError, UnsupportedError
    from solver._formats import load
    from solver._generators import generate
    from solver._network.network import Network
    from solver.options import Config

__all__ = [
    "Config",
    "InputError",
    "Interrupted",
    "Network",
    "NetworkBuilder",
    "Outcome",
    "PluginError",
    "PluginHungError",
    "UnsupportedError",
    "generate",
    "load",
    "solve",
]
_HOMES = {
    "_api.network_builder": ("NetworkBuilder",),
    "_errors": ("InputError", "PluginError", "PluginHungError", "UnsupportedError"),
    "_generators": ("generate",),
    "_network.network": ("Network",),
    "_formats": ("load",),
    "_api.solve": ("Interrupted", "Outcome", "solve"),
    "options": ("Config",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"solver.{home}"), name))
        raise AttributeError(f"module 'solver' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
