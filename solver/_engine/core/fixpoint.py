"""All reasoning at a node, the cheapest first. `propagate` is the paper's Figure 4."""

from solver._compiler.language import compiled
from solver._engine.core import hooks, queue
from solver._engine.core.counters import Counters
from solver._engine.core.pruning import Pruning


class Fixpoint(Pruning, Counters):
    seen: int  # `propagate_changes` has been told of the trail up to here


@compiled
def propagate(k: Fixpoint) -> bool:
    """The queue is the paper's L. The rest of the loop's body, for one arc, is `revise` in `binary/revise.py`."""
    while not queue.is_empty(k):  # while L ≠ ∅
        y = queue.take(k)  # remove c from L, for each c of one variable
        if (k.mixed and not _tell(k, y)) or not hooks.revise_arcs_of(k, y):
            return False  # FAILURE
        k.source_unchanged = 0
    k.head = k.tail = 0
    return True  # SUCCESS


@compiled
def _tell(k: Fixpoint, y: int) -> bool:
    if k.size[y] != k.told_size[y]:
        hooks.on_changed(k, y)
    is_consistent, k.failed = not k.failed, 0
    return is_consistent


@compiled
def fixpoint(k: Fixpoint) -> bool:
    """Returns False after a failure, and when told to stop."""
    while propagate(k):
        start, k.seen = k.seen, k.trail_top
        hooks.propagate_changes(k, start, k.trail_top)
        if k.general and k.failed:
            k.failed = 0
            break
        hooks.propagate_when_idle(k)
        if queue.is_empty(k):
            assert k.seen == k.trail_top  # whatever narrows a domain wakes its variable
            return True
    queue.clear(k)
    hooks.on_failure(k)
    return False
