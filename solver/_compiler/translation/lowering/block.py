"""The fields of the block.

Each has its own alias tag, so LLVM knows that a store to one array changes no other, and keeps scalars in registers. A
constant is a call, which the variant answers.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model

from solver._compiler.block import layout
from solver._compiler.symbols import CONSTANTS
from solver._compiler.translation.lowering.calls import I64, KernelType
from solver._engine import techniques

techniques.import_all()
FIELDS = layout()


class ArrayType(types.Type):  # type: ignore[misc]
    def __init__(self, field: str) -> None:
        self.field, self.stored = field, from_dtype(FIELDS[field].dtype)
        self.seen = types.float64 if isinstance(self.stored, types.Float) else types.int64
        super().__init__(f"Array({field})")


register_model(ArrayType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, manager[kind.stored].get_value_type().as_pointer())
)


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
    cells = builder.bitcast(kernel, I64.as_pointer())
    cell = builder.gep(cells, [I64(FIELDS[name].place)], inbounds=True)
    return builder.bitcast(cell, context.get_value_type(_type_of(name)).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = KernelType

    def generic_resolve(self, _: Any, name: str) -> Any:
        return _type_of(name) if name in FIELDS or name in CONSTANTS else None


def _get_field(context: Any, builder: Any, _: Any, kernel: Any, name: str) -> Any:
    if name in CONSTANTS:
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(I64, []), CONSTANTS[name]), []
        )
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
