"""A `Value`, which is x << VALUE_BITS | a."""

from solver._compiler.language import compiled
from solver._compiler.language.bits import bit, count
from solver._engine.binary.tables import row
from solver._engine.core.domains import width_of
from solver._engine.core.values import value_of
from solver._engine.inputs.shapes import Shape
from solver._engine.plugged.observed import Observed
from solver._engine.plugged.own_state import VALUE_BITS, VALUE_MASK


@compiled
def variable(k: Observed, value: int) -> int:
    return value >> VALUE_BITS


@compiled
def value(k: Observed, value: int) -> int:
    return value_of(k, value >> VALUE_BITS, value & VALUE_MASK)


@compiled
def conflicts(k: Observed, value: int) -> int:
    y, b, total = value >> VALUE_BITS, value & VALUE_MASK, 0
    for arc in range(k.arcs_at[y], k.arcs_at[y + 1]):
        x = k.target[arc]
        if k.assigned[x]:
            continue
        if k.shape == Shape.WIDE:
            for i in range(width_of(k, x)):
                total += count(k.domain[k.domain_at[x] + i] & ~k.rows_64[k.by_source[arc] + width_of(k, x) * b + i])
        else:
            total += count(k.domain[x] & (bit(b) if k.shape == Shape.DIFFERENT else ~row(k, k.by_source[arc], b)))
    return total
