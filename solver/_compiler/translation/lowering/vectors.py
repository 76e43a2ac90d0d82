"""The vector operations, as portable LLVM vectors. LLVM splits them to fit the CPU."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from solver._compiler.checked import Mistake
from solver._compiler.language import vectors
from solver._compiler.translation.lowering.block import ArrayType, tagged
from solver._compiler.translation.lowering.calls import I64, IR_TYPES, LanesType, teach

_I32 = ir.IntType(32)
_LANES = IR_TYPES[vectors.Lanes]
_INT, _LITERAL = types.int64, types.IntegerLiteral
_Write = Callable[..., Any]


class _Source(NamedTuple):
    """An array that lanes are loaded from."""

    builder: Any
    kind: Any
    pointer: Any

    def load(self, start: Any, lanes: int) -> Any:
        builder, bits = self.builder, self.kind.stored.bitwidth
        vector = ir.VectorType(ir.IntType(bits), lanes)
        address = self.kind.address(builder, self.pointer, start, Mistake.READ, lanes)
        return tagged(
            builder, builder.load(builder.bitcast(address, vector.as_pointer()), align=bits // 8), self.kind.tag
        )


def _splat(builder: Any, word: Any, vector: Any) -> Any:
    one = builder.insert_element(vector(ir.Undefined), builder.trunc(word, vector.element), _I32(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_I32, vector.count)(None))


def _as_word(builder: Any, passed: Any) -> Any:
    return builder.zext(builder.bitcast(passed, ir.IntType(passed.type.count)), I64)


def _operation(function: Callable[..., Any], result: Any, *kinds: Any) -> Callable[[_Write], None]:
    """From now on, a call of the function is what `write(builder, *arguments)` emits.

    It is given a literal as a Python integer, and an array as a `_Source`.
    """

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key, prefer_literal = staticmethod(function), True

        def generic(self, args: Any, _: Any) -> Any:
            return result(*(kind if kind == types.int64 else one for kind, one in zip(kinds, args, strict=True)))

    def given(builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, ArrayType):
            return _Source(builder, kind, value)
        return kind.literal_value if isinstance(kind, types.IntegerLiteral) else value

    def register(write: _Write) -> None:
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return write(builder, *map(partial(given, builder), signature.args, args))

        infer_global(function, types.Function(Typing))
        lower_builtin(function, *kinds)(lower)

    return register


@_operation(vectors.lanes_at_least, _INT, ArrayType, _INT, _LITERAL, _INT)
def _at_least(builder: Any, array: _Source, start: Any, lanes: int, word: Any) -> Any:
    vector = array.load(start, lanes)
    return _as_word(builder, builder.icmp_signed(">=", vector, _splat(builder, word, vector.type)))


@_operation(vectors.lanes_meeting, _INT, ArrayType, _INT, _LITERAL, _INT)
def _meeting(builder: Any, array: _Source, start: Any, lanes: int, word: Any) -> Any:
    vector = array.load(start, lanes)
    met = builder.and_(vector, _splat(builder, word, vector.type))
    return _as_word(builder, builder.icmp_signed("!=", met, vector.type(None)))


@_operation(vectors.lanes_not_below, _INT, ArrayType, _INT, ArrayType, _INT)
def _not_below(builder: Any, array: _Source, start: Any, other: _Source, other_start: Any) -> Any:
    return _as_word(builder, builder.icmp_signed(">=", array.load(start, 64), other.load(other_start, 64)))


teach(vectors.all_lanes, lambda builder: _LANES([_LANES.element([-1] * _LANES.element.count)] * _LANES.count))


@_operation(vectors.still_meeting, LanesType(), LanesType, ArrayType, _INT, _INT, _LITERAL, _LITERAL)
def _still_meeting(builder: Any, lanes: Any, array: _Source, start: Any, word: Any, pieces: int, registers: int) -> Any:
    vector = _register_of(array.kind.stored.bitwidth)
    splats = [_splat(builder, builder.lshr(word, I64(piece * vector.element.width)), vector) for piece in range(pieces)]
    for register in range(registers):
        met = vector(None)
        for piece, splat in enumerate(splats):
            at = builder.add(start, I64((piece * registers + register) * vector.count))
            met = builder.or_(met, builder.and_(array.load(at, vector.count), splat))
        old = builder.bitcast(builder.extract_value(lanes, register), vector)
        least = builder.select(builder.icmp_unsigned("<", met, old), met, old)
        lanes = builder.insert_value(lanes, builder.bitcast(least, _LANES.element), register)
    return lanes


@_operation(vectors.lanes_left, _INT, LanesType, _LITERAL, _LITERAL)
def _lanes_left(builder: Any, lanes: Any, bits: int, registers: int) -> Any:
    vector, gone = _register_of(bits), I64(0)
    for register in range(registers):
        kept = builder.bitcast(builder.extract_value(lanes, register), vector)
        zeros = _as_word(builder, builder.icmp_signed("==", kept, vector(None)))
        gone = builder.or_(gone, builder.shl(zeros, I64(register * vector.count)))
    return builder.not_(gone)


def _register_of(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), 256 // bits)


@_operation(vectors.largest, _INT, ArrayType, _INT, _INT)
def _largest(builder: Any, array: _Source, start: Any, length: Any) -> Any:
    vector = ir.VectorType(_I32, 32)
    best = cgutils.alloca_once_value(builder, array.load(start, vector.count))
    with cgutils.for_range_slice(builder, I64(vector.count), length, I64(vector.count)) as (offset, _):
        old, new = builder.load(best), array.load(builder.add(start, offset), vector.count)
        builder.store(builder.select(builder.icmp_signed(">", new, old), new, old), best)
    name = f"llvm.vector.reduce.smax.v{vector.count}i32"
    reduce = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, [vector]), name)
    return builder.sext(builder.call(reduce, [builder.load(best)]), I64)
