"""A `Variable`, which is its number."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import count
from solver._engine.core.domains import size_of, value_after
from solver._engine.core.graph import has_globals
from solver._engine.core.scores import weight_of_globals
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.own_state import VALUE_BITS
from solver._engine.plugged.readings.positions import following


@compiled
def index(k: Observed, x: int) -> int:
    return x


@compiled
def size(k: Observed, x: int) -> int:
    return size_of(k, x)


@compiled
def initial_size(k: Observed, x: int) -> int:
    return k.initial_size[x]


@compiled
def degree(k: Observed, x: int) -> int:
    return k.arcs_at[x + 1] - k.arcs_at[x] + (k.globals_at[x + 1] - k.globals_at[x] if has_globals(k) else 0)


@compiled
def assigned(k: Observed, x: int) -> bool:
    return k.assigned[x] != 0


@compiled
def future_degree(k: Observed, x: int) -> int:
    total = 0
    if has_globals(k):
        for place in range(k.globals_at[x], k.globals_at[x + 1]):
            total += k.unassigned[k.globals_of[place]] + k.assigned[x] > 1
    if k.assigned[x]:
        for arc in range(k.arcs_at[x], k.arcs_at[x + 1]):
            total += 1 - k.assigned[k.target[arc]]
        return total
    for word in range(k.words_at[x], k.words_at[x + 1]):
        total += count(k.free[word])
    return total


@compiled
def wdeg(k: Observed, x: int) -> int:
    if not k.assigned[x]:
        return k.wdeg[x]
    total = weight_of_globals(k, x)
    for arc in range(k.arcs_at[x], k.arcs_at[x + 1]):
        total += 0 if k.assigned[k.target[arc]] else k.weight[k.twin[arc]]
    return total


@compiled
def values(k: Observed, x: int, a: int) -> int:
    return value_after(k, x, a)


@compiled
def values_at(k: Observed, x: int, a: int) -> int:
    return x << VALUE_BITS | a


@compiled
def neighbours(k: Observed, x: int, arc: int) -> int:
    return following(arc, k.arcs_at[x], k.arcs_at[x + 1])


@compiled
def neighbours_at(k: Observed, x: int, arc: int) -> int:
    return k.target[arc]


@compiled
def constraints(k: Observed, x: int, place: int) -> int:
    return following(place, 0, degree(k, x))


@compiled
def constraints_at(k: Observed, x: int, place: int) -> int:
    past_arcs = k.arcs_at[x] + place - k.arcs_at[x + 1]
    if has_globals(k) and past_arcs >= 0:
        return k.arcs_at[k.n] + k.globals_of[k.globals_at[x] + past_arcs]
    return k.twin[k.arcs_at[x] + place]
