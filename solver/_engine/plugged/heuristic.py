"""A plug-in's heuristic. It is asked at every revision, and reads the counters of the paper's Figure 5."""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, hook, implements
from solver._compiler.language.bits import all_if, bit
from solver._engine.binary import hooks
from solver._engine.inputs.request import Request
from solver._engine.inputs.shapes import Shape
from solver._engine.plugged import own_state
from solver._engine.plugged.own_state import Plugged
from solver.plugin import NEVER

REV, DEL, DEL_S, DWO, COUNTERS = 0, 1, 2, 3, 4


class Counted(Plugged):
    activity: Array[np.int64]  # [COUNTERS * c + one of the above]
    was_strong: Array[np.int64]  # [word] the slots that were when last asked
    strong_now: int  # the same for the current word
    size_before: int
    size_after: int


def set_up(k: Block, request: Request) -> None:
    own_state.set_up(k, request)
    k.put(activity=np.tile([0, *[-NEVER - 1] * 3], request.network.constraints))  # no event yet
    k.zeros(was_strong=len(request.network.slots))


@hook
def call_heuristic(k: Counted, arc: int) -> bool:
    return False


@implements(hooks.decide)
def decide(k: Counted, arc: int, slot: int, before: int, weak: int) -> bool:
    k.size_before, k.size_after = before, weak
    is_strong = call_heuristic(k, arc)
    k.activity[COUNTERS * k.constraint[arc] + REV] += 1
    if k.shape == Shape.DIFFERENT:
        k.strong_now |= bit(slot) & all_if(is_strong)
    return is_strong


@implements(hooks.on_fruitful)
def record(k: Counted, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    c = COUNTERS * k.constraint[arc]
    k.activity[c + REV] += not weak  # `decide` was not asked
    rev = k.activity[c + DEL] = k.activity[c + REV]
    if after < weak or not after:
        k.activity[c + DEL_S] = rev
    if not after:
        k.activity[c + DWO] = rev


@implements(hooks.on_late_strong_deletion)
def record_late_deletion(k: Counted, arc: int) -> None:
    c = COUNTERS * k.constraint[arc]
    k.activity[c + DEL] = k.activity[c + DEL_S] = k.activity[c + REV]


@implements(hooks.is_ever_strong)
def is_ever_strong(k: Counted) -> bool:
    return True


@implements(hooks.reads_sizes)
def may_read_sizes(k: Counted) -> bool:
    return True


@implements(hooks.may_be_strong)
def may_be_strong(k: Counted, y: int) -> bool:
    return True


@implements(hooks.asked_one_by_one)
def all_of_them(k: Counted, slots: int) -> int:
    return slots


@implements(hooks.likely_strong)
def as_last_time(k: Counted, word: int, fruitful: int) -> int:
    return k.was_strong[word] & k.free[word]


@implements(hooks.on_revised)
def remember(k: Counted, word: int, first_arc: int, revised: int, skipped: int) -> None:
    if k.shape == Shape.DIFFERENT:
        k.was_strong[word], k.strong_now = k.was_strong[word] & ~revised | k.strong_now, 0
