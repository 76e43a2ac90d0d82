"""Translates a plug-in's functions to bitcode. Each becomes a function with the signature of its role's hook."""

import ctypes
import inspect
import warnings
from types import CellType, FunctionType, ModuleType
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from solver import plugin
from solver._compiler.linking import link
from solver._compiler.symbols import addition_symbol, body_of
from solver._compiler.translation.lowering.calls import I64, IR_TYPES, NUMBA_TYPES, call
from solver._compiler.translation.numba_ir import Translation
from solver._engine.plugged import own_state
from solver._engine.plugged.translation.checks import PIPELINE, note_site, require_set_before_read
from solver._engine.plugged.translation.mistakes import ALLOWED, explained
from solver._engine.plugged.translation.state import NumberedState, from_word
from solver._engine.plugged.translation.views import ViewType, refusal, set_block
from solver._engine.techniques import KERNEL
from solver._errors import PluginError
from solver._plugins.declarations import ROLES, Function, State
from solver._plugins.references import enclosed, helper_in, references
from solver._plugins.selection import Selection

_RESULTS: dict[type, Any] = {bool: (types.Boolean, types.Integer), float: (types.Boolean, types.Integer, types.Float)}


def translate(plugins: Selection) -> bytes:
    with global_compiler_lock, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        translation, first_argument = _PluginTranslation(plugins), 0
        for number, function in enumerate(plugins.functions):
            with translation.context.push_code_library(translation):
                translation.add_entry(addition_symbol(number), function, first_argument)
            first_argument += len(function.defaults)
        bitcode = link.tidied(translation.linked(), set(map(addition_symbol, range(len(plugins.functions)))))
    module, kernel = llvm.parse_bitcode(bitcode), set(map(body_of, KERNEL.functions()))
    outside = [name for name in link.called_from(module) if name not in kernel and not _is_in_c_library(name)]
    outside += [one.name for one in module.global_variables if one.is_declaration or ".dynamic." in one.name]
    if outside:
        raise PluginError(f"{plugins.functions[0].place}: it needs Python while it runs ({outside[0]}). {ALLOWED}")
    return bitcode


def _is_in_c_library(name: str) -> bool:
    return not name.lstrip("_").startswith(("Py", "numba", "NRT")) and hasattr(ctypes.CDLL(None), name)


class _PluginTranslation(Translation):
    may_raise = True

    def __init__(self, plugins: Selection) -> None:
        super().__init__()
        self.files, self.has_loops = plugins.files, False
        self._states = plugins.states
        self._done: dict[tuple[FunctionType, tuple[Any, ...]], Any] = {}

    def add_entry(self, symbol: str, function: Function, first_argument: int) -> None:
        view, result = ROLES[function.role]
        kinds = [type(default) for default in function.defaults.values()]
        body = self._translated(function.body, (ViewType(getattr(plugin, view)), *map(NUMBA_TYPES.get, kinds)))
        returned = body.signature.return_type
        ever_returns = any(
            type(block.terminator).__name__ == "Return" for block in body.type_annotation.blocks.values()
        )
        if result and ever_returns and not isinstance(returned, _RESULTS[result]):
            what = "nothing" if returned == types.none or isinstance(returned, types.Optional) else returned
            wanted = "True or False" if result is bool else "a number"
            raise PluginError(f"{function.place}: {function.name} can return {what}, but must always return {wanted}")

        module = self.create_ir_module(symbol)
        entry = ir.Function(module, ir.FunctionType(IR_TYPES[result], [cgutils.voidptr_t, I64]), symbol)
        builder, (k, subject) = ir.IRBuilder(entry.append_basic_block()), entry.args

        def fail_if(condition: Any, exception: Any) -> None:
            with cgutils.if_unlikely(builder, condition):
                note_site(
                    builder, self.files, function.body.__code__.co_filename, function.body.__code__.co_firstlineno
                )
                call(builder, own_state.note_fault, k, builder.ptrtoint(exception, I64))
                builder.ret(IR_TYPES[result](0)) if result else builder.ret_void()

        set_block(builder, k)
        if self.has_loops:
            call(builder, own_state.begin_call, k)
        arguments = [
            from_word(builder, call(builder, own_state.argument, k, I64(first_argument + place)), kind)
            for place, kind in enumerate(kinds)
        ]
        status, answer = self.context.call_internal_no_propagate(
            builder, body.fndesc, body.signature, [subject, *arguments]
        )
        fail_if(status.is_error, status.excinfoptr)
        if result and ever_returns:
            answer = self.context.cast(builder, answer, types.unliteral(returned), NUMBA_TYPES[result])
            if result is float:
                not_a_number = (ValueError, (f"{function.name} returned nan, which has no place in an order",), None)
                exception = self.context.get_python_api(builder).serialize_object(not_a_number)
                fail_if(builder.fcmp_unordered("uno", answer, answer), exception)
            builder.ret(answer)
        else:
            builder.unreachable() if result else builder.ret_void()
        self.add_ir_module(module)

    def _translated(self, function: FunctionType, arguments: tuple[Any, ...]) -> Any:
        if (function, arguments) not in self._done:
            try:
                require_set_before_read(function)
                self._done[function, arguments] = self.translate(self._copy(function), arguments, None, PIPELINE)
            except PluginError:
                raise
            except Exception as error:  # numba lets all kinds through
                place = f"{function.__code__.co_filename}:{function.__code__.co_firstlineno}"
                raise explained(error, place, self.files) from None
        return self._done[function, arguments]

    def _copy(self, function: FunctionType) -> FunctionType:
        """With its helpers and state replaced by what numba can call and index."""
        closure = enclosed(function)
        scope = function.__globals__ | closure
        for path, value in references(function):
            if (standing_in := self._stand_in(value)) is not value:
                names = scope
                for name in path[:-1]:
                    module = ModuleType(name)
                    vars(module).update(vars(names[name]))
                    names[name], names = module, vars(module)
                names[path[-1]] = standing_in
        cells = tuple(CellType(scope[name]) for name in closure)
        return FunctionType(function.__code__, scope, function.__name__, function.__defaults__, cells)

    def _stand_in(self, value: Any) -> Any:
        if isinstance(value, State):
            return NumberedState(self._states.index(value), value.per, type(value.initial))
        return self._callable(helper) if (helper := helper_in(value)) else value

    def _callable(self, helper: FunctionType) -> Any:
        """It is translated anew for each list of argument types."""
        form = inspect.signature(helper)

        def definition(_: Any, *given: Any, **named: Any) -> Any:
            try:
                bound = form.bind(*given, **named).arguments
            except TypeError as error:
                raise refusal(f"{helper.__name__} cannot be called so: {error}") from None
            kinds = [bound[name] if name in bound else typeof(one.default) for name, one in form.parameters.items()]
            body = self._translated(helper, tuple(map(types.unliteral, kinds)))
            return body.signature, lambda context, builder, signature, args: context.call_internal(
                builder, body.fndesc, signature, args
            )

        context = inspect.Parameter("_typing_context", inspect.Parameter.POSITIONAL_ONLY)
        definition.__signature__ = form.replace(parameters=[context, *form.parameters.values()])  # type: ignore[attr-defined]
        return intrinsic(definition)
