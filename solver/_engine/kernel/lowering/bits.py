"""Sets of up to 64 members, as signed 64-bit integers."""

from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model

from solver._engine.kernel.lowering import primitive
from solver._engine.kernel.lowering.block import I64

_NEVER_ZERO = ir.IntType(1)(1)


def _on_a_word(write: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def definition(_: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda context, builder, signature, args: write(builder, args[0])

    return primitive(definition)


count = _on_a_word(lambda builder, word: builder.ctpop(word))
first = _on_a_word(lambda builder, word: builder.cttz(word, _NEVER_ZERO))
last = _on_a_word(lambda builder, word: builder.xor(builder.ctlz(word, _NEVER_ZERO), I64(63)))
# The set of one member, taken modulo 64.
bit = _on_a_word(lambda builder, member: builder.shl(I64(1), builder.and_(member, I64(63))))


def _shift_right(_: Any, word: Any, by: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda context, builder, signature, args: builder.lshr(*args)


# With zeros coming in.
shift_right: Callable[[int, int], int] = primitive(_shift_right)


@primitive
def float_bits(_: Any, value: Any) -> Any:
    """The bits of the nearest float32. For values that are not negative, they are in the same order."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(builder.fptrunc(args[0], ir.FloatType()), ir.IntType(32)), I64)

    return types.int64(types.float64), lower


class _Members(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Members", types.int64)


register_model(_Members)(lambda manager, kind: models.PrimitiveModel(manager, kind, I64.as_pointer()))


def _members(_: Any, word: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once_value(builder, args[0])

    return _Members()(types.int64), lower


def _next_member(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    rest = builder.load(args[0])
    any_left = builder.icmp_signed("!=", rest, I64(0))
    result.set_valid(any_left)
    with builder.if_then(any_left):
        result.yield_(builder.cttz(rest, _NEVER_ZERO))
        builder.store(builder.and_(rest, builder.sub(rest, I64(1))), args[0])


lower_builtin("iternext", _Members)(iternext_impl(RefType.UNTRACKED)(_next_member))

# The members of a set, ascending: `for a in members(domain)`.
members: Callable[[int], Iterator[int]] = primitive(_members)
