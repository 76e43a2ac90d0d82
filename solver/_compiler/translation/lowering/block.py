"""The fields of the block.

Each has its own alias tag, so LLVM knows that a store to one array changes no other, and keeps scalars in registers. A
constant is a call, which the variant answers.
"""

import operator
from collections.abc import Mapping
from typing import Any

from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model

from solver._compiler.block import Field
from solver._compiler.checked import Mistake
from solver._compiler.symbols import constant_symbol
from solver._compiler.translation.lowering.calls import I64, BlockType
from solver._compiler.translation.lowering.checks import check_access


class ArrayType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, field: Field) -> None:
        self.tag, self.place, self.stored = f"{name}[]", field.place, from_dtype(field.dtype)
        self.seen = types.float64 if isinstance(self.stored, types.Float) else types.int64
        super().__init__(f"Array({name})")

    def address(self, builder: Any, pointer: Any, start: Any, use: Mistake, elements: int = 1) -> Any:
        """Every read and write gets its address here, and so is checked."""
        check_access(builder, use, self.place, start, elements)
        return builder.gep(pointer, [start], inbounds=True)


register_model(ArrayType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, manager[kind.stored].get_value_type().as_pointer())
)


def tagged(builder: Any, access: Any, tag: str) -> Any:
    """Mark a load or store as touching only the memory of that name."""
    module = builder.module
    kind = module.add_metadata([tag, module.add_metadata(["kernel"]), I64(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, I64(0)]))
    return access


def teach_fields(fields: Mapping[str, Field]) -> None:
    """From now on, these are the attributes of `k`. So a process translates only one program."""
    kinds = {
        name: ArrayType(name, one) if one.kind == "array" else from_dtype(one.dtype) for name, one in fields.items()
    }

    class Fields(AttributeTemplate):  # type: ignore[misc]
        key = BlockType

        def generic_resolve(self, _: Any, name: str) -> Any:
            return kinds.get(name)

    def cell_of(context: Any, builder: Any, k: Any, name: str) -> Any:
        cell = builder.gep(builder.bitcast(k, I64.as_pointer()), [I64(fields[name].place)], inbounds=True)
        return builder.bitcast(cell, context.get_value_type(kinds[name]).as_pointer())

    def get_field(context: Any, builder: Any, _: Any, k: Any, name: str) -> Any:
        if fields[name].kind == "constant":
            kind = ir.FunctionType(I64, [k.type])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, constant_symbol(name)), [k])
        cell = cell_of(context, builder, k, name)
        return tagged(
            builder, builder.load_atomic(cell, "monotonic", 8) if name == "stop" else builder.load(cell), name
        )

    def set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
        if fields[name].kind != "number":
            raise TypeError(f"compiled code cannot set the {fields[name].kind} {name}")
        value = context.cast(builder, args[1], signature.args[1], kinds[name])
        tagged(builder, builder.store(value, cell_of(context, builder, args[0], name)), name)

    infer_getattr(Fields)
    lower_getattr_generic(BlockType)(get_field)
    lower_setattr_generic(BlockType)(set_field)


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
    value = tagged(builder, builder.load(array.address(builder, args[0], args[1], Mistake.READ)), array.tag)
    return context.cast(builder, value, array.stored, array.seen)


def _store(context: Any, builder: Any, signature: Any, args: Any) -> None:
    array = signature.args[0]
    value = context.cast(builder, args[2], array.seen, array.stored)
    tagged(builder, builder.store(value, array.address(builder, args[0], args[1], Mistake.WRITE)), array.tag)


lower_builtin(operator.getitem, ArrayType, types.Integer)(_load)
lower_builtin(operator.setitem, ArrayType, types.Integer, types.Number)(_store)
