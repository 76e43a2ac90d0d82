"""Which global constraints wait to be revised: a FIFO queue for each cost, and the events that fill them."""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, first
from solver._engine.inputs.constraint_layout import COSTS, ON_BOUND, ON_FIXING, ON_VALUE, STRONG_SHIFT
from solver._engine.propagators.global_constraints import Globals, is_asleep, notice

_WEAK_EVENTS = (1 << STRONG_SHIFT) - 1


class Agenda(Globals):
    cost: Array[np.uint8]  # [g]
    is_waiting: Array[np.uint8]  # [g]
    next_waiting: Array[np.int32]  # [g]
    first_waiting: Array[np.int32]  # [cost]
    last_waiting: Array[np.int32]
    waiting_costs: int  # the set of those whose queue is not empty
    woken_by: Array[np.int32]  # [g] the variable, in a mixed network
    subscribers_at: Array[np.int64]  # [x] where its subscriptions start in the next three
    subscriber: Array[np.int32]  # g
    subscribed_as: Array[np.int32]  # x's place in g's scope
    subscribed_to: Array[np.uint8]  # the events


def set_up(k: Block) -> None:
    """All constraints wait."""
    count = k["global_count"]
    k.zeros(next_waiting=count, first_waiting=COSTS, last_waiting=COSTS)
    k.put(is_waiting=np.ones(count), woken_by=k.arrays["members"][k.arrays["members_at"][:-1]])
    for cost in range(COSTS):
        if len(waiting := np.flatnonzero(k.arrays["cost"] == cost)):
            k.arrays["next_waiting"][waiting[:-1]] = waiting[1:]
            k.arrays["first_waiting"][cost], k.arrays["last_waiting"][cost] = waiting[0], waiting[-1]
            k.put(waiting_costs=k["waiting_costs"] | 1 << cost)


@compiled
def enlist(k: Agenda, g: int) -> None:
    if k.is_waiting[g]:
        return
    cost = k.cost[g]
    if k.waiting_costs & bit(cost):
        k.next_waiting[k.last_waiting[cost]] = g
    else:
        k.first_waiting[cost] = g
    k.last_waiting[cost], k.is_waiting[g] = g, 1
    k.waiting_costs |= bit(cost)


@compiled
def take_cheapest(k: Agenda) -> int:
    cost = first(k.waiting_costs)
    g = k.first_waiting[cost]
    k.first_waiting[cost], k.is_waiting[g] = k.next_waiting[g], 0
    if g == k.last_waiting[cost]:
        k.waiting_costs &= ~bit(cost)
    return g


@compiled
def empty(k: Agenda) -> None:
    while k.waiting_costs:
        take_cheapest(k)


@compiled
def announce(k: Agenda, x: int, may_be_strong: bool) -> None:
    """Tell x's subscribers what has happened to it since they last heard."""
    events = ON_VALUE | (ON_FIXING if k.size[x] == 1 else 0)
    events |= ON_BOUND if k.low[x] != k.told_low[x] or k.high[x] != k.told_high[x] else 0
    events |= events << STRONG_SHIFT if may_be_strong else 0
    for at in range(k.subscribers_at[x], k.subscribers_at[x + 1]):
        g, wanted = k.subscriber[at], k.subscribed_to[at] & events
        if not wanted or is_asleep(k, g):
            continue
        may_prune = wanted & _WEAK_EVENTS != 0 and notice(k, k.kind[g], g, k.subscribed_as[at])
        if (may_prune or wanted > _WEAK_EVENTS) and g != k.settled and not k.is_waiting[g]:
            k.woken_by[g] = x
            enlist(k, g)
    k.told_low[x], k.told_high[x], k.told_size[x] = k.low[x], k.high[x], k.size[x]
