"""element: a table for constant entries, binary constraints for a constant condition, or else the propagator."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.terms import HUGE, grid
from solver._model.constraints import Element, Extension
from solver._model.expressions import Expression
from solver._model.mentions import names_in
from solver._model.rules import Values, ascending
from solver._network.flat_globals import FlatElement

_SHORT = 64  # the most entries that get a binary constraint each


def flatten(flat: Flattener, constraint: Element) -> None:
    terms, condition = constraint.terms, constraint.condition
    if not terms:
        flat.require(0)
        return
    constants = tuple(term for term in terms if isinstance(term, int))
    is_constant = len(constants) == len(terms)
    if not (is_constant and condition.operator == "eq") and _post_if_binary(flat, constraint):
        return
    if not is_constant and not isinstance(condition.operand, str | tuple) and len(terms) <= _SHORT:
        _post_implications(flat, constraint)
        return
    if condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
        value = condition.operand
    else:
        value = flat.fresh(ascending(np.concatenate([flat.values(term) for term in terms])))
        flat.satisfy(value, condition)
    if is_constant:
        flat.post(Extension([*constraint.indices, value], _numbered(flat, constraint, constants), supports=True))
        return
    index, start = _index(flat, constraint)
    entries = [start + place if term == index else term for place, term in enumerate(terms)]
    flat.add(FlatElement(flat.distinct_scope([index, value, *entries]), start))


def _index(flat: Flattener, constraint: Element) -> tuple[str, int]:
    """One variable that chooses the entry and is kept in range, and its value at the first entry."""
    if len(constraint.indices) > 1:
        return _flat_index(flat, constraint), 0
    index, start = flat.variable(constraint.indices[0]), constraint.starts[0]
    stop = start + len(constraint.terms)
    if flat.values(index)[0] < start or flat.values(index)[-1] >= stop:
        flat.require(("and", ("ge", index, start), ("lt", index, stop)))
    return index, start


def _post_implications(flat: Flattener, constraint: Element) -> None:
    """Under a constant condition, a binary constraint for each entry prunes as much, and each has its own weight."""
    index, start = _index(flat, constraint)
    for place, term in enumerate(constraint.terms, start):
        flat.require(("or", ("ne", index, place), constraint.condition.on(term)))


def _positions(constraint: Element) -> list[Values]:
    """For each index, its value at each entry."""
    axes = zip(constraint.starts, constraint.lengths, strict=True)
    return grid([np.arange(start, start + length, dtype=np.int64) for start, length in axes])


def _numbered(flat: Flattener, constraint: Element, entries: tuple[int, ...] | range) -> Values:
    """A row for each entry: its indices, and itself."""
    key = "entries", *constraint.starts, *constraint.lengths, entries
    if key not in flat.cache:
        flat.cache[key] = np.column_stack([*_positions(constraint), np.array(entries, np.int64)])
    tuples: Values = flat.cache[key]
    return tuples


def _flat_index(flat: Flattener, constraint: Element) -> str:
    places = range(len(constraint.terms))
    key = "flat", *constraint.indices, *constraint.starts, *constraint.lengths
    if key not in flat.cache:
        flat.cache[key] = index = flat.fresh(places)
        flat.post(Extension([*constraint.indices, index], _numbered(flat, constraint, places), supports=True))
    return str(flat.cache[key])


def _post_if_binary(flat: Flattener, constraint: Element) -> bool:
    names = set(names_in(constraint))
    if len(names) > 2:
        return _post_if_fixed(flat, constraint)
    if flat.combinations(names) * len(constraint.terms) > HUGE:
        return False
    cases: list[Expression] = []
    for term, position in zip(constraint.terms, np.column_stack(_positions(constraint)).tolist(), strict=True):
        chosen = [("eq", index, at) for index, at in zip(constraint.indices, position, strict=True)]
        cases.append(("and", *chosen, constraint.condition.on(term)))
    flat.require(("or", *cases))
    return True


def _post_if_fixed(flat: Flattener, constraint: Element) -> bool:
    """With integers for indices, only one entry matters."""
    place = 0
    for index, start, length in zip(constraint.indices, constraint.starts, constraint.lengths, strict=True):
        if not isinstance(index, int) or not start <= index < start + length:
            return False
        place = place * length + index - start
    if any(map(flat.is_partial, constraint.terms)):
        return False
    flat.satisfy(constraint.terms[place], constraint.condition)
    return True
