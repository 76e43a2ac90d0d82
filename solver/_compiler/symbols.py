"""The names by which separately translated functions find each other."""

from typing import Any

from solver._compiler.language.marks import HOOKS, AnyFunction

ENTRY = "solver_entry"
# What a translation calls for its checks. `linking/checks.py` defines them.
IS_CHECKED, CHECK_THAT, CHECK_ACCESS = "check.is_on", "check.that", "check.access"


def body_of(function: AnyFunction) -> str:
    return f"{function.__module__}.{function.__name__}"


def symbol_of(function: AnyFunction) -> str:
    """What its callers call. For a hook, that is defined by the variant."""
    return f"hook.{body_of(function)}" if function in HOOKS else body_of(function)


def constant_symbol(name: str) -> str:
    return f"constant.{name}"


def addition_symbol(number: int) -> str:
    return f"addition.{number}"


def annotations(function: AnyFunction) -> tuple[list[Any], Any]:
    """The types of its arguments, and of its result."""
    *arguments, result = function.__annotations__.values()
    return arguments, result
