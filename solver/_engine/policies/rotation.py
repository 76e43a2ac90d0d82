"""Goes through several strategies as the search restarts, since each family of problems has its own best one.

A strategy is an ordering from `merits.py`, a value order from `phases.py`, and a level for the global constraints. Each
gets one run at first, and from then on several in a row. All branch 2-way, and runs grow only slowly.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, implements, not_inlined
from solver._engine.binary import hooks as revision
from solver._engine.core import hooks, scores
from solver._engine.inputs.request import Request
from solver._engine.policies import merits, phases
from solver._engine.policies.restarts import Restarts, next_cutoff
from solver._engine.propagators.agenda import enlist
from solver._engine.propagators.second_queue import Propagators

_WEAK, _STRONG = 0, 1
STRATEGIES = (
    (merits.PICKS_PER_VALUE, phases.PHASE, _WEAK),
    (merits.PICKS, phases.PHASE, _WEAK),
    (merits.PICKS_PER_VALUE, phases.RANDOM, _WEAK),
    (merits.BLAME, phases.PHASE, _WEAK),
    (merits.OWN_PICKS_PER_VALUE, phases.PHASE, _WEAK),
    (merits.WEIGHT, phases.PHASE, _STRONG),
    (merits.FEWEST_VALUES, phases.RANDOM, _WEAK),
    (merits.PICKS, phases.HIGHEST, _WEAK),
    (merits.PICKS_PER_VALUE, phases.PHASE, _WEAK),
    (merits.DECLARED, phases.LOWEST, _WEAK),
    (merits.BLAME, phases.PHASE, _WEAK),
    (merits.FAILURE_RATE, phases.PHASE, _STRONG),
)
_COUNT = len(STRATEGIES)
_RUNS = 6  # of a strategy in a row
_FIRST_CUTOFF, _GROWTH = 40, 1.007


class Rotation(Restarts, Propagators, merits.Merits, phases.Phases):
    strategies: Array[np.int64]  # [3 * strategy + part]
    is_strong_run: int
    strong_work: int
    least_cutoff: float
    greatest_depth: int  # in this run


def set_up(k: Block, request: Request) -> None:
    merits.set_up(k, request)
    phases.set_up(k, request)
    k.put(strategies=np.ravel(STRATEGIES), cutoff=_FIRST_CUTOFF, least_cutoff=_FIRST_CUTOFF)
    k.put(**dict(zip(("merit_in_use", "value_order", "is_strong_run"), STRATEGIES[0], strict=True)))


@implements(hooks.on_restart)
@not_inlined
def turn(k: Rotation) -> None:
    """A strong strategy runs as a weak one while strong passes have done more than half of all work."""
    runs = 1 if k.restart_count < _COUNT * _RUNS else _RUNS
    at = 3 * (k.restart_count // runs % _COUNT)
    k.merit_in_use, k.value_order = k.strategies[at], k.strategies[at + 1]
    k.is_strong_run = k.strategies[at + 2] == _STRONG and k.strong_work < k.weak_work + k.revisions
    k.shared_depth = k.greatest_depth = 0
    if k.restart_count % runs == 0:
        k.longest_trail = 0
        for x in range(k.n):
            scores.rescore(k, x)
    for g in range(k.global_count if k.is_strong_run else 0):
        enlist(k, g)


@implements(next_cutoff)
def slow_cutoff(k: Rotation) -> float:
    """A deep search gets longer runs, or it would spend them on getting back down."""
    k.least_cutoff *= _GROWTH
    return max(k.least_cutoff, k.greatest_depth / 4)


@implements(hooks.refutes_failed_values)
def always(k: Rotation) -> bool:
    return True


@implements(scores.merit)
def merit(k: Rotation, x: int) -> float:
    return merits.merit_of(k, x)


@implements(hooks.next_value)
def first_value(k: Rotation, x: int, previous: int) -> int:
    return phases.first_value(k, x, x >= k.own_count)


@implements(revision.insists_on_strong)
def insists(k: Rotation) -> bool:
    return k.is_strong_run != 0


@implements(revision.on_strong_work)
def count_strong_work(k: Rotation, work: int) -> None:
    k.strong_work += work


@implements(revision.on_fruitful)
def note_revision(k: Rotation, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    merits.note_pick(k, y)
    if not after:
        merits.note_wipeout(k, arc, y)


@implements(hooks.on_outcome)
def note_node(k: Rotation, consistent: bool) -> None:
    merits.note_outcome(k, consistent)
    k.greatest_depth = max(k.greatest_depth, k.depth)
    if consistent:
        phases.note_consistent(k)


@implements(hooks.on_backtrack)
def leave_branch(k: Rotation, x: int) -> None:
    k.shared_depth = max(0, min(k.shared_depth, k.depth))
