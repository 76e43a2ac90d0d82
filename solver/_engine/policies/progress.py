"""Geometric restarts, left out while the search is getting through its tree.

A restart helps a search that is stuck below a bad early choice. One that finishes a fair part of the whole tree between
two cutoffs is not, and would only lose its work. Each value of a variable counts for an equal part of its node.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, implements
from solver._engine.core import hooks
from solver._engine.core.decisions import EQUAL, relation_at
from solver._engine.core.domains import size_of
from solver._engine.inputs.request import Request
from solver._engine.policies.restarts import Restarts, is_worth_finishing

_WHOLE = 2**40
_FAIR_PART = _WHOLE // 64
_LEAST_CUTOFF = 500  # earlier restarts cost little, and put the first weights to use


class Progress(Restarts):
    part: Array[np.int64]  # [depth + 1] of the tree, below the current value
    part_done: Array[np.int64]  # [depth] below the earlier values of that node
    done_before: int  # in all, at the last cutoff


def set_up(k: Block, request: Request) -> None:
    k.put(part=np.full(request.network.depths + 1, _WHOLE))
    k.zeros(part_done=request.network.depths)


@implements(hooks.on_branch)
def divide(k: Progress, x: int) -> None:
    if k.is_assignment:  # and not a refutation, which goes on with the same node
        k.part_done[k.depth] = 0
    ways = size_of(k, x) if relation_at(k, k.depth) == EQUAL else 2
    k.part[k.depth + 1] = (k.part[k.depth] - k.part_done[k.depth]) // ways


@implements(hooks.on_retracted)
def count_value(k: Progress, x: int, a: int, has_others: bool) -> None:
    k.part_done[k.depth] += k.part[k.depth + 1] if has_others else 0


@implements(is_worth_finishing)
def has_progressed(k: Progress) -> bool:
    before, k.done_before = k.done_before, 0
    for depth in range(k.depth + 1):
        k.done_before += k.part_done[depth]
    return k.cutoff >= _LEAST_CUTOFF and k.done_before - before >= _FAIR_PART


@implements(hooks.on_restart)
def start_afresh(k: Progress) -> None:
    k.part_done[0] = k.done_before = 0
