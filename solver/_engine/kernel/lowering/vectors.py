"""Operations on a run of an array's elements, as portable LLVM vectors. LLVM splits them to fit the CPU."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from solver._engine.kernel.lowering import primitive
from solver._engine.kernel.lowering.block import I64, tagged

_I32 = ir.IntType(32)


def _load(builder: Any, array: Any, pointer: Any, start: Any, lanes: int) -> Any:
    vector = ir.VectorType(ir.IntType(array.stored.bitwidth), lanes)
    address = builder.bitcast(builder.gep(pointer, [start], inbounds=True), vector.as_pointer())
    return tagged(builder, builder.load(address, align=array.stored.bitwidth // 8), f"{array.field}[]")


def _splat(builder: Any, word: Any, vector: Any) -> Any:
    one = builder.insert_element(vector(ir.Undefined), builder.trunc(word, vector.element), _I32(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_I32, vector.count)(None))


def _lane_test(test: Callable[[Any, Any, Any], Any]) -> Callable[..., int]:
    """A function (array, start, lanes, word) that gives the set of lanes which pass. `lanes` is a literal."""

    def definition(_: Any, array: Any, start: Any, lanes: Any, word: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            vector = _load(builder, array, args[0], args[1], lanes.literal_value)
            passed = test(builder, vector, _splat(builder, args[3], vector.type))
            return builder.zext(builder.bitcast(passed, ir.IntType(lanes.literal_value)), I64)

        return types.int64(array, types.int64, lanes, types.int64), lower

    return primitive(definition)


lanes_meeting = _lane_test(
    lambda builder, lanes, word: builder.icmp_signed("!=", builder.and_(lanes, word), word.type(None))
)
lanes_at_least = _lane_test(lambda builder, lanes, word: builder.icmp_signed(">=", lanes, word))


@primitive
def largest(_: Any, array: Any, length: Any) -> Any:
    """The maximum of an int32 array whose length is a positive multiple of 64."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(_I32, 32)
        best = cgutils.alloca_once_value(builder, _load(builder, array, args[0], I64(0), vector.count))
        with cgutils.for_range_slice(builder, I64(vector.count), args[1], I64(vector.count)) as (start, _):
            old, new = builder.load(best), _load(builder, array, args[0], start, vector.count)
            builder.store(builder.select(builder.icmp_signed(">", new, old), new, old), best)
        name = f"llvm.vector.reduce.smax.v{vector.count}i32"
        reduce = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, [vector]), name)
        return builder.sext(builder.call(reduce, [builder.load(best)]), I64)

    return types.int64(array, types.int64), lower
