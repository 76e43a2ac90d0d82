"""Singleton tests at the root, between restarts: a value whose assignment fails is removed for good.

Search only ever tries the values of its first variable there, and so can miss a small part that is inconsistent by
itself. A round takes every variable once, each time the one that the weights put first. It goes on from restart to
restart, since the tests get only a share of the revisions.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._engine.core import hooks
from solver._engine.core.decisions import is_split
from solver._engine.core.domains import NO_VALUE, size_of, value_after
from solver._engine.core.graph import NO_VARIABLE
from solver._engine.core.pruning import remove
from solver._engine.core.scores import lead_of, update_scores
from solver._engine.core.search import Search, descend, unassign, undo_decision
from solver._engine.inputs.request import Request

_SHARE = 8  # of all revisions, one in so many


class Probing(Search):
    probed_in: Array[np.int64]  # [x] the round
    probing_round: int
    probed: int  # the variable, and its latest value
    probed_value: int
    probe_revisions: int  # those of all finished tests
    probe_start: int  # the revisions before the current one
    is_probing: int


def set_up(k: Block, request: Request) -> None:
    k.put(probed=NO_VARIABLE, probing_round=1)
    k.zeros(probed_in=request.network.n)


@implements(hooks.after_fixpoint)
@not_inlined
def probe(k: Probing, consistent: bool) -> None:
    if k.unsettled or not (k.is_probing or (consistent and k.depth < 0 and k.restart_count)):
        return
    if k.is_probing:
        assert k.depth == 0 and k.chosen[0] == k.probed
        undo_decision(k)
        hooks.on_retracted(k, k.probed, k.probed_value, False)
        unassign(k)
        k.is_probing = 0
        k.probe_revisions += k.revisions - k.probe_start
    if not consistent:
        assert size_of(k, k.probed) > 1  # a last value is never tested
        remove(k, k.probed, k.probed_value)
        k.unsettled = 1
    elif _SHARE * k.probe_revisions < k.revisions and _advance(k):
        k.probe_start = k.revisions
        descend(k, k.probed, k.probed_value)
        k.is_probing, k.unsettled, k.is_assignment = 1, 1, 0


@compiled
def _advance(k: Probing) -> bool:
    """To the next value. Returns False at the end of a round."""
    update_scores(k)
    if k.probed != NO_VARIABLE and size_of(k, k.probed) > 1:
        k.probed_value = value_after(k, k.probed, k.probed_value)
        if k.probed_value != NO_VALUE:
            return True
    best = NO_VARIABLE
    for x in range(k.n):
        is_due = k.probed_in[x] != k.probing_round and size_of(k, x) > 1 and not is_split(k, x)
        if is_due and (best < 0 or lead_of(k, x, best) > 0):
            best = x
    k.probed = best
    k.probe_revisions += k.n >> 2  # for that scan
    if best == NO_VARIABLE:
        k.probing_round += 1
        return False
    k.probed_in[best], k.probed_value = k.probing_round, value_after(k, best, NO_VALUE)
    return True
