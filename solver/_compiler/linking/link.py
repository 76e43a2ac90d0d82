"""Makes a variant's machine code from translated functions. It needs LLVM, but not numba."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from solver._compiler import target
from solver._compiler.block import layout
from solver._compiler.language.marks import HOOKS, NOT_INLINED, AnyFunction
from solver._compiler.symbols import CONSTANTS, ENTRY, annotations, body_of, module_of, plugged_symbol, symbol_of
from solver._engine import techniques
from solver._engine.variants import Variant

_TYPES = {int: "i64", bool: "i1", float: "double", None: "void"}


class _Callee(NamedTuple):
    symbol: str
    switch: int = 0  # the bit of `in_use` that it needs, if any


def machine_code(variant: Variant, bitcodes: Sequence[bytes], roles: Sequence[str]) -> bytes:
    """`roles` are those of the plug-in's functions, in order."""
    machine, module = target.machine(), joined(bitcodes)
    module.link_in(llvm.parse_assembly("\n".join(_glue(variant, roles))))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    _inline_into(module, {ENTRY}, machine)
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # The loops are short, and the vector code is written out.
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = tuning.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    if not roles and (outside := called_from(module)):
        raise RuntimeError(f"the kernel must neither raise nor allocate, but it calls {', '.join(outside)}")
    return bytes(machine.emit_object(module))


def joined(bitcodes: Sequence[bytes]) -> Any:
    module, *others = map(llvm.parse_bitcode, bitcodes)
    for other in others:
        module.link_in(other)
    return module


def called_from(module: Any) -> list[str]:
    return [one.name for one in module.functions if one.is_declaration and not one.name.startswith("llvm.")]


def tidied(module: Any, exported: Collection[str]) -> bytes:
    """Rids some functions of numba's calling convention and variables, so that no variant has to."""
    machine = target.machine()
    _inline_into(module, exported, machine)
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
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


def _glue(variant: Variant, roles: Sequence[str]) -> Iterator[str]:
    """The entry point, the constants and the hooks, in LLVM's text."""
    yield f'declare i64 @"{variant.entry}"(ptr)'
    yield f'define i64 @{ENTRY}(ptr %k) nounwind {{ %result = call i64 @"{variant.entry}"(ptr %k) ret i64 %result }}'
    for name, value in {"shape": variant.shape, "vectors": target.vectors(), "general": variant.general}.items():
        yield f'define i64 @"{CONSTANTS[name]}"() {{ ret i64 {int(value)} }}'
    # The alias tag of `in_use`, as `lowering/block.py` would write it.
    yield '!0 = !{!"kernel"}  !1 = !{!"in_use", !0, i64 0}  !2 = !{!1, !1, i64 0}'
    techniques.import_all()
    declarations: set[str] = set()
    for hook, implementations in HOOKS.items():
        callees = [
            _Callee(body_of(function), _switch(variant, technique))
            for technique in variant.techniques
            for function in implementations
            if module_of(function) == technique
        ]
        callees += [_Callee(plugged_symbol(i)) for i, role in enumerate(roles) if hook.__name__ == f"call_{role}"]
        yield from _hook(hook, callees, declarations)
    yield from sorted(declarations)


def _switch(variant: Variant, technique: str) -> int:
    return 1 << techniques.OPTIONAL.index(technique) if variant.switched and technique in techniques.OPTIONAL else 0


def _hook(hook: AnyFunction, callees: list[_Callee], declarations: set[str]) -> Iterator[str]:
    """An event calls each in turn. A choice returns the answer of the last that is in use."""
    kinds, returned = annotations(hook)
    result, types = _TYPES[returned], [_TYPES.get(kind, "ptr") for kind in kinds]
    arguments = ", ".join(f"{kind} %a{place}" for place, kind in enumerate(types))
    yield f'define {result} @"{symbol_of(hook)}"({arguments}) {{'
    yield f"%cell = getelementptr inbounds i64, ptr %a0, i64 {layout()['in_use'].place}"
    yield "%in_use = load i64, ptr %cell, !tbaa !2"
    for i, (symbol, switch) in enumerate([*reversed(callees), _Callee(body_of(hook))] if returned else callees):
        declarations.add(f'declare {result} @"{symbol}"({", ".join(types)})')
        yield f"%bit{i} = and i64 %in_use, {switch}  %on{i} = icmp eq i64 %bit{i}, {switch}"
        yield f"br i1 %on{i}, label %call{i}, label %after{i}  call{i}:"
        call = f'call {result} @"{symbol}"({arguments})'
        yield f"%answer{i} = {call}  ret {result} %answer{i}" if returned else f"{call}  br label %after{i}"
        yield f"after{i}:"
    yield "unreachable }" if returned else "ret void }"
