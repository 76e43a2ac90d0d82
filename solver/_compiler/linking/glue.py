"""What a variant adds to the translated functions, in LLVM's text: the entry point, the constants and the hooks."""

from collections.abc import Iterator
from typing import NamedTuple

from solver._compiler import target
from solver._compiler.block import layout
from solver._compiler.language.marks import DISPATCHED, HOOKS, AnyFunction
from solver._compiler.linking import checks
from solver._compiler.program import Variant
from solver._compiler.symbols import ENTRY, addition_symbol, annotations, body_of, constant_symbol, symbol_of

_TYPES = {int: "i64", bool: "i1", float: "double", None: "void"}


class _Callee(NamedTuple):
    symbol: str
    switch: int = 0  # the bit of `in_use` that it needs, if any


def glue(variant: Variant) -> str:
    return "\n".join([*(_entry(variant) if variant.entry else ()), *_constants(variant), *_hooks(variant)])


def _entry(variant: Variant) -> Iterator[str]:
    entry = f"{variant.program.package}.{variant.entry}"
    yield f'declare i64 @"{entry}"(ptr)'
    if variant.checked:
        yield checks.enforced(entry)
    else:
        yield f'define i64 @{ENTRY}(ptr %k) nounwind {{ %result = call i64 @"{entry}"(ptr %k) ret i64 %result }}'


def _constants(variant: Variant) -> Iterator[str]:
    fixed = dict(variant.constants) | ({} if variant.checked else {"vectors": target.vectors()})
    for name, field in layout(variant.program).items():
        if field.kind == "constant":
            read = f"%cell = getelementptr i64, ptr %k, i64 {field.place}  %value = load i64, ptr %cell  ret i64 %value"
            body = f"ret i64 {int(fixed[name])}" if name in fixed else read
            yield f'define i64 @"{constant_symbol(name)}"(ptr %k) {{ {body} }}'


def _hooks(variant: Variant) -> Iterator[str]:
    # The alias tag of `in_use`, as `translation/lowering/block.py` would write it.
    yield '!0 = !{!"kernel"}  !1 = !{!"in_use", !0, i64 0}  !2 = !{!1, !1, i64 0}'
    declarations: set[str] = set()
    for hook in filter(HOOKS.__contains__, variant.program.functions()):
        if hook in DISPATCHED:
            yield from _dispatch(variant, hook, declarations)
        else:
            yield from _hook(hook, list(_callees(variant, hook)), layout(variant.program)["in_use"].place, declarations)
    yield from sorted(declarations)


def _callees(variant: Variant, hook: AnyFunction) -> Iterator[_Callee]:
    program = variant.program
    for technique in filter({*variant.techniques, *variant.switched}.__contains__, program.techniques):
        for function in HOOKS[hook]:
            if function.__module__ == f"{program.package}.{technique}":
                yield _Callee(body_of(function), program.switches([technique]) * (technique in variant.switched))
    for number, name in enumerate(variant.addition.hooks if variant.addition else ()):
        if name == hook.__name__:
            yield _Callee(addition_symbol(number))


def _signature(hook: AnyFunction) -> tuple[str, str, str]:
    """The type of its result, those of its arguments, and the same with names."""
    kinds, returned = annotations(hook)
    types = [_TYPES.get(kind, "ptr") for kind in kinds]
    return _TYPES[returned], ", ".join(types), ", ".join(f"{kind} %a{place}" for place, kind in enumerate(types))


def _dispatch(variant: Variant, hook: AnyFunction, declarations: set[str]) -> Iterator[str]:
    program, (result, types, arguments) = variant.program, _signature(hook)
    if variant.has_cases and not variant.holds_cases:
        declarations.add(f'declare {result} @"{symbol_of(hook)}"({types})')
        return
    modules = [f"{program.package}.{case}" for case in program.cases]
    cases = {modules.index(one.__module__): one for one in HOOKS[hook] if variant.has_cases}
    yield f'define {result} @"{symbol_of(hook)}"({arguments}) {{'
    yield f"switch i64 %a1, label %case_else [ {' '.join(f'i64 {case}, label %case_{case}' for case in cases)} ]"
    for case, function in [*cases.items(), ("else", hook)]:
        passed = [one for place, one in enumerate(arguments.split(", ")) if place != 1 or function is hook]
        declarations.add(f'declare {result} @"{body_of(function)}"({", ".join(one.split()[0] for one in passed)})')
        yield f'case_{case}: %answer_{case} = call {result} @"{body_of(function)}"({", ".join(passed)})'
        yield f"ret {result} %answer_{case}"
    yield "}"


def _hook(hook: AnyFunction, callees: list[_Callee], in_use_at: int, declarations: set[str]) -> Iterator[str]:
    """An event calls each in turn. A choice returns the answer of the last that is in use."""
    result, types, arguments = _signature(hook)
    returned = result != "void"
    yield f'define {result} @"{symbol_of(hook)}"({arguments}) {{'
    yield f"%cell = getelementptr inbounds i64, ptr %a0, i64 {in_use_at}"
    yield "%in_use = load i64, ptr %cell, !tbaa !2"
    for i, (symbol, switch) in enumerate([*reversed(callees), _Callee(body_of(hook))] if returned else callees):
        declarations.add(f'declare {result} @"{symbol}"({types})')
        yield f"%bit{i} = and i64 %in_use, {switch}  %on{i} = icmp eq i64 %bit{i}, {switch}"
        yield f"br i1 %on{i}, label %call{i}, label %after{i}  call{i}:"
        call = f'call {result} @"{symbol}"({arguments})'
        yield f"%answer{i} = {call}  ret {result} %answer{i}" if returned else f"{call}  br label %after{i}"
        yield f"after{i}:"
    yield "unreachable }" if returned else "ret void }"
