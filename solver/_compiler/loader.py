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
    chosen = _chosen(variant)
    return _name(chosen) in _idle or all(cache.find(_name(part)) is not None for part in _parts(chosen))


def _chosen(variant: Variant) -> Variant:
    """The variant itself, or the checked one in its place."""
    if os.environ.get("SOLVER_CHECKED", "") in ("", "0"):
        return variant
    return variant._replace(constants=(), techniques=(), switched=variant.program.techniques, checked=True)


def _name(variant: Variant) -> str:
    return cache.name_for("variant", variant, target.cpu())


def _parts(variant: Variant) -> list[Variant]:
    return [variant, variant.of_cases()] if variant.has_cases and not variant.holds_cases else [variant]


def _load(variant: Variant) -> Any:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
    for part in _parts(variant):
        engine.add_object_file(llvm.ObjectFileRef.from_data(cache.kept(_name(part), partial(machine_code, part))))
    engine.finalize_object()
    return engine


def machine_code(variant: Variant) -> bytes:
    from solver._compiler.linking import link

    bitcodes = [bitcode(variant.program, checked=variant.checked)]
    bitcodes += [bitcode(variant.program, checked=variant.checked, of_cases=True)] if variant.holds_cases else []
    return link.machine_code(variant, bitcodes + ([variant.addition.bitcode()] if variant.addition else []))


def bitcode(program: Program, *, checked: bool = False, of_cases: bool = False) -> bytes:
    """One translation serves the checked variant and the others, since its checks can be taken out."""

    def unchecked() -> bytes:
        from solver._compiler.linking import link

        return link.without_checks(bitcode(program, checked=True, of_cases=of_cases))

    if checked:
        return cache.kept(cache.name_for("translation", program, of_cases), partial(_translate, program, of_cases))
    return cache.kept(cache.name_for("unchecked", program, of_cases), unchecked)


def _translate(program: Program, of_cases: bool) -> bytes:
    import logging
    from concurrent.futures import ThreadPoolExecutor

    from solver._compiler.child import in_child
    from solver._compiler.linking import link

    what = "more of the solver" if of_cases else "the solver"
    logging.getLogger("solver").warning("Compiling %s. This takes up to a minute, and happens once.", what)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    shares = min(cores, _MOST_SHARES, 1 + len(program.functions()) // _LEAST_SHARE)

    def translate(share: int) -> bytes:
        return in_child("solver._compiler.translation.translate", program, share, shares, of_cases)

    with ThreadPoolExecutor(shares) as pool:
        return bytes(link.joined(list(pool.map(translate, range(shares)))).as_bitcode())
