"""What `solver.kernels` offers. It is also the child process in which that compiles."""

import sys
from itertools import product
from pathlib import Path

from solver._compiler import cache, child, loader
from solver._compiler.program import Variant
from solver._engine import variants
from solver._engine.inputs import shapes
from solver._engine.plugged.addition import addition_of
from solver._engine.techniques import KERNEL
from solver._errors import PluginError
from solver._network.network import Network
from solver._plugins.files import PluginFile
from solver.options import Config

# What `shape_of` numbers: whether a network is mixed, and how domains are stored.
_SHAPES = list(product((False, True), shapes.Shape))


def shape_of(network: Network) -> int:
    """Networks of one shape share their machine code."""
    return _SHAPES.index((network._is_mixed, shapes.shape_of(network)))


def folders() -> list[Path]:
    """Where compiled code is kept: in the first of these that can be written."""
    return list(cache._folders(create=False))


def translate() -> None:
    """The slow first step, which all CPUs and configurations share."""
    loader.bitcode(KERNEL)


def check(config: Config) -> None:
    """Raise `PluginError` if the plug-in functions that it uses cannot be compiled."""
    addition = addition_of(config._selection())
    if addition and not cache.find(addition.key):
        _compile_in_child(config, None, False)
        addition.bitcode()


def is_ready(shape: int, config: Config, *, trace: bool = False) -> bool:
    """Whether nothing is left to compile. If so, the code is loaded too."""
    KERNEL.import_all()  # so that a long-lived worker is indifferent to later edits
    needed = _needed(shape, config, trace)
    if ready := all(map(loader.is_compiled, needed)):
        loader.preload(needed)
    return ready


def build(shape: int, config: Config, *, trace: bool = False) -> None:
    """Compile and load what runs of this configuration need on networks of this shape."""
    if not is_ready(shape, config, trace=trace):
        _compile_in_child(config, shape, trace)
        loader.preload(_needed(shape, config, trace))


def _needed(shape: int, config: Config, trace: bool) -> list[Variant]:
    plugins, (is_mixed, stored) = config._selection(), _SHAPES[shape]
    needed = []
    for cliques in {False, config.cliques}:  # it is the run that looks for them
        in_use = variants.techniques_of(config, plugins, trace=trace, is_mixed=is_mixed, cliques=cliques)
        needed += variants.needed(stored, in_use, plugins, is_mixed=is_mixed)
    return needed


def _compile_in_child(config: Config, shape: int | None, trace: bool) -> None:
    """Fill the cache from a child process, unless the plug-ins exist only in this one."""
    is_portable = all(isinstance(plugin, PluginFile) for plugin in config.plugins)
    if is_portable and (mistake := child.in_child(__name__, config, shape, trace)):
        raise PluginError(mistake.decode())


def _fill_cache(config: Config, shape: int | None, trace: bool) -> None:
    if shape is not None:
        loader.preload(_needed(shape, config, trace))
    elif addition := addition_of(config._selection()):
        addition.bitcode()


if __name__ == "__main__":
    try:
        _fill_cache(*child.arguments())
    except PluginError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
