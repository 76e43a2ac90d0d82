"""The value of an objective in a solution."""

import math
from collections.abc import Callable, Sequence

from solver._check.terms import Assignment, value_of
from solver._errors import WrongSolutionError
from solver._model.model import Objective

Cost = int | tuple[int, ...]  # a tuple is compared lexicographically

_KINDS: dict[str, Callable[[Sequence[int]], Cost]] = {
    "expression": sum,
    "sum": sum,
    "product": math.prod,
    "minimum": min,
    "maximum": max,
    "nValues": lambda values: len(set(values)),
    "lex": tuple,
}


def cost_of(objective: Objective, at: Assignment) -> Cost:
    """Raises `WrongSolutionError` if it has none."""
    try:
        pairs = zip(objective.coefficients, objective.terms, strict=True)
        return _KINDS[objective.kind]([value_of(coefficient, at) * value_of(term, at) for coefficient, term in pairs])
    except ZeroDivisionError:
        raise WrongSolutionError("its objective divides by zero") from None
