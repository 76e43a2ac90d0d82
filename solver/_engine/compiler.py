"""Compiles a family of kernel variants to an object file, on standard output. Runs as a process of its own.

numba translates each entry point once, with the variant as an argument. A small wrapper for each variant passes it as
a constant, and LLVM inlines the whole search into the wrapper and drops the branches that the variant rules out.
"""

import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba import cfunc, types

from solver._engine import target
from solver._engine.kernel import ENTRY_POINTS
from solver._engine.kernel.lowering.block import kernel_at, pack_constants
from solver._engine.layout import Vectors


def compile_family(family: str) -> bytes:
    members = target.FAMILIES[family]
    machine = target.machine()
    module = llvm.parse_assembly("")
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    translated = {name: _translate(ENTRY_POINTS[name]) for name in dict(members)}
    for name, function in translated.items():
        wrappers = [
            f"define i64 @{target.symbol(name, variant)}(ptr %block) nounwind {{\n"
            f'  %ending = call i64 @"{function.native_name}"(ptr %block, i64 {_constants(variant)}) alwaysinline\n'
            "  ret i64 %ending\n}"
            for member, variant in members
            if member == name
        ]
        inlinable = re.sub(r"\bnoinline\b", "alwaysinline", function.inspect_llvm())  # numba pins its cfunc's body
        module.link_in(llvm.parse_assembly("\n".join([inlinable, *wrappers])))
    exported = {target.symbol(*member) for member in members}
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in exported and not value.name.startswith("llvm."):
            value.linkage = "internal"
    for function in module.functions:
        if not function.is_declaration:
            function.add_function_attribute("alwaysinline")
    _optimise(module, machine)
    outside = [f.name for f in module.functions if f.name not in exported and not f.name.startswith("llvm.")]
    if outside:
        raise SystemExit(
            f"the kernel must be inlined whole, and neither raise nor allocate, but it calls {', '.join(outside)}"
        )
    return bytes(machine.emit_object(module))


def _translate(function: Callable[[Any], int]) -> Any:
    def entry(address: int, constants: int) -> int:
        return function(kernel_at(address, constants))

    return cfunc(types.int64(types.voidptr, types.int64), error_model="numpy", _nrt=False)(entry)


def _constants(variant: Any) -> int:
    return pack_constants(variant._asdict() | {"vectors": _vectors()})


@cache
def _vectors() -> Vectors:
    """Asks LLVM, since a CPU's name implies features that its list of features may leave out."""
    if not target.cpu().vectors:
        return Vectors.NONE
    probe = llvm.parse_assembly("define <8 x i32> @f(<8 x i32> %a) { %b = add <8 x i32> %a, %a ret <8 x i32> %b }")
    return Vectors.LONG if "vpaddd\t%ymm" in target.machine().emit_assembly(probe) else Vectors.SHORT


def _optimise(module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # The loops are short, and the vector code is written out.
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = tuning.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)


if __name__ == "__main__":
    sys.stdout.buffer.write(compile_family(sys.argv[1]))
