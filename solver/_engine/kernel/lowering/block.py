"""Teaches numba `layout.Kernel`.

The block is passed as an address and a word of constants. Each field has its own alias tag, so LLVM knows that a
store to one array changes no other, and keeps scalars in registers.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model

from solver._engine.kernel.lowering import primitive
from solver._engine.layout import CONSTANTS, FIELDS

I64 = ir.IntType(64)
_CONSTANT_BITS = 4


class KernelType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Kernel")


class ArrayType(types.Type):  # type: ignore[misc]
    def __init__(self, field: str) -> None:
        self.field, self.stored = field, from_dtype(FIELDS[field].dtype)
        self.seen = types.float64 if isinstance(self.stored, types.Float) else types.int64
        super().__init__(f"Array({field})")


register_model(KernelType)(
    lambda manager, kind: models.StructModel(manager, kind, [("address", types.voidptr), ("constants", types.int64)])
)
register_model(ArrayType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, manager[kind.stored].get_value_type().as_pointer())
)


def pack_constants(values: dict[str, int]) -> int:
    return sum(int(values[name]) << _CONSTANT_BITS * place for place, name in enumerate(CONSTANTS))


@primitive
def kernel_at(_: Any, address: Any, constants: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.make_anonymous_struct(builder, args)

    return KernelType()(types.voidptr, types.int64), lower


@primitive
def in_mode(_: Any, kernel: Any, mode: Any) -> Any:
    """The same block with another constant mode, for code that is inlined once for each."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shift = _CONSTANT_BITS * CONSTANTS.index("mode")
        others = builder.and_(builder.extract_value(args[0], 1), I64(~(2**_CONSTANT_BITS - 1 << shift)))
        return builder.insert_value(args[0], builder.or_(others, builder.shl(args[1], I64(shift))), 1)

    return kernel(kernel, types.int64), lower


def tagged(builder: Any, access: Any, tag: str) -> Any:
    """Mark a load or store as touching only the memory of that name."""
    module = builder.module
    kind = module.add_metadata([tag, module.add_metadata(["kernel"]), I64(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, I64(0)]))
    return access


def _type_of(name: str) -> Any:
    if name in CONSTANTS:
        return types.int64
    return ArrayType(name) if FIELDS[name].is_array else from_dtype(FIELDS[name].dtype)


def _cell(context: Any, builder: Any, kernel: Any, name: str) -> Any:
    cells = builder.bitcast(builder.extract_value(kernel, 0), I64.as_pointer())
    cell = builder.gep(cells, [I64(FIELDS[name].place)], inbounds=True)
    return builder.bitcast(cell, context.get_value_type(_type_of(name)).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = KernelType

    def generic_resolve(self, _: Any, name: str) -> Any:
        return _type_of(name) if name in FIELDS or name in CONSTANTS else None


def _get_field(context: Any, builder: Any, _: Any, kernel: Any, name: str) -> Any:
    if name in CONSTANTS:
        shifted = builder.lshr(builder.extract_value(kernel, 1), I64(_CONSTANT_BITS * CONSTANTS.index(name)))
        return builder.and_(shifted, I64(2**_CONSTANT_BITS - 1))
    cell = _cell(context, builder, kernel, name)
    return tagged(builder, builder.load_atomic(cell, "monotonic", 8) if name == "stop" else builder.load(cell), name)


def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    value = context.cast(builder, args[1], signature.args[1], _type_of(name))
    tagged(builder, builder.store(value, _cell(context, builder, args[0], name)), name)


lower_getattr_generic(KernelType)(_get_field)
lower_setattr_generic(KernelType)(_set_field)


@infer_global(operator.getitem)
@infer_global(operator.setitem)
class _Indexing(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        array = args[0]
        if not isinstance(array, ArrayType):
            return None
        return array.seen(array, types.int64) if len(args) == 2 else types.none(array, types.int64, array.seen)


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    value = tagged(builder, builder.load(builder.gep(args[0], [args[1]], inbounds=True)), f"{array.field}[]")
    return context.cast(builder, value, array.stored, array.seen)


def _store(context: Any, builder: Any, signature: Any, args: Any) -> None:
    array = signature.args[0]
    value = context.cast(builder, args[2], array.seen, array.stored)
    tagged(builder, builder.store(value, builder.gep(args[0], [args[1]], inbounds=True)), f"{array.field}[]")


lower_builtin(operator.getitem, ArrayType, types.Integer)(_load)
lower_builtin(operator.setitem, ArrayType, types.Integer, types.Number)(_store)
