"""The bit operations."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model

from solver._compiler.checked import Mistake
from solver._compiler.language import bits
from solver._compiler.translation.lowering.calls import I64, teach
from solver._compiler.translation.lowering.checks import check_shift, check_that

_NEVER_ZERO = ir.IntType(1)(1)


def _without_first(builder: Any, word: Any) -> Any:
    return builder.and_(word, builder.sub(word, I64(1)))


def _not_empty(builder: Any, word: Any) -> Any:
    check_that(builder, builder.icmp_signed("!=", word, I64(0)), Mistake.EMPTY_SET)
    return word


def _shift_right(builder: Any, word: Any, by: Any) -> Any:
    check_shift(builder, by)
    return builder.lshr(word, by)


def _last(builder: Any, word: Any) -> Any:
    return builder.xor(builder.ctlz(_not_empty(builder, word), _NEVER_ZERO), I64(63))


def _without_extremes(builder: Any, word: Any) -> Any:
    return builder.and_(_without_first(builder, word), builder.not_(builder.shl(I64(1), _last(builder, word))))


def _only_if(builder: Any, condition: Any, word: Any) -> Any:
    chosen = builder.select(condition, word, I64(0))
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


def _float_bits(builder: Any, value: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fptrunc(value, ir.FloatType()), ir.IntType(32)), I64)


teach(bits.bit, lambda builder, member: builder.shl(I64(1), builder.and_(member, I64(63))))
teach(bits.above, lambda builder, member: builder.shl(I64(-2), builder.and_(member, I64(63))))
teach(bits.count, lambda builder, word: builder.ctpop(word))
teach(bits.first, lambda builder, word: builder.cttz(_not_empty(builder, word), _NEVER_ZERO))
teach(bits.last, _last)
teach(bits.without_extremes, _without_extremes)
teach(bits.all_if, lambda builder, condition: builder.sext(condition, I64))
teach(bits.has_several, lambda builder, word: builder.icmp_signed("!=", _without_first(builder, word), I64(0)))
teach(bits.only_if, _only_if)
teach(bits.shift_right, _shift_right)
teach(bits.float_bits, _float_bits)


class _Members(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Members", types.int64)


def _next_member(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    rest = builder.load(args[0])
    any_left = builder.icmp_signed("!=", rest, I64(0))
    result.set_valid(any_left)
    with builder.if_then(any_left):
        result.yield_(builder.cttz(rest, _NEVER_ZERO))
        builder.store(_without_first(builder, rest), args[0])


register_model(_Members)(lambda manager, kind: models.PrimitiveModel(manager, kind, I64.as_pointer()))
lower_builtin("iternext", _Members)(iternext_impl(RefType.UNTRACKED)(_next_member))
teach(bits.members, cgutils.alloca_once_value, _Members()(types.int64))
