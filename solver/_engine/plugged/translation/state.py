"""A plug-in's own state as a numba type. A view is always a good index, and a number is checked."""

import operator
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_constant
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model, typeof_impl

from solver import plugin
from solver._compiler.translation.lowering.calls import I64, NUMBA_TYPES
from solver._engine.plugged import own_state
from solver._engine.plugged.readings import constraint, variable
from solver._engine.plugged.translation.views import ViewType, kernel_call, refusal

_PLACES = {"Constraint": constraint.index, "Variable": variable.index, "Value": own_state.literal_of}


@dataclass(frozen=True)
class NumberedState:
    number: int
    per: str
    kind: type


class _StateType(types.Type):  # type: ignore[misc]
    def __init__(self, state: NumberedState) -> None:
        self.state, self.held = state, NUMBA_TYPES[state.kind]
        super().__init__(f"{f'per_{state.per.lower()}' if state.per else 'array'}#{state.number}[{self.held}]")


register_model(_StateType)(models.OpaqueModel)
typeof_impl.register(NumberedState)(lambda state, _: _StateType(state))
lower_constant(_StateType)(lambda context, builder, kind, state: context.get_dummy_value())


@infer_global(operator.getitem)
@infer_global(operator.setitem)
class _Indexing(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        kind, index, *stored = args
        if not isinstance(kind, _StateType):
            return None
        per = kind.state.per
        if isinstance(index, types.Integer) and per != "Value":
            index = types.int64
        elif not (per and isinstance(index, ViewType) and issubclass(index.view, getattr(plugin, per))):
            wanted = {"": "an int", "Value": "a Value"}.get(per, f"a {per} or its index")
            raise refusal(f"this state is indexed by {wanted}, not by {types.unliteral(index)}")
        if not stored:
            return kind.held(kind, index)
        fitting = {bool: types.Boolean, int: types.Boolean | types.Integer}
        if not isinstance(stored[0], fitting.get(kind.state.kind, types.Boolean | types.Integer | types.Float)):
            held, given = kind.state.kind.__name__, types.unliteral(stored[0])
            raise refusal(f"this state holds {held}, as it started, and cannot take {given}; 0.0 starts one of floats")
        return types.none(kind, index, kind.held)


def from_word(builder: Any, word: Any, kind: type) -> Any:
    if kind is bool:
        return builder.trunc(word, ir.IntType(1))
    return builder.bitcast(word, ir.DoubleType()) if kind is float else word


def _place(context: Any, builder: Any, signature: Any, index: Any) -> tuple[Any, Any]:
    state = signature.args[0].state
    if isinstance(signature.args[1], ViewType):
        return I64(state.number), kernel_call(builder, _PLACES[state.per], index)
    length = kernel_call(builder, own_state.own_length, I64(state.number))
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, length)):
        context.call_conv.return_user_exc(builder, IndexError, ("an index runs from 0 to one below the length",))
    return I64(state.number), index


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    word = kernel_call(builder, own_state.load_own, *_place(context, builder, signature, args[1]))
    return from_word(builder, word, signature.args[0].state.kind)


def _store(context: Any, builder: Any, signature: Any, args: Any) -> None:
    word = builder.bitcast(args[2], I64) if signature.args[0].state.kind is float else builder.zext(args[2], I64)
    kernel_call(builder, own_state.store_own, *_place(context, builder, signature, args[1]), word)


lower_builtin(operator.getitem, _StateType, types.Any)(_load)
lower_builtin(operator.setitem, _StateType, types.Any, types.Any)(_store)
