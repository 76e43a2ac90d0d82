"""A budget for flattening, for callers that would rather do without the network than wait for it.

Work is counted, not timed, so that the outcome is the same on every machine. A step is about a nanosecond.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from solver._model.constraints import Extension
from solver._model.mentions import names_in
from solver._model.model import Model
from solver._model.rules import Table

# Steps for each.
CELL = 5  # of a table that numpy fills in
VALUE = 100  # that Python looks at, or that is kept in memory
PAIR = 1_000  # a binary constraint whose table is known
CONSTRAINT = 50_000
TERM = 150_000  # that gets a variable, or a table of its values

_left: ContextVar[list[int] | None] = ContextVar("left", default=None)


class TooCostlyError(Exception):
    """The budget is used up."""


def fair_for(model: Model) -> int:
    """Half a second, and more in proportion to the model's size."""
    parts = len(model.names) + len(model.binaries) + sum(1 for c in model.constraints for _ in names_in(c))
    tables = {id(c.tuples): c.tuples.size for c in model.constraints if isinstance(c, Extension)}
    cells = sum(tables.values()) + sum(rule.pairs.size for rule in model.rules if isinstance(rule, Table))
    return 5 * 10**8 + TERM * parts + PAIR * cells


@contextmanager
def at_most(steps: int | None) -> Iterator[None]:
    token = _left.set(None if steps is None else [steps])
    try:
        yield
    finally:
        _left.reset(token)


def spend(steps: int) -> None:
    """Before the work is done."""
    if left := _left.get():
        left[0] -= steps
        if left[0] < 0:
            raise TooCostlyError
