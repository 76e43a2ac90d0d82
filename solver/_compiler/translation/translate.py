"""Translates the kernel's functions to LLVM bitcode, on standard output. Runs as a process of its own.

Its arguments are the key of the source that the caller has, and which of how many shares to translate.
"""

import sys
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types

from solver._compiler import child
from solver._compiler.language.marks import FUNCTIONS, AnyFunction
from solver._compiler.linking import link
from solver._compiler.symbols import body_of
from solver._compiler.translation.lowering import (
    bits,  # noqa: F401
    block,  # noqa: F401
    calls,
    vectors,  # noqa: F401
)
from solver._compiler.translation.numba_ir import Translation


def translate(functions: list[AnyFunction]) -> bytes:
    for function in FUNCTIONS:
        calls.teach(function, partial(_call, function))
    translation = Translation()
    entries = translation.create_ir_module("entries")
    for function in functions:
        signature = calls.signature_of(function)
        body = translation.translate(function, signature.args, signature.return_type).fndesc
        entry = calls.declared(entries, function, body_of(function))
        builder = ir.IRBuilder(entry.append_basic_block())
        _, result = translation.context.call_internal_no_propagate(builder, body, signature, entry.args)
        builder.ret_void() if signature.return_type == types.none else builder.ret(result)
    translation.add_ir_module(entries)
    return link.tidied(translation.linked(), set(map(body_of, functions)))


def _call(function: AnyFunction, builder: Any, *arguments: Any) -> Any:
    return calls.call(builder, function, *arguments)


if __name__ == "__main__":
    key, share, shares = sys.argv[1:]
    child.require_source(key)
    sys.stdout.buffer.write(translate(sorted(FUNCTIONS, key=body_of)[int(share) :: int(shares)]))
