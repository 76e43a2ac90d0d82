"""Compiling ahead of a run. `solve` compiles what it lacks by itself; these keep that out of its process."""

import pickle
import sys
from pathlib import Path

from solver._api.trace import Trace
from solver._compiler import cache, loader
from solver._compiler.child import in_child
from solver._compiler.language import Shape
from solver._engine import techniques, variants
from solver._engine.inputs import prepare
from solver._errors import PluginError
from solver._network.network import Network
from solver._plugins.files import PluginFile
from solver.options import Config

__all__ = ["Trace", "build", "check", "folders", "is_ready", "shape_of", "translate"]


def shape_of(network: Network) -> int:
    """Networks of one shape share their machine code."""
    return prepare.shape_of(network) + len(Shape) * bool(network._globals)


def folders() -> list[Path]:
    """Where compiled code is kept: in the first of these that can be written."""
    return list(cache._folders(create=False))


def translate() -> None:
    """The slow first step, which all CPUs and configurations share."""
    loader.kernel_bitcode()


def check(config: Config) -> None:
    """Raise `PluginError` if the plug-in functions that it uses cannot be compiled."""
    plugins = config._selection()
    if plugins.functions and not cache.find(loader.plugin_name(plugins)):
        _compile_in_child(config, None, False)
        loader.plugin_bitcode(plugins)


def is_ready(shape: int, config: Config, *, trace: bool = False) -> bool:
    """Whether nothing is left to compile. If so, the code is loaded too."""
    techniques.import_all()  # so that a long-lived worker is indifferent to later edits
    needed = _needed(shape, config, trace)
    if ready := all(map(loader.is_compiled, needed)):
        loader.preload(needed, config._selection())
    return ready


def build(shape: int, config: Config, *, trace: bool = False) -> None:
    if not is_ready(shape, config, trace=trace):
        _compile_in_child(config, shape, trace)
        loader.preload(_needed(shape, config, trace), config._selection())


def _needed(shape: int, config: Config, trace: bool) -> list[variants.Variant]:
    plugins = config._selection()
    needed = []
    for cliques in {False, config.cliques}:  # it is the run that looks for them
        in_use = variants.techniques_of(config, plugins, trace=trace, has_globals=shape >= len(Shape), cliques=cliques)
        needed += variants.needed(Shape(shape % len(Shape)), in_use, plugins)
    return needed


def _compile_in_child(config: Config, shape: int | None, trace: bool) -> None:
    """Fill the cache from a child process, unless the plug-ins exist only in this one."""
    is_portable = all(isinstance(plugin, PluginFile) for plugin in config.plugins)
    if is_portable and (mistake := in_child(__name__, given=pickle.dumps((config, shape, trace)))):
        raise PluginError(mistake.decode())


def _fill_cache(config: Config, shape: int | None, trace: bool) -> None:
    if shape is None:
        loader.plugin_bitcode(config._selection())
    else:
        loader.preload(_needed(shape, config, trace), config._selection())


if __name__ == "__main__":
    try:
        _fill_cache(*pickle.load(sys.stdin.buffer))
    except PluginError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
