"""What a plug-in declares: functions, each with a role, and state."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral, Real
from types import FunctionType
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from solver._errors import InputError, PluginError

Number = bool | int | float
_Held = TypeVar("_Held", bool, int, float)


class Role(NamedTuple):
    view: str  # the class in `solver.plugin` of its first argument
    result: type | None  # None for a hook


ROLES = {
    "heuristic": Role("Revision", bool),
    "ordering": Role("Variable", float),
    "value_ordering": Role("Value", float),
    "on_deletion": Role("Deletion", None),
    "on_wipeout": Role("Deletion", None),
    "on_decision": Role("Decision", None),
    "on_restart": Role("Search", None),
}


@dataclass(frozen=True, eq=False)
class State(Generic[_Held]):
    """Numbers of a plug-in's own. Every run starts them afresh, and neither a backtrack nor a restart undoes them."""

    per: str  # Constraint, Variable, Value, or nothing
    initial: _Held
    length: int = 0
    hooks: "list[Function]" = field(default_factory=list, repr=False)  # those that mentioned it when they were defined

    def __getitem__(self, where: object) -> _Held:
        raise TypeError("a plug-in's state exists only during a search, inside its functions")

    def __setitem__(self, where: object, value: _Held) -> None:
        self[where]


class Function:
    """A decorated function. Its arguments after the first are its parameters."""

    def __init__(self, role: str, body: Any) -> None:
        body = getattr(body, "py_func", body)
        if not isinstance(body, FunctionType) or not body.__name__.isidentifier():
            raise TypeError(f"@plugin.{role} stands alone, with no arguments, above a def")
        self.role, self.body, self.name = role, body, body.__name__
        self.place = f"{body.__code__.co_filename}:{body.__code__.co_firstlineno}"
        self.defaults = self._parameters()
        if not ROLES[role].result:
            from solver._plugins.references import states_mentioned

            for state in states_mentioned(body):
                state.hooks.append(self)

    def is_redefined(self) -> bool:
        """As by running a notebook's cell again."""
        return self.body.__qualname__ == self.name and self.body.__globals__.get(self.name) is not self

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.body(*arguments, **named)

    def __repr__(self) -> str:
        return f"<{self.role} {self.name} at {self.place}>"

    @staticmethod
    def required(given: object, role: str) -> "Function":
        if not isinstance(given, Function) or given.role != role:
            raise InputError(f"{role} takes a name, or a function marked @plugin.{role}, not {given!r}")
        return given

    @property
    def functions(self) -> "list[Function]":
        return [self]

    def replaces(self, other: object) -> bool:
        return isinstance(other, Function) and (other.role, other.name) == (self.role, self.name)

    def _parameters(self) -> dict[str, Number]:
        from inspect import signature

        view, arguments = ROLES[self.role].view, list(signature(self.body).parameters.values())
        form = f"write it as def {self.name}({view[0].lower()}: plugin.{view}, bound: int = 100)"
        if not arguments or any(one.kind != one.POSITIONAL_OR_KEYWORD for one in arguments):
            raise PluginError(f"{self.place}: {self.name} takes a {view} and then plain parameters; {form}")
        annotated = _name_of(arguments[0].annotation)
        if annotated != view and annotated in {role.view for role in ROLES.values()}:
            raise PluginError(f"{self.place}: @plugin.{self.role} is given a {view}, not a {annotated}; {form}")
        defaults = {}
        for one in arguments[1:]:
            kind = {"bool": bool, "int": int, "float": float}.get(_name_of(one.annotation)) or kind_of(one.default)
            if kind is None or (default := converted(one.default, kind)) is None:
                raise PluginError(
                    f"{self.place}: the parameter {one.name} needs a default of its type: bool, int or float; {form}"
                )
            defaults[one.name] = default
        return defaults


class Plugin(Protocol):
    @property
    def functions(self) -> list[Function]: ...


def functions_of(plugins: Iterable[Plugin], role: str) -> dict[str, Function]:
    found: dict[str, Function] = {}
    for function in (function for plugin in plugins for function in plugin.functions if function.role == role):
        if (other := found.setdefault(function.name, function)).place != function.place:
            raise PluginError(f"{function.place}: {function.name} is also defined at {other.place}; rename one")
    return found


def kind_of(value: object) -> type | None:
    return next((kind for kind, of in ((bool, bool), (int, Integral), (float, Real)) if isinstance(value, of)), None)


def converted(value: Any, kind: type) -> Any:
    """The value as a bool, a 64-bit int or a float, or None if it is not one."""
    given = kind_of(value)
    fits = given is kind or (given, kind) == (int, float)
    return kind(value) if fits and value == value and (given is not int or -(2**63) <= value < 2**63) else None


def _name_of(annotation: object) -> str:
    return str(getattr(annotation, "__name__", annotation)).rpartition(".")[2]
