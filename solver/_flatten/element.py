"""element: a table for constant entries, binary constraints for a constant condition, or else the propagator."""

import numpy as np

from solver._flatten.flattener import Model
from solver._flatten.terms import HUGE, as_expression, grid
from solver._model.constraints import Element, Extension
from solver._model.expressions import Expression
from solver._model.mentions import names_in
from solver._model.rules import Values, ascending
from solver._network.flat_globals import Lookup

_SHORT = 64  # the most entries that get a binary constraint each


def lower(model: Model, constraint: Element) -> None:
    terms, condition = constraint.terms, constraint.condition
    if not terms:
        model.require(0)
        return
    constants = tuple(term for term in terms if isinstance(term, int))
    is_constant = len(constants) == len(terms)
    if not (is_constant and condition.operator == "eq") and _post_if_binary(model, constraint):
        return
    if not is_constant and not isinstance(condition.operand, str | tuple) and len(terms) <= _SHORT:
        _post_implications(model, constraint)
        return
    if condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
        value = condition.operand
    else:
        value = model.fresh(ascending(np.concatenate([model.values(term) for term in terms])))
        model.satisfy(value, condition)
    if is_constant:
        model.post(Extension([*constraint.indices, value], _numbered(model, constraint, constants), supports=True))
        return
    index, start = _index(model, constraint)
    entries = [start + place if term == index else term for place, term in enumerate(terms)]
    model.add(Lookup(model.apart([index, value, *entries]), start))


def _index(model: Model, constraint: Element) -> tuple[str, int]:
    """One variable that chooses the entry and is kept in range, and its value at the first entry."""
    if len(constraint.indices) > 1:
        return _flat_index(model, constraint), 0
    index, start = model.variable(constraint.indices[0]), constraint.starts[0]
    stop = start + len(constraint.terms)
    if model.values(index)[0] < start or model.values(index)[-1] >= stop:
        model.require(("and", ("ge", index, start), ("lt", index, stop)))
    return index, start


def _post_implications(model: Model, constraint: Element) -> None:
    """Under a constant condition, a binary constraint for each entry prunes as much, and each has its own weight."""
    index, start = _index(model, constraint)
    for place, term in enumerate(constraint.terms, start):
        model.require(("or", ("ne", index, place), as_expression(term, constraint.condition)))


def _positions(constraint: Element) -> list[Values]:
    """For each index, its value at each entry."""
    axes = zip(constraint.starts, constraint.lengths, strict=True)
    return grid([np.arange(start, start + length, dtype=np.int64) for start, length in axes])


def _numbered(model: Model, constraint: Element, entries: tuple[int, ...] | range) -> Values:
    """A row for each entry: its indices, and itself."""
    key = "entries", *constraint.starts, *constraint.lengths, entries
    if key not in model.cache:
        model.cache[key] = np.column_stack([*_positions(constraint), np.array(entries, np.int64)])
    tuples: Values = model.cache[key]
    return tuples


def _flat_index(model: Model, constraint: Element) -> str:
    places = range(len(constraint.terms))
    key = "flat", *constraint.indices, *constraint.starts, *constraint.lengths
    if key not in model.cache:
        model.cache[key] = index = model.fresh(places)
        model.post(Extension([*constraint.indices, index], _numbered(model, constraint, places), supports=True))
    return str(model.cache[key])


def _post_if_binary(model: Model, constraint: Element) -> bool:
    names = set(names_in(constraint))
    if len(names) > 2:
        return _post_if_fixed(model, constraint)
    if model.combinations(names) * len(constraint.terms) > HUGE:
        return False
    cases: list[Expression] = []
    for term, position in zip(constraint.terms, np.column_stack(_positions(constraint)).tolist(), strict=True):
        chosen = [("eq", index, at) for index, at in zip(constraint.indices, position, strict=True)]
        cases.append(("and", *chosen, as_expression(term, constraint.condition)))
    model.require(("or", *cases))
    return True


def _post_if_fixed(model: Model, constraint: Element) -> bool:
    """With integers for indices, only one entry matters."""
    place = 0
    for index, start, length in zip(constraint.indices, constraint.starts, constraint.lengths, strict=True):
        if not isinstance(index, int) or not start <= index < start + length:
            return False
        place = place * length + index - start
    if any(map(model.is_partial, constraint.terms)):
        return False
    model.satisfy(constraint.terms[place], constraint.condition)
    return True
