"""A network's global constraints as arrays. The module of each kind says what it needs, in a `Layout`."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from solver._compiler.block import shared
from solver._engine.inputs.domain_layout import Ints, starts
from solver._engine.inputs.shapes import Shape
from solver._engine.techniques import KERNEL
from solver._network.flat_globals import FlatGlobal
from solver._network.kinds import KINDS, SEEN_AS
from solver._network.network import Listed, Network

# What a change to a domain is. A fixing is also the two others, and a change of a bound also the loss of a value.
ON_VALUE, ON_BOUND, ON_FIXING = 1, 2, 4
STRONG_SHIFT = 3  # a subscription has the strong level's events above the weak one's
# What a revision costs. The cheapest constraints are revised first.
CONSTANT, LINEAR, QUADRATIC, COSTS = 0, 1, 2, 3
MOST_BITS = 2**14  # a variable with more values gets bits only from a constraint that cannot do without

_Numbers = Sequence[int] | Ints
_Made = TypeVar("_Made")


class Layout(NamedTuple):
    events: int | Sequence[int]  # what wakes it, for all places of its scope or for each
    cost: int
    numbers: _Numbers = ()  # never changed. Constraints that give the same object share them
    cells: _Numbers = ()  # restored by a backtrack
    memory: _Numbers = ()  # kept through a backtrack
    scratch: Mapping[str, int] = {}  # the least lengths of arrays that last for one revision
    strong_events: int | Sequence[int] = 0  # what else wakes it while it may be revised strongly
    holes: Sequence[int] = ()  # the variables that should have bits
    needs_holes: bool = False  # however wide they are
    choice: int = -1  # an auxiliary variable of its own that is worth branching on, and so shares its weight


class Given:
    """What `lay_out` is told of the network."""

    def __init__(self, network: Network, shape: Shape) -> None:
        self.network, self.shape = network, shape
        self.domain_of: list[int] = network._domain_of.tolist()
        self.low = [int(network._domains[d][0]) for d in self.domain_of]
        self.high = [int(network._domains[d][-1]) for d in self.domain_of]
        self.size: list[int] = network._sizes().tolist()
        self.table_words = 0  # in all distinct tables so far
        self._made: dict[Hashable, Any] = {}

    def domain(self, x: int) -> Listed:
        return self.network._domains[self.domain_of[x]]

    def most_words(self, x: int) -> int:
        """Of its domain. One that has bits is listed somewhere, and so is far smaller than the cap."""
        return min(self.size[x], 2**28) // 64 + 1

    def once(self, key: Hashable, scope: Sequence[int], make: Callable[[], _Made]) -> _Made:
        """What constraints with that key share, if their variables have the same domains."""
        if (key := (key, *map(self.domain_of.__getitem__, scope))) not in self._made:
            self._made[key] = make()
        made: _Made = self._made[key]
        return made


class ConstraintLayout(NamedTuple):
    fields: dict[str, Any]  # that no run changes
    initial: dict[str, Ints]  # that each run copies
    scratch: dict[str, int]
    with_holes: NDArray[np.bool_]
    constraints: Sequence[FlatGlobal]


class _Pool:
    def __init__(self, *, shares: bool = False) -> None:
        self._all, self.places, self._shares = array("q"), array("q"), shares
        self._known: dict[int, int] = {}

    def add(self, numbers: _Numbers) -> None:
        place = self._known.setdefault(id(numbers), len(self._all)) if self._shares else len(self._all)
        self.places.append(place)
        if place == len(self._all) and isinstance(numbers, np.ndarray) and len(numbers):
            self._all.frombytes(np.ascontiguousarray(numbers, np.int64).data.cast("B"))
        elif place == len(self._all):
            self._all.extend(numbers)

    def joined(self) -> Ints:
        return np.frombuffer(self._all, np.int64)


def module_of(kind: str) -> Any:
    return KERNEL.module("propagators.cliques" if kind == "clique" else f"propagators.kinds.{kind}")


def lay_out_constraints(network: Network, constraints: Sequence[FlatGlobal], shape: Shape) -> ConstraintLayout:
    given, count = Given(network, shape), len(constraints)
    lay_out = {kind: module_of(kind).lay_out for kind in {one.kind for one in constraints}}
    layouts: list[Layout] = [lay_out[one.kind](one, given) for one in constraints]
    numbers, cells, memory, scratch = _Pool(shares=True), _Pool(), _Pool(), Counter[str]()
    for one in layouts:
        numbers.add(one.numbers)
        cells.add(one.cells)
        memory.add(one.memory)
        for name, length in one.scratch.items():
            scratch[name] = max(scratch[name], length)
    arity = np.array([len(one.scope) for one in constraints], np.int64)
    scope = np.fromiter(chain.from_iterable(one.scope for one in constraints), np.int32)
    number_of = {kind: number for number, kind in enumerate([*KINDS, "clique"])}
    fields: dict[str, Any] = {
        "kind": [number_of[one.kind] for one in constraints],
        "seen_as": [SEEN_AS[one.kind] for one in constraints],
        "cost": [one.cost for one in layouts],
        "scope_at": starts(arity),
        "scope": scope,
        "numbers": numbers.joined(),
        "numbers_at": numbers.places,
        "cells_at": np.array(cells.places) + count,  # the first cells tell which constraints sleep
        "memory_at": memory.places,
    }
    fields |= _members(network, layouts, scope, arity) | (
        _subscriptions(network, layouts, scope, arity) if network._is_mixed else {}
    )
    initial = {"reversible": shared(np.append(np.zeros(count, np.int64), cells.joined())), "memory": memory.joined()}
    return ConstraintLayout(fields, initial, dict(scratch), _with_holes(network, layouts), constraints)


def _members(network: Network, layouts: list[Layout], scope: NDArray[np.int32], arity: Ints) -> dict[str, Any]:
    """Weights and plug-ins see a scope without the auxiliary variables that are constant or serve it alone."""
    owner = np.repeat(np.arange(len(arity), dtype=np.int32), arity)
    is_shared = np.bincount(np.append(scope, network._pairs), minlength=len(network._domain_of)) > 1
    is_shared[[one.choice for one in layouts if one.choice >= 0]] = True
    is_member = (scope < len(network.names)) | (is_shared & (network._sizes() > 1))[scope]
    is_member[starts(arity)[:-1][np.bincount(owner[is_member], minlength=len(arity)) == 0]] = True
    members, owner = scope[is_member], owner[is_member]
    return {
        "members": members,
        "members_at": starts(np.bincount(owner, minlength=len(arity))),
        "globals_of": owner[np.argsort(members, kind="stable")],
        "globals_at": starts(np.bincount(members, minlength=len(network._domain_of))),
    }


def _subscriptions(network: Network, layouts: list[Layout], scope: NDArray[np.int32], arity: Ints) -> dict[str, Any]:
    def by_place(events: Sequence[int | Sequence[int]]) -> Ints:
        each = ([one] * n if isinstance(one, int) else one for one, n in zip(events, arity.tolist(), strict=True))
        return np.fromiter(chain.from_iterable(each), np.int64, len(scope))

    events = (
        by_place([one.events for one in layouts]) | by_place([one.strong_events for one in layouts]) << STRONG_SHIFT
    )
    places = np.flatnonzero((events != 0) & (network._sizes()[scope] > 1))
    places = places[np.argsort(scope[places], kind="stable")]
    owner = np.repeat(np.arange(len(arity)), arity)[places]
    return {
        "subscribers_at": starts(np.bincount(scope[places], minlength=len(network._domain_of))),
        "subscriber": owner,
        "subscribed_as": places - starts(arity)[owner],
        "subscribed_to": events[places],
    }


def _with_holes(network: Network, layouts: list[Layout]) -> NDArray[np.bool_]:
    wanted, needed = np.zeros((2, len(network._domain_of)), np.bool_)
    wanted[list(chain.from_iterable(one.holes for one in layouts))] = True
    needed[list(chain.from_iterable(one.holes for one in layouts if one.needs_holes))] = True
    return np.asarray(needed | (wanted & (network._sizes() <= MOST_BITS)))
