"""The orderings that `rotation.py` goes through. All of them learn all the time, whichever is in use.

A *pick* is a variable whose change led to a fruitful revision. Those of a propagation that fails are blamed for it
(Audemard, Lecoutre and Prud'homme, 2023). The failure rate is that of Li, Yin and Li (2021). Each failure counts a
little more than the one before, so that old ones fade.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, FloatArray, compiled, not_inlined
from solver._engine.core.graph import is_global
from solver._engine.core.scores import rescore
from solver._engine.inputs.request import Request
from solver._engine.propagators.global_constraints import Globals

PICKS_PER_VALUE, OWN_PICKS_PER_VALUE, PICKS, BLAME, FAILURE_RATE, WEIGHT, FEWEST_VALUES, DECLARED = range(8)
_GROWTH, _RESCALED_AT = 1.005, 1e20


class Merits(Globals):
    merit_in_use: int
    own_count: int  # the variables that are not auxiliary
    increment: float
    picks: FloatArray[np.float64]  # [x]
    blame: FloatArray[np.float64]  # [x] its share of the wipe-outs, as under ca.cd
    tries: Array[np.int64]  # [x] decisions on it
    failed_tries: Array[np.int64]
    picked: Array[np.int32]  # those of the current propagation
    picked_count: int
    is_picked: Array[np.uint8]  # [x]


def set_up(k: Block, request: Request) -> None:
    """The degree breaks the first ties."""
    n, degrees = request.network.n, k.arrays["wdeg"]
    k.put(own_count=len(request.network.source.names), increment=1.0, picks=degrees / 100, blame=degrees / 10_000)
    k.zeros(tries=n, failed_tries=n, picked=n + 1, is_picked=n)


@compiled
def merit_of(k: Merits, x: int) -> float:
    in_use, is_own = k.merit_in_use, x < k.own_count
    if in_use == PICKS_PER_VALUE or (in_use == OWN_PICKS_PER_VALUE and is_own):
        return k.picks[x] / k.size[x]
    if in_use == PICKS:
        return k.picks[x]
    if in_use == BLAME:
        return k.blame[x]
    if in_use == FAILURE_RATE and k.wdeg[x]:
        return (k.failed_tries[x] + 0.5) / (k.tries[x] + 1) / k.size[x]
    if in_use == WEIGHT:
        return k.wdeg[x] / k.size[x]
    if in_use == FEWEST_VALUES and is_own:
        return 1 / (k.size[x] + x / k.n)
    return k.n - x if in_use == DECLARED else 0.0


@compiled
def note_pick(k: Merits, y: int) -> None:
    k.picked[k.picked_count] = y
    k.picked_count += 1 - k.is_picked[y]
    k.is_picked[y] = 1


@not_inlined
def note_wipeout(k: Merits, arc: int, y: int) -> None:
    if not is_global(k, arc):
        _blame(k, k.target[arc], 1)
        _blame(k, y, 2 * k.size[y])
        return
    g, sharing = arc - k.arcs_at[k.n], 1
    for place in range(k.members_at[g], k.members_at[g + 1]):
        sharing += k.size[k.members[place]] > 1
    _blame(k, y, sharing)
    for place in range(k.members_at[g], k.members_at[g + 1]):
        if k.size[k.members[place]] > 1:
            _blame(k, k.members[place], sharing * min(k.size[k.members[place]], 2**32))


@compiled
def _blame(k: Merits, x: int, parts: int) -> None:
    k.blame[x] += k.increment / parts
    rescore(k, x)
    k.scored_ahead = 1


@not_inlined
def note_outcome(k: Merits, consistent: bool) -> None:
    for place in range(k.picked_count):
        x = k.picked[place]
        k.is_picked[x] = 0
        if not consistent:
            k.picks[x] += k.increment
            rescore(k, x)
    k.picked_count = 0
    if k.is_assignment:
        k.tries[k.chosen[k.depth]] += 1
        k.failed_tries[k.chosen[k.depth]] += not consistent
    if not consistent:
        k.increment, k.scored_ahead = k.increment * _GROWTH, 1
    if k.increment > _RESCALED_AT:
        k.increment /= _RESCALED_AT
        for x in range(k.n):
            k.picks[x], k.blame[x] = _rescaled(k.picks[x]), _rescaled(k.blame[x])
            rescore(k, x)


@compiled
def _rescaled(weight: float) -> float:
    """What has faded altogether becomes 0, since arithmetic on the tiniest floats is slow."""
    return weight / _RESCALED_AT if weight > 1e-10 else 0.0
