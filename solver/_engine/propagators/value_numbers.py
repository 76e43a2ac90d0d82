"""Numbers the values of a scope from 0, so that its domains can be compared as bitsets.

A constraint's numbers start with how many values there are. Then come three for each place: where the numbers of its
positions start, or UNNUMBERED for a variable without bits; its first number; and whether the others follow on from it.
"""

from collections.abc import Sequence

import numpy as np

from solver._compiler.language import compiled
from solver._compiler.language.bits import bit, members, shift_right
from solver._engine.core.bounds import keep
from solver._engine.core.domains import word_of, words_of
from solver._engine.inputs.constraint_layout import MOST_BITS, Given
from solver._engine.inputs.domain_layout import Ints
from solver._engine.inputs.shapes import Shape, universe_of
from solver._engine.propagators.components import Components, add_edge, clear_row, has_edge
from solver._engine.propagators.global_constraints import number, variable
from solver._model.rules import Values, ascending
from solver._network.network import as_array

UNNUMBERED = -1


def numbered(scope: Sequence[int], given: Given, *, needs_holes: bool = False) -> tuple[Ints, Values]:
    """The numbers, and the values that they stand for. `needs_holes` is as in the constraint's layout."""

    def make() -> tuple[Ints, Values]:
        if given.shape == Shape.DIFFERENT:
            union = universe_of(given.network)
            return np.array([len(union), *[1 + 3 * len(scope), 0, 1] * len(scope), *range(len(union))]), union
        has_bits = (x for x in scope if given.size[x] <= MOST_BITS or needs_holes)
        domains = {d: as_array(given.network._domains[d]) for d in {given.domain_of[x] for x in has_bits}}
        union = ascending(np.concatenate([np.zeros(0, np.int64), *domains.values()]))
        lists, heads, end = [], {}, 1 + 3 * len(scope)
        for d, values in domains.items():
            lists.append(numbers := union.searchsorted(values))
            heads[d], end = (end, numbers[0], numbers[-1] - numbers[0] < len(numbers)), end + len(numbers)
        head = [part for x in scope for part in heads.get(given.domain_of[x], (UNNUMBERED, 0, 0))]
        return np.concatenate([np.array([len(union), *head], np.int64), *lists]), union

    return given.once(("numbered", needs_holes), scope, make)


@compiled
def value_count(k: Components, g: int) -> int:
    return number(k, g, 0)


@compiled
def is_numbered(k: Components, g: int, i: int) -> bool:
    return number(k, g, 1 + 3 * i) != UNNUMBERED


@compiled
def number_of(k: Components, g: int, i: int, a: int) -> int:
    return number(k, g, number(k, g, 1 + 3 * i) + a)


@compiled
def first_number(k: Components, g: int, i: int) -> int:
    return number(k, g, 2 + 3 * i)


@compiled
def is_consecutive(k: Components, g: int, i: int) -> bool:
    return number(k, g, 3 + 3 * i) != 0


@compiled
def load_row(k: Components, g: int, i: int, row: int) -> None:
    """The row gets an edge to the number of each value."""
    x, at, shift = variable(k, g, i), row * k.row_words + (first_number(k, g, i) >> 6), first_number(k, g, i) & 63
    clear_row(k, row)
    for w in range(words_of(k, x)):
        word = k.domain[word_of(k, x, 64 * w)]
        if is_consecutive(k, g, i):
            k.edges[at + w] |= word << shift
            if shift and shift_right(word, 64 - shift):
                k.edges[at + w + 1] |= shift_right(word, 64 - shift)
        else:
            for a in members(word):
                add_edge(k, row, number_of(k, g, i, 64 * w + a))


@compiled
def keep_row(k: Components, g: int, i: int, row: int) -> None:
    """The variable keeps the values that the row has an edge to."""
    x, start, shift = variable(k, g, i), first_number(k, g, i) >> 6, first_number(k, g, i) & 63
    for w in range(words_of(k, x)):
        wanted = 0
        if is_consecutive(k, g, i):
            wanted = shift_right(k.edges[row * k.row_words + start + w], shift)
            if shift and start + w + 1 < k.row_words:
                wanted |= k.edges[row * k.row_words + start + w + 1] << (64 - shift)
        else:
            for a in members(k.domain[word_of(k, x, 64 * w)]):
                wanted |= bit(a) if has_edge(k, row, number_of(k, g, i, 64 * w + a)) else 0
        keep(k, x, w, wanted)
