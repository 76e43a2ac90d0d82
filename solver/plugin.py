"""A heuristic or an ordering of your own, compiled into the search. docs/plugins.md is the guide.

The classes are read-only views of the search. Each attribute is a function in `_engine/plugged/readings/`.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from solver._network import kinds as _kinds
from solver._plugins import declarations as _declarations

_Held = TypeVar("_Held", bool, int, float)

NEVER = 2**62  # `since_wipeout` and its like exceed this before the first such event
BINARY, TABLE, ALL_DIFFERENT, SUM, ELEMENT = range(5)  # a constraint's `kind`
globals().update({kind.upper(): _kinds.SEEN_AS[kind] for kind in _kinds.KINDS})  # and one for each other propagator


class Search:
    nodes: int
    wipeouts: int
    restarts: int
    depth: int  # the decisions on the branch; 0 at the root
    variable_count: int
    constraint_count: int
    variables: Iterable["Variable"]
    constraints: Iterable["Constraint"]
    random: float  # from 0 up to 1, drawn from the seed, and new at each reading
    search: "Search"


class Variable:
    index: int
    size: int
    initial_size: int
    degree: int
    future_degree: int  # its constraints with another unassigned variable
    wdeg: int  # the sum of their weights
    assigned: bool
    values: Iterable["Value"]
    neighbours: Iterable["Variable"]
    constraints: Iterable["Constraint"]
    search: Search


class Value:
    value: int
    variable: Variable
    conflicts: int  # the values of unassigned neighbours that it rules out
    search: Search


class Constraint:
    index: int
    arity: int
    kind: int
    weight: int
    mean_weight: float  # over all constraints
    variables: Iterable[Variable]
    depth: int
    search: Search


class Revision(Constraint):
    """A constraint in the middle of pruning `variable`, after a weak pass that left it values."""

    variable: Variable
    size_before: int
    size_after: int
    since_wipeout: int  # rev - dwo
    since_deletion: int  # rev - del
    since_strong_deletion: int  # rev - del_S


class Deletion(Constraint):
    """A constraint that is about to take `values` from `variable`."""

    variable: Variable
    values: Iterable[Value]
    size_before: int
    size_after: int
    by_strong_pass: bool


class Decision:
    """An assignment that has just been propagated."""

    variable: Variable
    value: Value
    failed: bool
    remaining: float  # the share of the search space that is left: 0 after a failure
    depth: int
    search: Search


def heuristic(function: Callable[..., bool]) -> Any:
    """Given a `Revision`, says whether it goes on to the strong pass."""
    return _declarations.Function("heuristic", function)


def ordering(function: Callable[..., float]) -> Any:
    """Given an unassigned `Variable`, gives its key. The least goes first, and the seed breaks ties."""
    return _declarations.Function("ordering", function)


def value_ordering(function: Callable[..., float]) -> Any:
    """Given an untried `Value` of the chosen variable, gives its key. The least goes first; of equals, the lowest."""
    return _declarations.Function("value_ordering", function)


def on_deletion(function: Callable[..., None]) -> Any:
    """Is told of each `Deletion`, wipe-outs included."""
    return _declarations.Function("on_deletion", function)


def on_wipeout(function: Callable[..., None]) -> Any:
    """Is told of each `Deletion` that leaves no value."""
    return _declarations.Function("on_wipeout", function)


def on_decision(function: Callable[..., None]) -> Any:
    """Is told of each `Decision`."""
    return _declarations.Function("on_decision", function)


def on_restart(function: Callable[..., None]) -> Any:
    """Is given the `Search`, back at the root."""
    return _declarations.Function("on_restart", function)


def per_constraint(initial: _Held) -> _declarations.State[_Held]:
    """A bool, int or float for each constraint, as `initial` is. Index it by a view of the constraint."""
    return _state("Constraint", initial)


def per_variable(initial: _Held) -> _declarations.State[_Held]:
    return _state("Variable", initial)


def per_value(initial: _Held) -> _declarations.State[_Held]:
    return _state("Value", initial)


def array(length: int, initial: _Held) -> _declarations.State[_Held]:
    """So many numbers, indexed from 0."""
    if _declarations.kind_of(length) is not int or not 1 <= length <= 2**30:
        raise ValueError(f"an array's length is a whole number from 1 to 2^30, not {length!r}")
    return _state("", initial, int(length))


def _state(per: str, initial: _Held, length: int = 0) -> _declarations.State[_Held]:
    kind = _declarations.kind_of(initial)
    if kind is None or (initial := _declarations.converted(initial, kind)) is None:
        raise TypeError("state starts at a bool, an int of 64 bits or a float, such as 0 or 0.0")
    return _declarations.State(per, initial, length)
