"""All reasoning at a node, the cheapest first: arcs, nogoods, cliques, then singleton tests."""

from solver._engine.kernel import queue
from solver._engine.kernel.domains import size_of
from solver._engine.kernel.extended.cliques import count_touched_cliques, touch_cliques
from solver._engine.kernel.extended.nogoods import on_fixed
from solver._engine.kernel.extended.singletons import clear_suspects, test_next_suspect
from solver._engine.kernel.extended.weights import blame_arc
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.block import in_mode
from solver._engine.kernel.propagate import propagate
from solver._engine.layout import Kernel, Mode, Shape


@compiled
def fixpoint(k: Kernel, seen: int) -> bool:
    """The trail from `seen` on holds what is new. Returns False after a failure, which it blames, and when stopped."""
    while _propagate_at_level(k):
        consistent = True
        if k.nogoods or k.has_cliques:
            for entry in range(seen, k.trail_top):
                x = k.trail_variable[entry]
                if k.shape == Shape.DIFFERENT and k.has_cliques:
                    touch_cliques(k, x)
                if consistent and k.nogoods and size_of(k, x) == 1:
                    consistent = on_fixed(k, x)
                seen += 1
            if k.shape == Shape.DIFFERENT:
                consistent = count_touched_cliques(k, consistent)
        if not consistent:
            k.wipeouts += 1
            break
        while k.head == k.tail and k.suspect_count:
            test_next_suspect(k)
        if k.head == k.tail:
            return True
    queue.clear(k)
    clear_suspects(k)
    return False


@compiled
def _propagate_at_level(k: Kernel) -> bool:
    if k.level == Mode.WEAK:
        consistent = propagate(in_mode(k, Mode.WEAK.value))
    elif k.level == Mode.STRONG:
        consistent = propagate(in_mode(k, Mode.STRONG.value))
    else:
        consistent = propagate(in_mode(k, Mode.ADAPTIVE.value))
    if not consistent and not k.stop:
        blame_arc(k)
    return consistent
