"""What a generator asks of its parameters. It is declared, so that a suite is refused before anything is generated."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import TypeVar

from solver._errors import InputError

_Generator = TypeVar("_Generator", bound=Callable[..., object])
_CONDITIONS: defaultdict[object, list[tuple[Callable[..., bool], str]]] = defaultdict(list)


def needs(test: Callable[..., bool], cause: str) -> Callable[[_Generator], _Generator]:
    """`test` takes some of the generator's parameters, by their names."""

    def declare(generator: _Generator) -> _Generator:
        _CONDITIONS[generator].insert(0, (test, cause))
        return generator

    return declare


def require_met(name: str, generator: object, parameters: Mapping[str, float]) -> None:
    for test, cause in _CONDITIONS[generator]:
        if not test(*(parameters[parameter] for parameter in inspect.signature(test).parameters)):
            raise InputError(f"{name}: {cause}")


def require(condition: bool, cause: str) -> None:
    """For what shows only while generating."""
    if not condition:
        raise InputError(cause)
