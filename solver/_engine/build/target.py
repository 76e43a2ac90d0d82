"""The CPU that code is compiled for."""

import functools
import os
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from solver._engine.build import cache
from solver._engine.language import Vectors

_CPUINFO = Path("/proc/cpuinfo")
_IDENTIFYING = {b"vendor_id", b"cpu family", b"model", b"stepping", b"flags"}  # on x86


class Cpu(NamedTuple):
    triple: str
    name: str
    features: str
    vectors: bool


@functools.cache
def cpu() -> Cpu:
    """This machine's CPU, or the one that numba's variables describe."""
    identity = _identity()
    host = cache.kept(cache.name_for("cpu", identity), _host) if identity else _host()
    triple, name, features = host.decode().split("\n")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if "NUMBA_CPU_NAME" in os.environ else features)
    return Cpu(triple, os.environ.get("NUMBA_CPU_NAME") or name, features, os.environ.get("SOLVER_VECTORS", "1") != "0")


def _identity() -> object:
    """What tells one kind of CPU from another, so that LLVM is asked about each only once. None if in doubt."""
    try:
        # numpy asks the CPU itself, and so sees an emulator, such as valgrind, that Linux does not.
        from numpy._core._multiarray_umath import __cpu_features__ as seen  # type: ignore[import-not-found]

        with _CPUINFO.open("rb") as file:
            first = [line for line in takewhile(bytes.strip, file) if line.partition(b":")[0].strip() in _IDENTIFYING]
    except (ImportError, OSError):
        return None
    return (first, seen) if len(first) == len(_IDENTIFYING) else None


def _host() -> bytes:
    import llvmlite.binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return f"{llvm.get_process_triple()}\n{llvm.get_host_cpu_name()}\n{features}".encode()


def machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    chosen = cpu()
    # The loader may put code and constants over 2 GB apart, and aborts the process if the code model is too small.
    reloc = "static" if chosen.triple.startswith("x86") else "default"
    return llvm.Target.from_triple(chosen.triple).create_target_machine(
        cpu=chosen.name, features=chosen.features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )


@functools.cache
def vectors() -> Vectors:
    """Asks LLVM, since a CPU's name implies features that its list of features may leave out."""
    import llvmlite.binding as llvm

    if not cpu().vectors:
        return Vectors.NONE
    probe = llvm.parse_assembly("define <8 x i32> @f(<8 x i32> %a) { %b = add <8 x i32> %a, %a ret <8 x i32> %b }")
    return Vectors.LONG if "vpaddd\t%ymm" in machine().emit_assembly(probe) else Vectors.SHORT
