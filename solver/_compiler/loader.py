"""Gives a variant as a function to call, and compiles whatever that takes."""

import ctypes
import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm

from solver._compiler import cache, target
from solver._compiler.symbols import ENTRY
from solver._engine.variants import Variant
from solver._plugins.selection import Selection

Entry = Callable[[int], int]
_NO_PLUGINS = Selection()
_MOST_SHARES = 4
_MOST_LOADED = 128
_busy = threading.Lock()
# A plug-in finds its block through a global, so searches that run at once each take a copy of the code.
_idle: OrderedDict[Variant, list[Any]] = OrderedDict()


@contextmanager
def loaded(variant: Variant, plugins: Selection = _NO_PLUGINS) -> Iterator[Entry]:
    """A compiled function of the block's address. Calling it releases the GIL."""
    with _busy:
        engine = _idle[variant].pop() if _idle.get(variant) else _load(variant, plugins)
        address = engine.get_function_address(ENTRY)
    try:
        yield ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(address)
    finally:
        with _busy:
            _idle[variant] = [*_idle.pop(variant, []), engine]
            if len(_idle) > _MOST_LOADED:
                _idle.popitem(last=False)


def preload(variants: Iterable[Variant], plugins: Selection = _NO_PLUGINS) -> None:
    for variant in variants:
        with loaded(variant, plugins if variant.plugins else _NO_PLUGINS):
            pass


def is_compiled(variant: Variant) -> bool:
    return variant in _idle or cache.find(_name(variant)) is not None


def _name(variant: Variant) -> str:
    return cache.name_for("variant", variant, target.cpu())


def _load(variant: Variant, plugins: Selection) -> Any:
    def make() -> bytes:
        from solver._compiler.linking import link

        bitcodes = [plugin_bitcode(plugins)] if plugins.functions else []
        return link.machine_code(variant, [kernel_bitcode(), *bitcodes], [one.role for one in plugins.functions])

    code = cache.kept(_name(variant), make)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def plugin_name(plugins: Selection) -> str:
    return cache.name_for("plugin", plugins.fingerprint)


def plugin_bitcode(plugins: Selection) -> bytes:
    """In this process, which may be the only one that has the functions."""

    def make() -> bytes:
        from solver._engine.plugged.translation.translate import translate

        return translate(plugins)

    return cache.kept(plugin_name(plugins), make)


def kernel_bitcode() -> bytes:
    return cache.kept(cache.name_for("kernel"), _translate_kernel)


def _translate_kernel() -> bytes:
    import logging
    from concurrent.futures import ThreadPoolExecutor

    from solver._compiler.child import in_child
    from solver._compiler.linking import link

    logging.getLogger("solver").warning("Compiling the solver. This takes up to a minute, and happens once.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    shares = min(cores, _MOST_SHARES)

    def translate(share: int) -> bytes:
        return in_child("solver._compiler.translation.translate", cache.source_key(), str(share), str(shares))

    with ThreadPoolExecutor(shares) as pool:
        return bytes(link.joined(list(pool.map(translate, range(shares)))).as_bitcode())
