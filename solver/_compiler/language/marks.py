"""Marks for a program's functions. They are inlined in the end, and none may raise or allocate.

An `assert` is evaluated only in the checked variant, so its condition must change nothing.
"""

from collections.abc import Callable
from typing import Any, TypeVar

AnyFunction = Callable[..., Any]
_Function = TypeVar("_Function", bound=AnyFunction)

FUNCTIONS: list[AnyFunction] = []
NOT_INLINED: list[AnyFunction] = []
HOOKS: dict[AnyFunction, list[AnyFunction]] = {}  # each with its implementations
DISPATCHED: list[AnyFunction] = []


def compiled(function: _Function) -> _Function:
    """Its annotations are its signature: `k`, and then `int`, `bool` or `float`."""
    FUNCTIONS.append(function)
    return function


def not_inlined(function: _Function) -> _Function:
    """As `compiled`, but not inlined: for a long function, or one with many callers. Variants compile much faster."""
    NOT_INLINED.append(function)
    return compiled(function)


def hook(function: _Function) -> _Function:
    """A function that techniques may implement, and that costs nothing in a variant where none does.

    One that returns None is an event: every technique in use is told. Any other is a choice: the last technique in use
    answers, and without one the hook's own body does.
    """
    HOOKS[function] = []
    return compiled(function)


def dispatched(function: _Function) -> _Function:
    """A hook whose argument after `k` is a place in `Program.cases`. That module answers, or else the hook's own body.

    An implementation is given the other arguments alone. The cases are compiled once for all variants, so they must
    call no other hook.
    """
    DISPATCHED.append(function)
    return hook(function)


def implements(hooked: AnyFunction) -> Callable[[_Function], _Function]:
    """It is called only while its module is among the run's techniques."""

    def mark(function: _Function) -> _Function:
        HOOKS[hooked].append(function)
        return function if function in FUNCTIONS else compiled(function)

    return mark
