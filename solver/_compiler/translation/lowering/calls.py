"""Calls of compiled functions and of primitives."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import infer_global, make_concrete_template
from numba.extending import lower_builtin, models, register_model

from solver._compiler.language.marks import AnyFunction
from solver._compiler.language.vectors import Lanes
from solver._compiler.symbols import annotations, symbol_of

I64 = ir.IntType(64)
_REGISTERS = ir.ArrayType(ir.VectorType(I64, 4), 4)


class BlockType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Block")


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


register_model(BlockType)(models.OpaqueModel)
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _REGISTERS))

NUMBA_TYPES: dict[type | None, Any] = {int: types.int64, bool: types.boolean, float: types.float64, None: types.none}
IR_TYPES: dict[type | None, Any] = {int: I64, bool: ir.IntType(1), float: ir.DoubleType(), None: ir.VoidType()}
NUMBA_TYPES[Lanes], IR_TYPES[Lanes] = LanesType(), _REGISTERS


def signature_of(function: AnyFunction) -> Any:
    arguments, result = annotations(function)
    return NUMBA_TYPES[result](*(NUMBA_TYPES.get(kind, BlockType()) for kind in arguments))


def declared(module: Any, function: AnyFunction, symbol: str = "") -> Any:
    """In C's calling convention."""
    arguments, result = annotations(function)
    kind = ir.FunctionType(IR_TYPES[result], [IR_TYPES.get(one, cgutils.voidptr_t) for one in arguments])
    return cgutils.get_or_insert_function(module, kind, symbol or symbol_of(function))


def call(builder: Any, function: AnyFunction, *arguments: Any) -> Any:
    return builder.call(declared(builder.module, function), arguments)


def teach(function: AnyFunction, write: Callable[..., Any], signature: Any = None) -> None:
    """From now on, a call of the function is what `write(builder, *arguments)` emits."""
    signature = signature or signature_of(function)

    def lower(context: Any, builder: Any, _: Any, arguments: Sequence[Any]) -> Any:
        result = write(builder, *arguments)
        return context.get_dummy_value() if signature.return_type == types.none else result

    infer_global(function, types.Function(make_concrete_template(function.__name__, function, [signature])))
    lower_builtin(function, *signature.args)(lower)
