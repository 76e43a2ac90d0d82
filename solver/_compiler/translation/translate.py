"""Translates a share of a program's functions to LLVM bitcode, on standard output. Runs as a process of its own."""

import gc
import sys
from functools import partial
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types

from solver._compiler import child
from solver._compiler.block import layout
from solver._compiler.checked import at_site
from solver._compiler.language.marks import AnyFunction
from solver._compiler.linking import link
from solver._compiler.program import Program
from solver._compiler.symbols import body_of
from solver._compiler.translation.assertions import with_guarded_assertions
from solver._compiler.translation.lowering import bits, block, calls, checks, vectors  # noqa: F401
from solver._compiler.translation.numba_ir import Translation


def translate(program: Program, share: int, shares: int, of_cases: bool) -> bytes:
    functions = program.functions()
    numbers = [number for number, one in enumerate(functions) if program.serves_cases(one) == of_cases][share::shares]
    block.teach_fields(layout(program))
    for function in functions:
        calls.teach(function, partial(_call, function))
    translation = Translation()
    entries = translation.create_ir_module("entries")
    for number in numbers:
        translation.function_number = number
        _add(functions[number], translation, entries)
    translation.add_ir_module(entries)
    bitcode = link.tidied(translation.linked(), {body_of(functions[number]) for number in numbers})
    _refuse_exceptions(program, bitcode)
    return bitcode


def _call(function: AnyFunction, builder: Any, *arguments: Any) -> Any:
    return calls.call(builder, function, *arguments)


def _add(function: AnyFunction, translation: Translation, entries: Any) -> None:
    """Its body, and an entry to that in C's calling convention."""
    signature = calls.signature_of(function)
    guarded = with_guarded_assertions(function)
    body = translation.translate(guarded, signature.args, signature.return_type, checks.PIPELINE).fndesc
    entry = calls.declared(entries, function, body_of(function))
    builder = ir.IRBuilder(entry.append_basic_block())
    _, result = translation.context.call_internal_no_propagate(builder, body, signature, entry.args)
    builder.ret_void() if signature.return_type == types.none else builder.ret(result)


def _refuse_exceptions(program: Program, bitcode: bytes) -> None:
    marks = [name for name in link.called_from(llvm.parse_bitcode(bitcode)) if name.startswith(checks.RAISES)]
    if sites := sorted(int(mark.removeprefix(checks.RAISES)) for mark in marks):
        sys.exit("\n".join(at_site(program, site, "this could raise, and compiled code must not") for site in sites))


if __name__ == "__main__":
    gc.set_threshold(100_000)  # numba makes many objects, and keeps most
    sys.stdout.buffer.write(translate(*child.arguments()))
