"""A `Search`. Its integer means nothing."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import shift_right
from solver._engine.core.chance import mix
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.readings.positions import END, following


@compiled
def nodes(k: Observed, _: int) -> int:
    return k.nodes


@compiled
def wipeouts(k: Observed, _: int) -> int:
    return k.wipeouts


@compiled
def restarts(k: Observed, _: int) -> int:
    return k.restart_count


@compiled
def variable_count(k: Observed, _: int) -> int:
    return k.n


@compiled
def constraint_count(k: Observed, _: int) -> int:
    return (k.arcs_at[k.n] >> 1) + k.global_count


@compiled
def variables(k: Observed, _: int, x: int) -> int:
    return following(x, 0, k.n)


@compiled
def constraints(k: Observed, _: int, arc: int) -> int:
    for later in range(arc + 1, k.arcs_at[k.n] + k.global_count):
        if later <= k.twin[later]:
            return later
    return END


@compiled
def random(k: Observed, _: int) -> float:
    k.draws += 1
    return shift_right(mix(mix(~k.seed) + k.draws), 11) / 2**53
