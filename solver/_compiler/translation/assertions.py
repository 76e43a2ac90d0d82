"""Rewrites `assert condition` as `if is_checked() and not condition: fail_assertion()`.

That is done on the source, since in bytecode nothing tells where a condition begins. It also holds under `python -O`.
"""

import ast
from functools import cache
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, FunctionType

from solver._compiler.language.marks import AnyFunction


def is_checked() -> bool:
    raise NotImplementedError


def fail_assertion() -> None:
    raise NotImplementedError


def with_guarded_assertions(function: AnyFunction) -> AnyFunction:
    names = function.__globals__ | {f"assert.{one.__name__}": one for one in (is_checked, fail_assertion)}
    return FunctionType(_functions_in(function.__code__.co_filename)[function.__name__], names)


@cache
def _functions_in(file: str) -> dict[str, CodeType]:
    tree = _Guard().visit(ast.parse(decode_source(Path(file).read_bytes())))
    module = compile(ast.fix_missing_locations(tree), file, "exec")
    return {code.co_name: code for code in module.co_consts if isinstance(code, CodeType)}


class _Guard(ast.NodeTransformer):
    def visit_Assert(self, node: ast.Assert) -> ast.If:
        fails = ast.BoolOp(ast.And(), [_call(is_checked), ast.UnaryOp(ast.Not(), node.test)])
        return ast.copy_location(ast.If(fails, [ast.Expr(_call(fail_assertion))], []), node)


def _call(function: AnyFunction) -> ast.Call:
    """By a name that no program can have."""
    return ast.Call(ast.Name(f"assert.{function.__name__}", ast.Load()), [], [])
