"""Plug-in functions that have no file of their own, as in a notebook, become the text of one.

A cell cannot simply be run again elsewhere, so the text has only the functions and what they refer to.
"""

import ast
import inspect
import pickle
import re
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from solver._errors import PluginError
from solver._plugins.declarations import ROLES, Function, State
from solver._plugins.files import PluginFile
from solver._plugins.references import enclosed, helper_in, states_mentioned

_MAKERS = {"Constraint": "per_constraint(", "Variable": "per_variable(", "Value": "per_value("}
_REMEDY = "put the plug-in into a file, and name that under plugins"


class Filed(NamedTuple):
    file: PluginFile
    places: dict[int, str]  # where each of its lines of a function came from


def filed(functions: Sequence[Function]) -> list[Filed]:
    """Those that share state or call one another get one file. An edit to any other then leaves its runs alone."""
    texts: list[_Text] = []
    named: dict[str, Function] = {}
    for function in dict.fromkeys(functions):
        if (other := named.setdefault(function.name, function)) is not function:
            raise PluginError(
                f"{function.place}: another function, from {other.place}, is also called {function.name}; "
                "rename one, or make what differs a parameter"
            )
        own = _Text([function])
        joined = [text for text in texts if text.declared & own.declared]
        texts = [text for text in texts if text not in joined]
        texts.append(_Text([*(one for text in joined for one in text.functions), function]) if joined else own)
    return [text.filed() for text in texts]


@contextmanager
def naming_origins(plugins: Sequence[Filed]) -> Iterator[None]:
    """A mistake names the line that the user wrote."""
    try:
        yield
    except PluginError as error:
        places = {f"{one.file.path}:{line}": place for one in plugins for line, place in one.places.items()}
        raise type(error)(re.sub(r"\w+\.py:\d+", lambda found: places.get(found[0], found[0]), str(error))) from None


class _Text:
    def __init__(self, functions: list[Function]) -> None:
        self.functions = sorted(functions, key=lambda function: function.name)
        self.declared: set[Function | State[Any]] = set()
        self._lines: list[tuple[str, str]] = [("from __future__ import annotations", "")]
        self._values: dict[str, Any] = {}
        waiting = list(self.functions)
        for function in waiting:
            self._bind(function.name, function, function.place)
            hooks = _hooks_of([value for value in self._values.values() if isinstance(value, State)], function)
            waiting += sorted((hook for hook in hooks if hook not in waiting), key=lambda hook: hook.name)

    def filed(self) -> Filed:
        name = f"notebook_{self.functions[0].name}.py"
        places = {line: place for line, (_, place) in enumerate(self._lines, 1) if place}
        file = PluginFile(name, {name: "".join(f"{text}\n" for text, _ in self._lines)})
        again = {function.name: function.defaults for function in file.functions}
        for one in (one for one in self.declared if isinstance(one, Function) and again[one.name] != one.defaults):
            raise PluginError(f"{one.place}: a default of {one.name} has changed since it was defined; define it again")
        return Filed(file, places)

    def _bind(self, name: str, value: Any, user: str) -> None:
        """`user` is the place of the function that needs it."""
        if name in self._values:
            if self._values[name] is not value:
                raise PluginError(f"{user}: {name} stands for two things, as if one was redefined; run its cell again")
            return
        is_shared = isinstance(value, State | Function) or _own_function(value)
        twin = next((other for other, known in self._values.items() if is_shared and known is value), None)
        body = _own_function(value)
        if body and not twin and body.__name__ != name:
            self._bind(twin := body.__name__, value, user)
        self._values[name] = value
        self.declared |= {value} if isinstance(value, State | Function) else set()
        if twin:
            self._lines.append((f"{name} = {twin}", ""))
        elif body:
            self._define(body, is_marked=isinstance(value, Function))
        else:
            self._lines.append((_statement(name, value, user), ""))

    def _define(self, body: FunctionType, is_marked: bool) -> None:
        file = body.__code__.co_filename
        try:
            lines, first = inspect.getsourcelines(body)
            source = textwrap.dedent("".join(lines))
            tree = ast.parse(source).body[0]
        except (OSError, SyntaxError):
            tree = None
        if not isinstance(tree, ast.FunctionDef):
            raise PluginError(
                f"{file}:{body.__code__.co_firstlineno}: there is no def to read for {body.__name__}; {_REMEDY}"
            )
        if tree.name != body.__name__:
            raise PluginError(f"{file} has changed since {body.__name__} was imported from it; reload it, or {_REMEDY}")
        if is_marked and not tree.decorator_list:
            raise PluginError(f"{file}:{first}: mark {body.__name__} with an @ line above its def, not by a call")
        scope, own = body.__globals__ | enclosed(body), {*body.__code__.co_varnames, *body.__code__.co_cellvars}
        names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        heading = (*tree.decorator_list, *tree.args.defaults)  # where a parameter's name is not yet its own
        own -= {node.id for part in heading for node in ast.walk(part) if isinstance(node, ast.Name)}
        for name in sorted((names - own) & scope.keys()):
            self._bind(name, scope[name], f"{file}:{first}")
        self._lines += [(line, f"{file}:{first + number}") for number, line in enumerate(source.splitlines())]


def _hooks_of(states: list[State[Any]], user: Function) -> set[Function]:
    """Also those from before a state's cell was run again, or from above it."""
    beside = (one for one in user.body.__globals__.values() if isinstance(one, Function) and not ROLES[one.role].result)
    found = {hook for hook in beside if not set(states).isdisjoint(states_mentioned(hook.body))}
    return {hook for hook in found.union(*(state.hooks for state in states)) if not hook.is_redefined()}


def _own_function(value: object) -> FunctionType | None:
    body = helper_in(value)
    return body if body and (isinstance(value, Function) or not _is_installed(body.__module__)) else None


def _is_installed(module: str | None) -> bool:
    """So that every worker can import it."""
    top = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(top), "__file__", None)
    is_a_package = file is not None and not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return top != "__main__" and (top == "solver" or top in sys.stdlib_module_names or is_a_package)


def _statement(name: str, value: Any, user: str) -> str:
    if isinstance(value, State):
        maker = _MAKERS.get(value.per, f"array({value.length}, ")
        return f"import solver.plugin; {name} = solver.plugin.{maker}{_expression(value.initial, name, user)})"
    if isinstance(value, ModuleType):
        if not _is_installed(value.__name__):
            raise PluginError(f"{user}: {name} is a module of your own; import its names with `from`, or {_REMEDY}")
        return f"import {value.__name__} as {name}"
    if isinstance(value, type | FunctionType) and _is_installed(value.__module__):
        return f"from {value.__module__} import {value.__qualname__} as {name}"
    return f"{name} = {_expression(value, name, user)}"


def _expression(value: Any, name: str, user: str) -> str:
    if type(value) is tuple:
        return f"({''.join(f'{_expression(one, name, user)}, ' for one in value)})"
    if type(value) in (bool, int, float, str, type(None)):
        return f"float('{value}')" if type(value) is float and not abs(value) < float("inf") else repr(value)
    if not isinstance(value, type) and _is_installed(type(value).__module__):
        with suppress(pickle.PicklingError, TypeError, AttributeError):
            return f"__import__('pickle').loads({pickle.dumps(value, 4)!r})"
    raise PluginError(f"{user}: {name} cannot be sent to the workers; {_REMEDY}")
