"""element: a table for constant entries, binary constraints for a constant condition, or else the propagator."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.terms import grid
from solver._model.constraints import Element, Extension
from solver._model.expressions import Expression
from solver._model.mentions import names_in
from solver._model.rules import Values
from solver._network.flat_globals import FlatElement

_MOST_CELLS = 2**26  # in a table for constant entries
_SHORT = 64  # the most entries that get a binary constraint each
_FEW_CELLS = 2**18  # values times entries, up to which one on two variables is written as a disjunction


def flatten(flat: Flattener, constraint: Element) -> None:
    terms, condition = constraint.terms, constraint.condition
    if not terms:
        flat.require(0)
        return
    is_constant = all(isinstance(term, int) for term in set(terms))
    if not (is_constant and condition.operator == "eq") and _post_if_binary(flat, constraint):
        return
    if not is_constant and not isinstance(condition.operand, str | tuple) and len(terms) <= _SHORT:
        _post_implications(flat, constraint)
        return
    entries = flat.union(dict.fromkeys(terms))
    hull = range(entries.lows[0], entries.highs[-1] + 1)
    value = flat.meeting(condition, entries.enumerated() if entries.size <= len(terms) else hull)
    if is_constant and entries.size * len(terms) <= _MOST_CELLS:
        flat.post(Extension([*constraint.indices, value], _numbered(flat, constraint, tuple(terms)), supports=True))
        return
    index, start = _index(flat, constraint)
    chosen = [start + place if term == index else term for place, term in enumerate(terms)]
    flat.add(FlatElement(flat.scope([index, value, *chosen]), start))


def _index(flat: Flattener, constraint: Element) -> tuple[str, int]:
    """One variable that chooses the entry and is kept in range, and its value at the first entry."""
    if len(constraint.indices) > 1:
        return _flat_index(flat, constraint), 0
    index, start = flat.variable(constraint.indices[0]), constraint.starts[0]
    flat.restrict(index, range(start, start + len(constraint.terms)))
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


def _numbered(flat: Flattener, constraint: Element, entries: tuple[Expression, ...] | range) -> Values:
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
    if flat.combinations(names) * len(constraint.terms) > _FEW_CELLS:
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
