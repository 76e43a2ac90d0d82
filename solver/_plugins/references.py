"""What a plug-in's function refers to outside itself: helpers, state and constants. Read from its bytecode."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from solver._errors import PluginError
from solver._plugins.declarations import Function, State

_LIBRARIES = {"numpy", "numba", *sys.stdlib_module_names}
_LARGEST_ARRAY = 10**6  # bytes; numba copies no larger one into the code
OWN_STATE = "Numbers that change live in plugin.per_constraint(), per_variable(), per_value() or array()"


class Reference(NamedTuple):
    path: tuple[str, ...]  # a name, and the attributes that lead from it through modules
    value: Any


def helper_in(value: object) -> FunctionType | None:
    """The user's function that a value stands for, if any."""
    body = value.body if isinstance(value, Function) else getattr(value, "py_func", value)
    is_users = isinstance(body, FunctionType) and (body.__module__ or "").partition(".")[0] not in _LIBRARIES
    return body if is_users and isinstance(body, FunctionType) else None


def enclosed(function: FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not set yet
            values[name] = cell.cell_contents
    return values


def references(function: FunctionType) -> Iterator[Reference]:
    closure = enclosed(function)
    scope = function.__globals__.get("__builtins__", {})
    scope = (scope if isinstance(scope, dict) else vars(scope)) | function.__globals__
    for code in _codes(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for at, step in enumerate(steps):
            place = f"{code.co_filename}:{(step.positions and step.positions.lineno) or code.co_firstlineno}"
            if step.opname == "STORE_GLOBAL" or (step.opname == "STORE_DEREF" and step.argval in closure):
                raise PluginError(f"{place}: {step.argval} is outside the function, and cannot be set. {OWN_STATE}")
            if step.opname == "LOAD_GLOBAL" and step.argval not in scope:
                raise PluginError(f"{place}: the name {step.argval} is not defined")
            names = {"LOAD_GLOBAL": scope, "LOAD_DEREF": closure}.get(step.opname, {})
            if step.argval in names if isinstance(step.argval, str) else False:
                yield _allowed(place, _followed(place, Reference((step.argval,), names[step.argval]), steps[at + 1 :]))


def states_mentioned(function: FunctionType) -> list[State[Any]]:
    """Also by a function that is faulty, or whose helpers are not all defined yet."""
    found: list[Any] = [function]
    for one in found:
        if helper := helper_in(one):
            names = [name for code in _codes(helper.__code__) for name in code.co_names]
            values = [*enclosed(helper).values(), *map(helper.__globals__.get, names)]
            values += [vars(value).get(name) for value in values if isinstance(value, ModuleType) for name in names]
            found += [value for value in values if not any(value is other for other in found)]
    return [one for one in found if isinstance(one, State)]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _followed(place: str, reference: Reference, steps: list[dis.Instruction]) -> Reference:
    for step in steps:
        if not isinstance(reference.value, ModuleType) or step.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
            break
        if not hasattr(reference.value, step.argval):
            raise PluginError(f"{place}: {'.'.join(reference.path)} has no {step.argval}")
        reference = Reference((*reference.path, step.argval), getattr(reference.value, step.argval))
    return reference


def _allowed(place: str, reference: Reference) -> Reference:
    name, value = ".".join(reference.path), reference.value
    home = type(getattr(value, "__self__", value)).__module__, getattr(value, "__module__", None)
    if isinstance(value, list | dict | set):
        raise PluginError(f"{place}: {name} is a {type(value).__name__}; constants go in a tuple. {OWN_STATE}")
    if any(str(module).startswith(("random", "numpy.random")) for module in home):
        raise PluginError(f"{place}: {name} would not follow the seed; every view has .search.random, which does")
    if value is print:
        raise PluginError(f"{place}: compiled code cannot print; an assert that fails reports its line")
    if _is_array(value) and (value.nbytes > _LARGEST_ARRAY or not value.flags.forc):
        raise PluginError(f"{place}: {name} must be a contiguous array of at most {_LARGEST_ARRAY:,} bytes")
    return reference


def _is_array(value: object) -> bool:
    return type(value).__name__ == "ndarray"


class Reach:
    """All that some functions refer to, directly or through helpers, in a fixed order."""

    def __init__(self, *functions: FunctionType) -> None:
        self.functions: list[FunctionType] = []
        self.states: list[State[Any]] = []
        self._digest = hashlib.sha256()
        for function in functions:
            self._visit(function, ())
        self.files = list(dict.fromkeys(function.__code__.co_filename for function in self.functions))
        self._note([self.files.index(function.__code__.co_filename) for function in self.functions])
        self.fingerprint = self._digest.hexdigest()[:24]  # changes with anything that the compiled code depends on

    def _note(self, *facts: object) -> None:
        self._digest.update(ascii(facts).encode())

    def _visit(self, function: FunctionType, callers: tuple[FunctionType, ...]) -> None:
        if function in callers:
            place = f"{function.__code__.co_filename}:{function.__code__.co_firstlineno}"
            raise PluginError(f"{place}: {function.__name__} calls itself; write the recursion as a loop")
        if function not in self.functions:
            self.functions.append(function)
            for code in _codes(function.__code__):
                constants = [constant for constant in code.co_consts if not isinstance(constant, CodeType)]
                self._note(code.co_code, code.co_names, code.co_varnames, constants, list(code.co_lines()))
            self._note(function.__defaults__, function.__kwdefaults__)
            for reference in references(function):
                self._note_value(reference.value, (*callers, function))
        self._note(self.functions.index(function))

    def _note_value(self, value: Any, callers: tuple[FunctionType, ...]) -> None:
        if helper := helper_in(value):
            self._visit(helper, callers)
        elif isinstance(value, State):
            self.states += [value] * (value not in self.states)
            self._note(self.states.index(value), value)
        elif isinstance(value, tuple):
            self._note(type(value).__name__, len(value), getattr(value, "_fields", ()))
            for member in value:
                self._note_value(member, callers)
        elif _is_array(value):
            self._note(value.dtype, value.shape, value.tobytes())
        else:
            self._note(list(value) if isinstance(value, EnumType) else getattr(value, "__qualname__", value))
