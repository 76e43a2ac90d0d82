"""Light maxRPC, the paper's strong consistency.

A value a of x stays if it has a support b in y such that every common neighbour z has a *witness*: a value that goes
with both. Losing a witness wakes nothing. Each shape has its own way of finding them.
"""

from solver._compiler.block import Block
from solver._compiler.language import compiled, implements
from solver._compiler.language.bits import count
from solver._engine.binary import hooks
from solver._engine.consistencies import critical, witnesses
from solver._engine.consistencies import max_rpc_different as different
from solver._engine.consistencies import max_rpc_lanes as lanes
from solver._engine.consistencies import max_rpc_wide as wide
from solver._engine.consistencies.find_triangles import add_triangles
from solver._engine.consistencies.max_rpc_one_word import strong_pass_one_word
from solver._engine.core.queue import is_empty
from solver._engine.inputs.prepare import Prepared
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape

_WORK_OF_A_PASS = 6  # in weak revisions, besides its triangles


class MaxRpc(different.Survey, lanes.LanesStrong, wide.WideStrong):
    pass


def prepare_once(network: Prepared) -> None:
    add_triangles(network)
    lanes.prepare_once(network)


def set_up(k: Block, request: Request) -> None:
    for part in (witnesses, critical, different, wide):
        part.set_up(k, request)


@implements(hooks.strong_pass)
def strong_pass(k: MaxRpc, arc: int, x: int, y: int, values: int) -> int:
    exempt = 0 if k.shape == Shape.WIDE else values & witnesses.needs_no_witness(k, arc, y)
    if exempt == values:
        return values
    if k.shape != Shape.DIFFERENT:
        hooks.on_strong_work(k, _work(k, arc))
    if _is_settled(k):
        return values
    if k.shape == Shape.WIDE:
        return wide.strong_pass_wide(k, arc, x, y, values)
    if k.shape == Shape.DIFFERENT:
        return exempt | different.strong_pass_different(k, arc, y, values & ~exempt)
    if k.vectors and k.has_lanes:
        return exempt | lanes.strong_pass_lanes(k, arc, y, values & ~exempt)
    return exempt | strong_pass_one_word(k, arc, x, y, values & ~exempt)


@compiled
def _is_settled(k: MaxRpc) -> bool:
    """y was assigned its only value at a fixpoint. All of z goes with that, so any support of a in z is a witness."""
    return k.source_unchanged != 0 and is_empty(k)


@compiled
def _work(k: MaxRpc, arc: int) -> int:
    work = _WORK_OF_A_PASS
    for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
        work += count(k.shared[entry])
    return work


@implements(hooks.strongly_prunable)
def strongly_prunable(k: MaxRpc, word: int) -> int:
    return k.prunable[word] if k.shape == Shape.DIFFERENT and k.surveyed else k.in_triangle[word]


@implements(hooks.expect_strong)
def expect_strong(k: MaxRpc, y: int, word: int, slots: int) -> None:
    if k.shape == Shape.DIFFERENT:
        different.survey_if_worthwhile(k, y, word, slots, _is_settled(k))
    elif k.shape != Shape.WIDE and word == k.words_at[y]:
        k.supports_counted = 0


@implements(hooks.on_pruned)
def on_pruned(k: MaxRpc, arc: int, y: int, slot: int) -> None:
    if k.shape == Shape.DIFFERENT:
        different.note_pruned(k, y, arc, slot)
    elif k.shape != Shape.WIDE and k.supports_counted:
        critical.count_supports_in(k, y, arc)
