"""A CSP solver that switches each constraint between a weak and a strong consistency during search.

docs/api.md describes the names below, and the modules `plugin`, `options`, `instances` and `kernels`. Each name is
imported when first used, so that reading the options costs neither numpy nor LLVM.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver._api.network_builder import NetworkBuilder
    from solver._api.networks import generate, load
    from solver._api.solve import Interrupted, Outcome, solve
    from solver._errors import InputError, PluginError, PluginHungError, UnsupportedError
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
    "_network.network": ("Network",),
    "_api.networks": ("generate", "load"),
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
