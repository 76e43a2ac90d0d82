"""What a `Deletion` has besides a constraint's attributes."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import bit
from solver._engine.core.domains import NO_VALUE, value_after
from solver._engine.core.graph import is_global
from solver._engine.inputs.shapes import Shape
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.own_state import VALUE_BITS
from solver._engine.plugged.readings.positions import END


@compiled
def by_strong_pass(k: Observed, arc: int) -> bool:
    return k.by_strong_pass != 0


@compiled
def values(k: Observed, arc: int, a: int) -> int:
    while not is_global(k, arc):
        a = value_after(k, k.target[arc], a)
        if a == NO_VALUE or not (k.kept[a >> 6] if k.shape == Shape.WIDE else k.surviving) & bit(a):
            return a
    return END


@compiled
def values_at(k: Observed, arc: int, a: int) -> int:
    return k.target[arc] << VALUE_BITS | a
