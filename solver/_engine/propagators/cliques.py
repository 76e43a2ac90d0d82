"""allDifferent on a clique that other constraints imply. Those remove the values of fixed variables, so this counts.

A clique with fewer values than variables has no solution. With exactly as many, every value is needed, so one that
only a single variable still has goes to that variable. The strong pass is that of any allDifferent.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import all_if, count, has_several, shift_right
from solver._engine.core.bounds import keep, require
from solver._engine.core.domains import size_of, word_of
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.propagators import matching
from solver._engine.propagators.global_constraints import SETTLED, arity, cell, variable
from solver._engine.propagators.value_numbers import first_number, keep_row, load_row, numbered, value_count
from solver._network.flat_globals import Clique


class Cliques(matching.Matching):
    held_once: Array[np.int64]  # [w] the values that some variable has
    held_twice: Array[np.int64]  # and those that need no variable chosen for them: several have them, or a fixed one


def lay_out(c: Clique, given: Given) -> Layout:
    """Its cell tells whether a shift turns each domain into a word of numbers."""
    (numbers, values), n = numbered(c.scope, given, needs_holes=True), len(c.scope)
    fits_a_word = len(values) <= 64 and bool(numbers[3 : 1 + 3 * n : 3].all())
    scratch = matching.scratch_for(len(values), n) | dict.fromkeys(("held_once", "held_twice"), -(-len(values) // 64))
    return Layout(ON_VALUE, LINEAR, numbers, [fits_a_word], [0] * n, scratch, holes=c.scope, needs_holes=True)


@not_inlined
def count_values(k: Cliques, g: int) -> int:
    removed = -1
    while removed != k.removed and not k.failed:
        removed = k.removed
        if cell(k, g, 0):
            _count_in_a_word(k, g)
        else:
            _count_in_rows(k, g)
    return SETTLED


@compiled
def _count_in_a_word(k: Cliques, g: int) -> None:
    once = twice = settled = 0
    for i in range(arity(k, g)):
        values = k.domain[word_of(k, variable(k, g, i), 0)] << first_number(k, g, i)
        twice |= once & values
        once |= values
        settled |= values & all_if(not has_several(values))
    hidden_singles = once & ~twice & ~settled
    require(k, count(once) >= arity(k, g))
    for i in range(arity(k, g) if hidden_singles and count(once) == arity(k, g) else 0):
        needed = k.domain[word_of(k, variable(k, g, i), 0)] & shift_right(hidden_singles, first_number(k, g, i))
        if has_several(needed):
            k.failed = 1
            return
        if needed:
            keep(k, variable(k, g, i), 0, needed)


@compiled
def _count_in_rows(k: Cliques, g: int) -> None:
    words = k.row_words = (value_count(k, g) + 63) >> 6
    for w in range(words):
        k.held_once[w] = k.held_twice[w] = 0
    for i in range(arity(k, g)):
        load_row(k, g, i, i)
        for w in range(words):
            k.held_twice[w] |= k.edges[i * words + w] & (k.held_once[w] | all_if(size_of(k, variable(k, g, i)) == 1))
            k.held_once[w] |= k.edges[i * words + w]
    values = hidden_singles = 0
    for w in range(words):
        values, hidden_singles = values + count(k.held_once[w]), hidden_singles | k.held_once[w] & ~k.held_twice[w]
    require(k, values >= arity(k, g))
    for i in range(arity(k, g) if hidden_singles and values == arity(k, g) else 0):
        needed = 0
        for w in range(words):
            k.edges[i * words + w] &= ~k.held_twice[w]
            needed += count(k.edges[i * words + w])
        if needed > 1:
            k.failed = 1
            return
        if needed:
            keep_row(k, g, i, i)


@not_inlined
def match(k: Cliques, g: int) -> int:
    rows = 0
    for i in range(arity(k, g)):
        k.place_of_row[rows], k.is_exempt[rows] = i, 0
        rows += size_of(k, variable(k, g, i)) > 1
    matching.filter_distinct(k, g, rows)
    return SETTLED
