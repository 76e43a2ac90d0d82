"""What the compiler is handed: a program, and the variants of it that are wanted."""

import os
import sys
from collections.abc import Callable, Iterable
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from solver._compiler import cache
from solver._compiler.language.marks import FUNCTIONS, AnyFunction


class Program:
    """The compiled functions and the state that one package declares. Modules are named from there."""

    def __init__(
        self,
        package: str,
        *,
        techniques: tuple[str, ...],
        sources: tuple[str, ...],
        others: tuple[str, ...] = (),
        cases: tuple[str, ...] = (),
        busiest: str = "",
    ) -> None:
        self.package = package
        self.techniques = techniques  # the modules that may implement hooks, in the order in which they are called
        self.others = others  # any further modules that those do not import
        self.cases = cases  # the modules that answer dispatched hooks, all in a folder that nothing else calls
        self.sources = (os.path.dirname(__file__), *sources)  # noqa: PTH120 - the files and folders that shape its code
        self.busiest = busiest  # the folder whose fields come first in the block

    @cached_property
    def key(self) -> str:
        """Of its sources, as they were when it was first asked for."""
        return cache.key_of(self.sources)

    def __repr__(self) -> str:
        return f"{self.package} {self.key}"

    def require_same_source(self) -> None:
        if self.key != cache.key_of(self.sources):
            raise RuntimeError(f"{self.package}'s source has changed since it was imported; start again")

    def module(self, name: str) -> ModuleType:
        return import_module(f"{self.package}.{name}")

    def has_imported(self, names: Iterable[str]) -> bool:
        return all(f"{self.package}.{name}" in sys.modules for name in names)

    def import_all(self) -> None:
        """Which declares all its state and functions."""
        if not self.has_imported(names := self.techniques + self.others + self.cases):
            self.require_same_source()
            for name in names:
                self.module(name)

    def declares(self, declared: AnyFunction) -> bool:
        return declared.__module__.startswith(f"{self.package}.")

    def serves_cases(self, function: AnyFunction) -> bool:
        """Such functions are translated only when a variant needs them."""
        return any(function.__module__.startswith(f"{self.package}.{one.rpartition('.')[0]}.") for one in self.cases)

    def functions(self) -> list[AnyFunction]:
        """In an order that does not depend on that of the imports."""
        self.import_all()
        return sorted(filter(self.declares, FUNCTIONS), key=lambda one: (one.__module__, one.__name__))

    def switches(self, techniques: Iterable[str]) -> int:
        """Their bits in `State.in_use`."""
        return sum(1 << self.techniques.index(name) for name in techniques)


class Addition:
    """Functions from outside a program that implement some of its hooks, after all its techniques."""

    def __init__(self, key: str, hooks: Iterable[str], bitcode: Callable[[], bytes]) -> None:
        self.key = key  # of the bitcode
        self.hooks = tuple(hooks)  # the name of the one that `symbols.addition_symbol(i)` implements
        self.bitcode = bitcode

    def __repr__(self) -> str:
        return f"{self.key} {self.hooks}"


class Variant(NamedTuple):
    """One piece of machine code. Its `repr` tells it from all others."""

    program: Program
    entry: str  # the function that Python calls, as module.name; empty for the code of the cases
    constants: tuple[tuple[str, int], ...] = ()  # any other is read from the block
    techniques: tuple[str, ...] = ()  # always called
    switched: tuple[str, ...] = ()  # called if `in_use` says so
    addition: Addition | None = None
    checked: bool = False
    has_cases: bool = False

    @property
    def holds_cases(self) -> bool:
        """Otherwise they are in `of_cases`, if it has any."""
        return self.has_cases and (self.checked or not self.entry)

    def of_cases(self) -> "Variant":
        return Variant(self.program, "", self.constants, has_cases=True)
