"""The views of `solver/plugin.py` as numba types.

A view is one integer, and the block is found through a global that each call sets. So a plug-in's helpers take only
what their author wrote.
"""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model

from solver._compiler.language.marks import AnyFunction
from solver._compiler.translation.lowering.block import tagged
from solver._compiler.translation.lowering.calls import I64, NUMBA_TYPES, call
from solver._engine.plugged import readings
from solver._engine.plugged.readings.positions import END
from solver._plugins.references import OWN_STATE

_BLOCK = "current_block"


def refusal(message: str) -> Any:
    """In brackets, by which it is found again among numba's own text."""
    return TypingError(f"⟦{message}⟧")


def _block_cell(module: Any) -> Any:
    if _BLOCK not in module.globals:
        cell = ir.GlobalVariable(module, cgutils.voidptr_t, _BLOCK)
        cell.linkage, cell.initializer = "linkonce_odr", cgutils.voidptr_t(None)
    return module.globals[_BLOCK]


def set_block(builder: Any, k: Any) -> None:
    tagged(builder, builder.store(k, _block_cell(builder.module)), _BLOCK)


def kernel_call(builder: Any, function: AnyFunction, *arguments: Any) -> Any:
    return call(builder, function, tagged(builder, builder.load(_block_cell(builder.module)), _BLOCK), *arguments)


class ViewType(types.Type):  # type: ignore[misc]
    def __init__(self, view: type) -> None:
        self.view = view
        super().__init__(view.__name__)


class _MembersType(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, view: type, attribute: str, member: type) -> None:
        self.view, self.attribute = view, attribute
        super().__init__(f"{view.__name__}.{attribute}", ViewType(member))


register_model(ViewType)(lambda manager, kind: models.PrimitiveModel(manager, kind, I64))
register_model(_MembersType)(
    lambda manager, kind: models.StructModel(
        manager, kind, [("owner", types.int64), ("position", types.EphemeralPointer(types.int64))]
    )
)


@cache
def _attributes(view: type) -> dict[str, Any]:
    return get_type_hints(view)


def _type_of(view: type, attribute: str) -> Any:
    known = _attributes(view)
    if attribute not in known:
        guess = "".join(f"; did you mean {name}?" for name in get_close_matches(attribute, known, 1)) or "."
        raise refusal(f"a {view.__name__} has no {attribute}{guess} It has {', '.join(sorted(known))}")
    hint = known[attribute]
    if get_origin(hint) is Iterable:
        return _MembersType(view, attribute, get_args(hint)[0])
    return NUMBA_TYPES.get(hint) or ViewType(hint)


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = ViewType

    def generic_resolve(self, kind: Any, attribute: str) -> Any:
        return _type_of(kind.view, attribute)


def _get(context: Any, builder: Any, kind: Any, view: Any, attribute: str) -> Any:
    if isinstance(_type_of(kind.view, attribute), _MembersType):
        return cgutils.make_anonymous_struct(builder, [view, cgutils.alloca_once_value(builder, I64(END))])
    return kernel_call(builder, readings.of(kind.view)[attribute], view)


def _set(context: Any, builder: Any, signature: Any, args: Any, attribute: str) -> None:
    raise refusal(f"{attribute} cannot be set: a view is read-only. {OWN_STATE}")


def _next(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    members, (owner, cell) = signature.args[0], cgutils.unpack_tuple(builder, args[0])
    position = kernel_call(builder, readings.of(members.view)[members.attribute], owner, builder.load(cell))
    builder.store(position, cell)
    result.set_valid(is_member := builder.icmp_signed("!=", position, I64(END)))
    with builder.if_then(is_member):
        member_at = readings.of(members.view).get(f"{members.attribute}_at")
        result.yield_(kernel_call(builder, member_at, owner, position) if member_at else position)


lower_getattr_generic(ViewType)(_get)
lower_setattr_generic(ViewType)(_set)
lower_builtin("iternext", _MembersType)(iternext_impl(RefType.UNTRACKED)(_next))
