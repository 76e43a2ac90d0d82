"""What a wipe-out teaches the variable ordering. All orderings are |D| over a sum of weights.

Fractions are kept as integers, in units of 1 / ONE, so that sums stay exact and runs repeat. A weight starts at one
such unit, which breaks the first ties by degree.
"""

from solver._engine.kernel.domains import size_of
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.ordering import rescore
from solver._engine.layout import CHS_FIRST_STEP, Kernel, Weighting

ONE = 2**16
# Conflict-history search (Habet and Terrioux), with Choco's constants: the step of its moving average, and the decay
# at a restart.
_CHS_ONE = 2**28
_CHS_LEAST_STEP, _CHS_STEP_CHANGE, _CHS_DECAY = 0.06, 1e-6, 0.995


@compiled
def add_weight(k: Kernel, arc: int, y: int, for_x: int, for_y: int) -> None:
    """An arc's weight counts for the variable that it prunes."""
    x = k.target[arc]
    k.weight[arc] += for_x
    k.weight[k.twin[arc]] += for_y
    if not k.assigned[y]:
        k.wdeg[x] += for_x
        k.wdeg[y] += for_y
        rescore(k, x)
        rescore(k, y)


@compiled
def blame_arc(k: Kernel) -> None:
    """Call it before the failed propagation is undone."""
    arc, y = k.failed_arc, k.failed_source
    for_x = for_y = 1
    if k.weighting == Weighting.CA_CD:
        # 1 / (unassigned variables × domain size), where x's empty domain counts a half.
        unassigned = 2 - k.assigned[y]
        for_x, for_y = 2 * ONE // unassigned, 0 if k.assigned[y] else ONE // (unassigned * size_of(k, y))
    elif k.weighting == Weighting.CHS:
        c = k.constraint[arc]
        reward = _CHS_ONE / (k.wipeouts - k.last_wipeout[c])
        for_x = for_y = int(k.step * (reward - (k.weight[arc] - 1)))
        k.last_wipeout[c], k.step = k.wipeouts, max(_CHS_LEAST_STEP, k.step - _CHS_STEP_CHANGE)
    elif k.weighting != Weighting.WIPEOUTS:
        return
    add_weight(k, arc, y, for_x, for_y)


@compiled
def blame_variable(k: Kernel, x: int, among: int) -> None:
    """For a failure of several variables together, which has no constraint to carry a weight."""
    if k.weighting == Weighting.NONE or k.weighting == Weighting.CHS:
        return
    share = ONE // (among * size_of(k, x)) if k.weighting == Weighting.CA_CD else 1
    k.own_weight[x] += share
    k.wdeg[x] += share
    rescore(k, x)


@compiled
def age_weights(k: Kernel) -> None:
    """At a restart, with nothing assigned."""
    if k.weighting != Weighting.CHS:
        return
    k.step = CHS_FIRST_STEP
    for y in range(k.n):
        k.wdeg[y] = 0
        for arc in range(k.arcs_at[y], k.arcs_at[y + 1]):
            if k.weight[arc] > 1:
                k.weight[arc] = 1 + int(
                    (k.weight[arc] - 1) * _power(_CHS_DECAY, k.wipeouts - k.last_wipeout[k.constraint[arc]])
                )
            k.wdeg[y] += k.weight[arc]
        rescore(k, y)


@compiled
def _power(base: float, exponent: int) -> float:
    """By multiplication, which unlike a library's pow gives the same bits on every machine."""
    result = 1.0
    while exponent:
        result *= base if exponent & 1 else 1.0
        base, exponent = base * base, exponent >> 1
    return result
