"""Weights, and each variable's wdeg / |D| as a float32 score. The orderings in `policies/` differ in how weights grow.

Scores are brought up to date before a choice, so a propagation that fails is undone without touching them.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, hook, not_inlined
from solver._compiler.language.bits import bit, float_bits, members
from solver._engine.core import tournament
from solver._engine.core.chance import Chance
from solver._engine.core.domains import Domains, begin_epoch, restore, restore_latest, size_of
from solver._engine.core.graph import Graph, is_global
from solver._engine.inputs.request import Request

_MOST_COMPARED = 2**20  # values, so that a product with a weight cannot overflow


class Scores(Graph, Domains, Chance, tournament.Tournament):
    weight: Array[np.int64]  # [arc] its share in x's wdeg; the same as its twin's unless the variant is general
    total_weight: int
    wdeg: Array[np.int64]  # [x] up to date while x is unassigned
    score: Array[np.int32]  # [x] wdeg / |D(x)| as the bits of a float32, or -1; then the tournament's entries
    scored: int  # the scores know of the trail up to here
    scored_ahead: int  # and some know of more


def set_up(k: Block, request: Request) -> None:
    network, arcs = request.network, request.network.arcs
    k.put(
        weight=np.ones(arcs, np.int64),
        total_weight=2 * network.constraints,
        wdeg=network.degrees,
        seed=request.config.seed,
    )
    k.put(score=np.full(tournament.lay_out(k, network.n), -1, np.int32), free=network.slots.copy())
    k.zeros(assigned=network.n)


@hook
def weight_of_globals(k: Scores, x: int) -> int:
    """Of x's global constraints that have another unassigned variable."""
    return 0


@hook
def unassigned_in(k: Scores, arc: int) -> int:
    """Of a global constraint's variables."""
    return 0


@hook
def on_global_weight(k: Scores, arc: int, added: int) -> None: ...


@hook
def on_assignment(k: Scores, y: int, assigned: bool) -> None: ...


@hook
def merit(k: Scores, x: int) -> float:
    """Of a variable that is open in a mixed network. It is not negative, and the greatest goes first."""
    return k.wdeg[x] / size_of(k, x)


@compiled
def is_open(k: Scores, x: int) -> bool:
    """Whether it is still to be branched on."""
    return size_of(k, x) > 1 if k.mixed else not k.assigned[x]


@compiled
def lead_of(k: Scores, x: int, y: int) -> int:
    """Positive if x has the greater wdeg / |D|."""
    if k.mixed:
        return k.wdeg[x] * min(size_of(k, y), _MOST_COMPARED) - k.wdeg[y] * min(size_of(k, x), _MOST_COMPARED)
    return k.wdeg[x] * size_of(k, y) - k.wdeg[y] * size_of(k, x)


@compiled
def rescore(k: Scores, x: int) -> None:
    if k.mixed:
        _set_score(k, x, float_bits(merit(k, x)) if is_open(k, x) else -1)
    else:
        _set_score(k, x, float_bits(k.wdeg[x] / size_of(k, x)) | -k.assigned[x])


@compiled
def _set_score(k: Scores, x: int, score: int) -> None:
    k.score[x] = score
    if k.groups:
        tournament.mark_stale(k, x)


@compiled
def update_scores(k: Scores) -> None:
    for entry in range(k.scored, k.trail_top):
        rescore(k, k.trail_variable[entry])
    k.scored, k.scored_ahead = k.trail_top, 0
    begin_epoch(k)


@not_inlined
def undo(k: Scores, mark: int) -> None:
    """Restore the domains to where the trail stood at an earlier choice."""
    assert mark <= k.scored <= k.trail_top
    if not (k.general and k.scored_ahead):
        restore(k, k.scored)
    while k.trail_top > mark:
        rescore(k, restore_latest(k))
    k.scored, k.scored_ahead = mark, 0
    begin_epoch(k)


@not_inlined
def add_weight(k: Scores, arc: int, y: int, for_x: int, for_y: int) -> None:
    """An arc's weight counts for the variable that it prunes."""
    x = k.target[arc]
    k.weight[arc] += for_x
    if is_global(k, arc):
        k.total_weight += 2 * for_x
        on_global_weight(k, arc, for_x)
        return
    k.weight[k.twin[arc]] += for_y
    k.total_weight += for_x + for_y
    if not k.assigned[y]:
        add_to_wdeg(k, x, for_x)
        add_to_wdeg(k, y, for_y)


@compiled
def add_to_wdeg(k: Scores, x: int, weight: int) -> None:
    assert k.wdeg[x] + weight >= 0  # or its score would be out of order
    k.wdeg[x] += weight
    rescore(k, x)
    k.scored_ahead |= k.trail_top > k.scored


@not_inlined
def set_assigned(k: Scores, y: int, assigned: bool) -> None:
    """Take y out of its unassigned neighbours' slots and wdeg, or put it back.

    Neighbours that were assigned earlier need no update: they are unassigned later, and sum their wdeg afresh then.
    """
    assert k.assigned[y] != assigned
    total, first_arc = 0, k.arcs_at[y]
    for word in range(k.words_at[y], k.words_at[y + 1]):
        for slot in members(k.free[word]):
            arc = first_arc + slot
            x, weight = k.target[arc], k.weight[arc]
            k.free[k.twin_slot[arc] >> 6] ^= bit(k.twin_slot[arc])
            k.wdeg[x] += -weight if assigned else weight
            if k.mixed:
                rescore(k, x)
            else:
                _set_score(k, x, float_bits(k.wdeg[x] / size_of(k, x)))
            total += k.weight[k.twin[arc]] if k.general else weight
        first_arc += 64
    k.assigned[y] = assigned
    on_assignment(k, y, assigned)
    k.wdeg[y] = total + weight_of_globals(k, y)
    rescore(k, y)
