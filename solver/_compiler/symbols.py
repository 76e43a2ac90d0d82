"""The names by which separately translated functions find each other."""

from typing import Any

from solver._compiler.language.marks import HOOKS, AnyFunction
from solver._compiler.language.state import Constants

ENTRY = "solver_entry"
CONSTANTS = {name: f"constant.{name}" for name in Constants.__annotations__}


def module_of(function: AnyFunction) -> str:
    return function.__module__.partition("_engine.")[2]


def body_of(function: AnyFunction) -> str:
    return f"{module_of(function)}.{function.__name__}"


def symbol_of(function: AnyFunction) -> str:
    """What its callers call. For a hook, that is defined by the variant."""
    return f"hook.{body_of(function)}" if function in HOOKS else body_of(function)


def plugged_symbol(number: int) -> str:
    return f"plugin.{number}"


def annotations(function: AnyFunction) -> tuple[list[Any], Any]:
    """The types of its arguments, and of its result."""
    *arguments, result = function.__annotations__.values()
    return arguments, result
