"""Recognises the expressions that depend on x - y alone, such as distances and precedences."""

from math import prod

from solver._model.expressions import Expression

_COMPARING = ("dist", "lt", "le", "ge", "gt", "eq", "ne")


def depends_on_difference(expression: Expression) -> bool:
    return _slope(expression) == 0


def _slope(node: Expression) -> int | None:
    """What the value gains when x and y both gain 1, or None if that may vary."""
    if not isinstance(node, tuple):
        return int(isinstance(node, str))
    name, *operands = node
    slopes = [slope for slope in map(_slope, operands) if slope is not None]
    if len(slopes) < len(operands):
        return None
    if not any(slopes):
        return 0
    factors = [operand for operand in operands if isinstance(operand, int)]
    match name:
        case "add":
            return sum(slopes)
        case "sub":
            return slopes[0] - slopes[1]
        case "neg":
            return -slopes[0]
        case "mul" if len(factors) == len(operands) - 1:
            return prod(factors) * sum(slopes)
        case "min" | "max" if len(set(slopes)) == 1:
            return slopes[0]
    return 0 if name in _COMPARING and len(set(slopes)) == 1 else None
