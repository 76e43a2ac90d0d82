"""A `Constraint`, which is the arc that prunes the variable that it was reached from."""

from solver._compiler.language import compiled
from solver._engine.core.graph import is_global, source_of
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.readings.positions import following
from solver._engine.plugged.readings.search import constraint_count


@compiled
def index(k: Observed, arc: int) -> int:
    return k.constraint[arc]


@compiled
def weight(k: Observed, arc: int) -> int:
    return k.weight[arc]


@compiled
def mean_weight(k: Observed, arc: int) -> float:
    return k.total_weight / (2 * constraint_count(k, 0))


@compiled
def variables(k: Observed, arc: int, place: int) -> int:
    return following(place, 0, arity(k, arc))


@compiled
def arity(k: Observed, arc: int) -> int:
    g = arc - k.arcs_at[k.n]
    return k.members_at[g + 1] - k.members_at[g] if is_global(k, arc) else 2


@compiled
def kind(k: Observed, arc: int) -> int:
    return k.seen_as[arc - k.arcs_at[k.n]] if is_global(k, arc) else 0


@compiled
def variables_at(k: Observed, arc: int, place: int) -> int:
    if is_global(k, arc):
        return k.members[k.members_at[arc - k.arcs_at[k.n]] + place]
    return source_of(k, arc) if place else k.target[arc]


@compiled
def variable(k: Observed, arc: int) -> int:
    return k.target[arc]


@compiled
def size_before(k: Observed, arc: int) -> int:
    return k.size_before


@compiled
def size_after(k: Observed, arc: int) -> int:
    return k.size_after
