"""Joins translated functions, and makes a variant's machine code of them."""

from collections.abc import Collection, Sequence
from typing import Any

import llvmlite.binding as llvm

from solver._compiler import target
from solver._compiler.language.marks import DISPATCHED, NOT_INLINED
from solver._compiler.linking import checks
from solver._compiler.linking.glue import glue
from solver._compiler.program import Variant
from solver._compiler.symbols import ENTRY, body_of, symbol_of


def machine_code(variant: Variant, bitcodes: Sequence[bytes]) -> bytes:
    """The checked variant is not optimised, so that it links quickly and every check stays where it was written."""
    machine, module = target.machine(optimising=not variant.checked), joined(bitcodes)
    module.link_in(llvm.parse_assembly(glue(variant)))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    dispatched = set(map(symbol_of, DISPATCHED))
    _inline_into(module, {ENTRY} if variant.entry else dispatched, machine)
    if not variant.checked:
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        # The loops are short, and the vector code is written out.
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(machine, tuning)
        builder.getModulePassManager().run(module, builder)
        if not variant.addition and (outside := sorted(set(called_from(module)) - dispatched)):
            raise RuntimeError(f"compiled code must call nothing outside it, but it calls {', '.join(outside)}")
    return bytes(machine.emit_object(module))


def joined(bitcodes: Sequence[bytes]) -> Any:
    module, *others = map(llvm.parse_bitcode, bitcodes)
    for other in others:
        module.link_in(other)
    return module


def called_from(module: Any) -> list[str]:
    return [one.name for one in module.functions if one.is_declaration and not one.name.startswith("llvm.")]


def without_checks(bitcode: bytes) -> bytes:
    module = llvm.parse_bitcode(bitcode)
    exported = {one.name for one in module.functions if not one.is_declaration}
    module.link_in(llvm.parse_assembly(checks.IGNORED))
    return tidied(module, exported)


def tidied(module: Any, exported: Collection[str]) -> bytes:
    """Inlines all other functions into some, and rids those of numba's variables, so that no variant has to."""
    machine = target.machine()
    _inline_into(module, exported, machine)
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
    passes.add_sccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return bytes(module.as_bitcode())


def _inline_into(module: Any, exported: Collection[str], machine: Any) -> None:
    """Drops what they do not call, and marks the rest for inlining."""
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in exported and not value.name.startswith("llvm."):
            value.linkage = "internal"
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    not_inlined = set(map(body_of, NOT_INLINED))
    for function in module.functions:
        if not function.is_declaration and function.name not in exported:
            function.add_function_attribute("noinline" if function.name in not_inlined else "alwaysinline")
