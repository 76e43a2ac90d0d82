"""The CPU that code is compiled for."""

import os
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from solver._compiler.language import Vectors


class Cpu(NamedTuple):
    triple: str
    name: str
    features: str
    vectors: bool


@cache
def cpu() -> Cpu:
    """This machine's CPU, or the one that numba's variables describe."""
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if "NUMBA_CPU_NAME" in os.environ else _host_features()
    vectors = os.environ.get("SOLVER_VECTORS", "1") != "0"
    return Cpu(llvm.get_process_triple(), name, features, vectors)


def _host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


def machine(*, optimising: bool = True) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    chosen = cpu()
    # The loader may put code and constants over 2 GB apart, and aborts the process if the code model is too small.
    reloc = "static" if chosen.triple.startswith("x86") else "default"
    return llvm.Target.from_triple(chosen.triple).create_target_machine(
        cpu=chosen.name, features=chosen.features, opt=3 * optimising, reloc=reloc, codemodel="jitdefault", jit=True
    )


@cache
def vectors() -> Vectors:
    """Asks LLVM, since a CPU's name implies features that its list of features may leave out."""
    if not cpu().vectors:
        return Vectors.NONE
    body = "%b = add <8 x i32> %a, %a %c = icmp eq <8 x i32> %b, %d %e = bitcast <8 x i1> %c to i8 ret i8 %e"
    code = machine().emit_assembly(llvm.parse_assembly(f"define i8 @f(<8 x i32> %a, <8 x i32> %d) {{ {body} }}"))
    return Vectors.MASKED if "kmov" in code else Vectors.LONG if "vpaddd\t%ymm" in code else Vectors.SHORT
