"""What the extended search adds to a revision."""

from solver._engine.kernel.extended.weights import add_weight
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import count
from solver._engine.layout import Kernel, Shape, Weighting

# In revisions: what a strong pass costs besides its triangles.
_STRONG_PASS = 6


@compiled
def accuse(k: Kernel, arc: int, x: int) -> None:
    """List x for a singleton test."""
    if not k.accused_by[x]:
        k.suspects[k.suspect_count] = x
        k.suspect_count += 1
    k.accused_by[x] = arc + 1


@compiled
def count_strong_work(k: Kernel, arc: int) -> None:
    k.strong_work += _STRONG_PASS
    if k.shape != Shape.DIFFERENT:
        for entry in range(k.shared_at[arc], k.shared_at[arc + 1]):
            k.strong_work += count(k.shared[entry])


@compiled
def note_fruitful(k: Kernel, arc: int, y: int, by_strong_pass: bool) -> None:
    k.strong_gain += by_strong_pass
    k.weak_gain += not by_strong_pass
    if k.weighting == Weighting.DELETIONS:
        add_weight(k, arc, y, 1, 1)
