"""Hauto: AC at every node, and then a strong *sweep* where that is likely to save more work than it costs.

A sweep wakes whatever has changed since the branch's last one, and propagates with every revision strong. There are
two levels, each swept and judged by itself: the global constraints, and then the arcs.

A sweep that fails saves a subtree, whose work is guessed from the latest ones at that depth. So the *odds* of a sweep
are that work over its own, as a power of two. Each level has an account for each odds, which pays for the sweeps and is
paid what they save, and a small share of all work. Where no subtree is known yet, at the root above all, sweeps are
paid from an allowance. No clock is read, so runs repeat.
"""

from enum import IntEnum

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._compiler.language.bits import all_if, last
from solver._engine.binary import hooks
from solver._engine.core import hooks as core
from solver._engine.core.graph import is_global
from solver._engine.core.queue import wake
from solver._engine.core.search import Search
from solver._engine.inputs.request import Request

_NODE, _DELETION, _STRONG_REVISION = 20, 8, 4  # their work, in weak revisions
_ALLOWANCE = 100_000  # at the start, for a search that never comes back to the root
_ALLOWANCE_SHARE, _ACCOUNT_SHARE = 32, 256  # of all work, one part in so many
_ODDS = 16
_CHUNK = 8  # variables in a sweep at the root


class Level(IntEnum):
    GLOBALS = 0
    ARCS = 1
    NONE = 2


class Auto(Search):
    has_level: Array[np.uint8]  # [level] whether it could prune at all
    sweeping: int  # the level
    next_level: int  # to be considered at this node
    further_work: int  # that the counters do not show
    sweep_start: int  # the work before the current sweep
    sweep_cost: Array[np.int64]  # [level] a moving average
    swept: Array[np.int64]  # [2 * (depth + 1) + level] the top of the trail after the branch's last sweep
    root_swept: Array[np.int64]  # [level] so many variables have been
    allowance: int  # this and the next leave out their share of all work
    account: Array[np.int64]  # [_ODDS * level + odds]
    paying: int  # the account of the current sweep
    subtree_work: Array[np.int64]  # [depth] a moving average, or 0
    subtree_start: Array[np.int64]  # [depth] the work before the current one, or 0


def set_up(k: Block, request: Request) -> None:
    depths, global_count = request.network.depths, k["global_count"]
    k.put(
        has_level=[global_count > 0, k["triangle_count"] > 0],
        sweep_cost=[global_count, request.network.arcs - global_count],
    )
    k.put(sweeping=Level.NONE, allowance=0 if request.config.restarts else _ALLOWANCE)
    k.zeros(swept=2 * depths, root_swept=2, account=2 * _ODDS, subtree_work=depths, subtree_start=depths)


@compiled
def _work(k: Auto) -> int:
    return k.revisions + _STRONG_REVISION * k.strong_revisions + _NODE * k.nodes + k.further_work


@compiled
def _has_allowance(k: Auto) -> bool:
    return k.allowance + _work(k) // _ALLOWANCE_SHARE > 0


@implements(core.after_fixpoint)
def consider_sweeps(k: Auto, consistent: bool) -> None:
    if k.sweeping != Level.NONE:
        _settle(k, consistent)
    if consistent and k.depth < 0:
        _sweep_root(k)
    elif consistent and k.is_assignment:
        _sweep_node(k)


@not_inlined
def _sweep_root(k: Auto) -> None:
    for level in range(2):
        k.swept[level], start = k.trail_top, k.root_swept[level]
        if k.has_level[level] and start < k.n and _has_allowance(k) and not k.unsettled:
            _begin(k, level)
            k.root_swept[level] = start + _CHUNK
            for x in range(start, min(start + _CHUNK, k.n)):
                _wake(k, x)


@compiled
def _sweep_node(k: Auto) -> None:
    at = 2 * k.depth + 2
    if not k.next_level:
        k.swept[at], k.swept[at + 1] = k.swept[at - 2], k.swept[at - 1]
    while k.next_level != Level.NONE and k.trail_top > k.mark[k.depth] and not k.unsettled:
        level = k.next_level
        k.next_level += 1
        if k.has_level[level] and _is_affordable(k, level):
            _begin(k, level)
            for entry in range(k.swept[at + level], k.trail_top):
                _wake(k, k.trail_variable[entry])


@compiled
def _is_affordable(k: Auto, level: int) -> bool:
    subtree, cost = k.subtree_work[k.depth], k.sweep_cost[level]
    if subtree < cost:
        return not subtree and level == Level.GLOBALS and _has_allowance(k)
    k.paying = _ODDS * level + min(last(subtree) - last(cost), _ODDS - 1)
    return k.account[k.paying] + _work(k) // _ACCOUNT_SHARE >= cost


@compiled
def _begin(k: Auto, level: int) -> None:
    k.sweeping, k.sweep_start, k.unsettled = level, _work(k), 1


@compiled
def _wake(k: Auto, x: int) -> None:
    if k.sweeping == Level.GLOBALS:
        core.wake_globals_of(k, x)
    elif not k.assigned[x]:
        wake(k, x)


@not_inlined
def _settle(k: Auto, consistent: bool) -> None:
    """The subtrees that a sweep refutes are the smaller ones, so it is paid a half. An account keeps four at most."""
    level, cost, k.sweeping = k.sweeping, _work(k) - k.sweep_start, Level.NONE
    k.swept[2 * k.depth + 2 + level] = k.trail_top
    subtree = 0 if k.depth < 0 else k.subtree_work[k.depth]
    if not subtree:
        k.allowance -= cost
        return
    k.sweep_cost[level] = (7 * k.sweep_cost[level] + cost) // 8 + 1
    kept = min(k.account[k.paying], 4 * subtree - _work(k) // _ACCOUNT_SHARE)
    k.account[k.paying] = kept + (0 if consistent else subtree // 2) - cost


@implements(core.on_outcome)
def enter_subtree(k: Auto, consistent: bool) -> None:
    k.next_level = 0
    if consistent and k.is_assignment:
        k.subtree_start[k.depth] = _work(k)


@implements(core.on_undo)
def leave_subtree(k: Auto, mark: int) -> None:
    if k.depth >= 0 and k.subtree_start[k.depth]:
        k.subtree_work[k.depth] = (k.subtree_work[k.depth] + _work(k) - k.subtree_start[k.depth]) >> 1
        k.subtree_start[k.depth] = 0


@implements(hooks.is_ever_strong)
def is_ever_strong(k: Auto) -> bool:
    return True


@implements(hooks.is_resting)
def is_resting(k: Auto) -> bool:
    return k.sweeping != Level.ARCS


@implements(hooks.begin_revisions)
def strong_slots(k: Auto, word: int, first_arc: int, slots: int) -> int:
    return slots & all_if(k.sweeping == Level.ARCS)


@implements(hooks.decide)
def decide(k: Auto, arc: int, slot: int, before: int, weak: int) -> bool:
    if is_global(k, arc):
        k.further_work += before >> 2
        return k.sweeping == Level.GLOBALS
    return k.sweeping == Level.ARCS


@implements(hooks.may_be_strong)
def may_be_strong(k: Auto, y: int) -> bool:
    return k.sweeping == Level.ARCS


@implements(hooks.may_strengthen_globals)
def is_sweeping_globals(k: Auto) -> bool:
    return k.sweeping == Level.GLOBALS


@implements(hooks.on_fruitful)
def count_deletion(k: Auto, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    k.further_work += _DELETION


@implements(hooks.on_strong_work)
def count_strong_work(k: Auto, revisions: int) -> None:
    k.further_work += revisions
