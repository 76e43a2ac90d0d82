"""The vector operations, as portable LLVM vectors. LLVM splits them to fit the CPU."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from solver._engine.build.lowering.block import ArrayType, tagged
from solver._engine.build.lowering.calls import I64
from solver._engine.language import vectors

_I32 = ir.IntType(32)


def _load(builder: Any, array: Any, pointer: Any, start: Any, lanes: int) -> Any:
    vector = ir.VectorType(ir.IntType(array.stored.bitwidth), lanes)
    address = builder.bitcast(builder.gep(pointer, [start], inbounds=True), vector.as_pointer())
    return tagged(builder, builder.load(address, align=array.stored.bitwidth // 8), f"{array.field}[]")


def _splat(builder: Any, word: Any, vector: Any) -> Any:
    one = builder.insert_element(vector(ir.Undefined), builder.trunc(word, vector.element), _I32(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_I32, vector.count)(None))


def _lane_test(function: Callable[..., int], test: Callable[[Any, Any, Any], Any]) -> None:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        key, prefer_literal = staticmethod(function), True

        def generic(self, args: Any, _: Any) -> Any:
            return types.int64(args[0], types.int64, args[2], types.int64)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = signature.args[2].literal_value
        vector = _load(builder, signature.args[0], args[0], args[1], lanes)
        passed = test(builder, vector, _splat(builder, args[3], vector.type))
        return builder.zext(builder.bitcast(passed, ir.IntType(lanes)), I64)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, ArrayType, types.int64, types.IntegerLiteral, types.int64)(lower)


_lane_test(vectors.lanes_at_least, lambda builder, lanes, word: builder.icmp_signed(">=", lanes, word))
_lane_test(
    vectors.lanes_meeting,
    lambda builder, lanes, word: builder.icmp_signed("!=", builder.and_(lanes, word), word.type(None)),
)


@infer_global(vectors.largest)
class _Largest(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        return types.int64(args[0], types.int64, types.int64)


def _largest(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, vector = signature.args[0], ir.VectorType(_I32, 32)
    run = builder.gep(args[0], [args[1]], inbounds=True)
    best = cgutils.alloca_once_value(builder, _load(builder, array, run, I64(0), vector.count))
    with cgutils.for_range_slice(builder, I64(vector.count), args[2], I64(vector.count)) as (start, _):
        old, new = builder.load(best), _load(builder, array, run, start, vector.count)
        builder.store(builder.select(builder.icmp_signed(">", new, old), new, old), best)
    name = f"llvm.vector.reduce.smax.v{vector.count}i32"
    reduce = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, [vector]), name)
    return builder.sext(builder.call(reduce, [builder.load(best)]), I64)


lower_builtin(vectors.largest, ArrayType, types.int64, types.int64)(_largest)
