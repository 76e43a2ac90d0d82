"""Hauto: H3, with a bound l that follows what the strong pass gains for its work.

After each stretch of counted work, it compares fruitful revisions for each unit of work in the two passes. l doubles
if the strong pass did well enough, and halves otherwise. Past the highest l every revision is strong. Below the
lowest the search is plain AC, and tries again after a rest that doubles each time. No clock is read, so runs repeat.
"""

from enum import IntEnum

from solver._engine.binary import hooks
from solver._engine.block import Block
from solver._engine.core.counters import Counters
from solver._engine.core.hooks import on_outcome
from solver._engine.language import implements
from solver._engine.language.bits import (
    all_if,
    bit,
)
from solver._engine.policies import activity
from solver._engine.policies.activity import Activity, Event
from solver._engine.run import Run

_STRETCH = 20_000
_LEAST_SPAN, _FIRST_SPAN, _MOST_SPAN = 4, 64, 4096
_FIRST_REST, _LONGEST_REST = 4, 256
# How many times the weak pass's gain for its work the strong pass must reach. Counted work understates its cost.
_BAR = 8 / 3


class Level(IntEnum):
    WEAK = 0
    STRONG = 1
    ADAPTIVE = 2


class Auto(Activity, Counters):
    level: int
    rest: int  # stretches of plain AC before the next try
    revisions_before: int  # this and the next three cover the current stretch
    strong_work: int
    strong_gain: int
    weak_gain: int


def set_up(k: Block, run: Run) -> None:
    activity.set_up(k, run)
    k.put(level=Level.ADAPTIVE, rest=_FIRST_REST, renewal=[0, _FIRST_SPAN, _FIRST_SPAN])


@implements(on_outcome)
def retune(k: Auto, consistent: bool) -> None:
    weak_work = k.revisions - k.revisions_before
    if weak_work + k.strong_work < _STRETCH * (k.rest if k.level == Level.WEAK else 1):
        return
    pays = k.strong_gain * weak_work > _BAR * k.weak_gain * k.strong_work
    span = k.renewal[Event.WIPEOUT.value]
    if k.level == Level.WEAK:
        span, k.rest = _LEAST_SPAN * 4, min(2 * k.rest, _LONGEST_REST)
    elif pays:
        span, k.rest = min(2 * span, 2 * _MOST_SPAN), max(1, k.rest - 1)
    else:
        span >>= 1
    k.level = Level.WEAK if span < _LEAST_SPAN else Level.STRONG if span > _MOST_SPAN else Level.ADAPTIVE
    k.renewal[Event.STRONG_DELETION.value] = k.renewal[Event.WIPEOUT.value] = span
    k.revisions_before = k.revisions
    k.strong_work = k.strong_gain = k.weak_gain = 0


@implements(hooks.is_ever_strong)
def is_ever_strong(k: Auto) -> bool:
    return True


@implements(hooks.begin_revisions)
def count_revisions(k: Auto, word: int, first_arc: int, slots: int) -> int:
    if k.level == Level.ADAPTIVE:
        return activity.count_revisions(k, word, first_arc, slots)
    k.counted, k.holding = 0, slots & all_if(k.level == Level.STRONG)
    return k.holding


@implements(hooks.on_revised)
def uncount_revisions(k: Auto, word: int, first_arc: int, revised: int, skipped: int) -> None:
    activity.uncount_revisions(k, word, first_arc, revised, skipped)


@implements(hooks.decide)
def decide(k: Auto, arc: int, slot: int, before: int, weak: int) -> bool:
    return k.holding & bit(slot) != 0


@implements(hooks.may_be_strong)
def may_be_strong(k: Auto, y: int) -> bool:
    return k.level == Level.STRONG or (k.level == Level.ADAPTIVE and activity.has_hot_arc(k, y))


@implements(hooks.on_fruitful)
def count_gain(k: Auto, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    k.strong_gain += after < weak
    k.weak_gain += after == weak
    if k.level == Level.ADAPTIVE:
        activity.record_revision(k, arc, y, slot, before, weak, after)


@implements(hooks.on_late_strong_deletion)
def count_late_gain(k: Auto, arc: int) -> None:
    k.strong_gain += 1
    if k.level == Level.ADAPTIVE:
        activity.record_late_deletion(k, arc)


@implements(hooks.on_strong_work)
def count_work(k: Auto, revisions: int) -> None:
    k.strong_work += revisions
