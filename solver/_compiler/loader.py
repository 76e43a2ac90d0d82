"""Gives a variant as a function to call, and compiles whatever that takes."""

import ctypes
import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import llvmlite.binding as llvm

from solver._compiler import cache, target
from solver._compiler.block import Block
from solver._compiler.program import Program, Variant
from solver._compiler.symbols import ENTRY

Entry = Callable[[Block], int]
_MOST_SHARES, _LEAST_SHARE = 4, 50  # processes that translate at once; the functions that are worth one
_MOST_LOADED = 128
_busy = threading.Lock()
# An addition and the checks keep globals, so runs at the same time each take a copy of the code.
_idle: OrderedDict[str, list[Any]] = OrderedDict()


@contextmanager
def loaded(variant: Variant) -> Iterator[Entry]:
    """Calling it releases the GIL."""
    chosen = _chosen(variant)
    name = _name(chosen)
    with _busy:
        engine = _idle[name].pop() if _idle.get(name) else _load(chosen)
        address = engine.get_function_address(ENTRY)
    try:
        if chosen.checked:
            from solver._compiler import checked

            yield partial(checked.call, address, variant)
        else:
            entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(address)
            yield lambda k: entry(k.cells.ctypes.data)
    finally:
        with _busy:
            _idle[name] = [*_idle.pop(name, []), engine]
            if len(_idle) > _MOST_LOADED:
                _idle.popitem(last=False)


def preload(variants: Iterable[Variant]) -> None:
    for variant in variants:
        with loaded(variant):
            pass


def is_compiled(variant: Variant) -> bool:
    name = _name(_chosen(variant))
    return name in _idle or cache.find(name) is not None


def _chosen(variant: Variant) -> Variant:
    """The variant itself, or the checked one in its place."""
    if os.environ.get("SOLVER_CHECKED", "") in ("", "0"):
        return variant
    return variant._replace(constants=(), techniques=(), switched=variant.program.techniques, checked=True)


def _name(variant: Variant) -> str:
    return cache.name_for("variant", variant, target.cpu())


def _load(variant: Variant) -> Any:
    code = cache.kept(_name(variant), partial(machine_code, variant))
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def machine_code(variant: Variant) -> bytes:
    from solver._compiler.linking import link

    addition = [variant.addition.bitcode()] if variant.addition else []
    return link.machine_code(variant, [bitcode(variant.program, checked=variant.checked), *addition])


def bitcode(program: Program, *, checked: bool = False) -> bytes:
    """One translation serves for both, since its checks can be taken out."""

    def unchecked() -> bytes:
        from solver._compiler.linking import link

        return link.without_checks(bitcode(program, checked=True))

    if checked:
        return cache.kept(cache.name_for("translation", program), partial(_translate, program))
    return cache.kept(cache.name_for("unchecked", program), unchecked)


def _translate(program: Program) -> bytes:
    import logging
    from concurrent.futures import ThreadPoolExecutor

    from solver._compiler.child import in_child
    from solver._compiler.linking import link

    logging.getLogger("solver").warning("Compiling the solver. This takes up to a minute, and happens once.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    shares = min(cores, _MOST_SHARES, 1 + len(program.functions()) // _LEAST_SHARE)

    def translate(share: int) -> bytes:
        return in_child("solver._compiler.translation.translate", program, share, shares)

    with ThreadPoolExecutor(shares) as pool:
        return bytes(link.joined(list(pool.map(translate, range(shares)))).as_bitcode())
