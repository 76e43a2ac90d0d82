"""What is compiled, and for which CPU."""

import os
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from solver._engine.layout import Mode, Shape, Variant

# Finding triangles does not depend on the variant.
ANY = Variant(Shape.DIFFERENT, Mode.WEAK)

# The (function, variant) pairs that are compiled together, when the first of them is needed.
FAMILIES = {
    "paper": [("find_triangles", ANY), *(("search", Variant(shape, mode)) for shape, mode in product(Shape, Mode))],
    "trace": [("search", Variant(shape, mode, traced=True)) for shape, mode in product(Shape, Mode)],
    "extended": [("extended_search", Variant(shape, Mode.WEAK, extended=True)) for shape in Shape],
}


def family_of(variant: Variant) -> str:
    return next(name for name, members in FAMILIES.items() if any(variant == other for _, other in members))


def symbol(name: str, variant: Variant) -> str:
    return "_".join([name, *(str(int(choice)) for choice in variant)])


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


def machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    chosen = cpu()
    # The loader may put code and constants over 2 GB apart, and aborts the process if the code model is too small.
    reloc = "static" if chosen.triple.startswith("x86") else "default"
    return llvm.Target.from_triple(chosen.triple).create_target_machine(
        cpu=chosen.name, features=chosen.features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )
