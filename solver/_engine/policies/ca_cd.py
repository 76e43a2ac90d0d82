"""The ca.cd weights of ACE: a wipe-out adds 1 / (unassigned variables × domain size) for each of its variables.

Fractions are kept as integers, in units of 1 / _ONE, so that sums stay exact and runs repeat. A weight starts at one
such unit, which breaks the first ties by degree.
"""

from solver._compiler.language import implements
from solver._engine.binary.hooks import on_fruitful
from solver._engine.core.domains import size_of
from solver._engine.core.graph import is_global
from solver._engine.core.scores import Scores, add_weight, unassigned_in

_ONE = 2**16


@implements(on_fruitful)
def blame(k: Scores, arc: int, y: int, slot: int, before: int, weak: int, after: int) -> None:
    """x's empty domain counts a half."""
    if not after and is_global(k, arc):
        add_weight(k, arc, y, 2 * _ONE // max(1, unassigned_in(k, arc)), 0)
    elif not after:
        unassigned = 2 - k.assigned[y]
        add_weight(k, arc, y, 2 * _ONE // unassigned, 0 if k.assigned[y] else _ONE // (unassigned * size_of(k, y)))
