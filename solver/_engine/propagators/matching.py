"""Régin's (1994) filter: a value stays if some maximum matching of variables to values gives it to that variable.

The caller loads a row for each variable, as `value_numbers.py` says. In the graph whose components are sought, a value
leads to all values of the row that it is matched to. The first places of the constraint's memory keep the matching.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import bit, first, members
from solver._engine.core.domains import size_of
from solver._engine.propagators import components
from solver._engine.propagators.components import NO_NODE, Components, has_edge, keep_edges_within_components
from solver._engine.propagators.global_constraints import recall, remember, variable
from solver._engine.propagators.value_numbers import keep_row, load_row, value_count

_MOST_WORDS = 2**22  # in all rows. A larger constraint has no strong pass


class Matching(Components):
    place_of_row: Array[np.int32]  # [row] in the scope
    is_exempt: Array[np.uint8]  # [row] it needs no value of its own
    matched: Array[np.int32]  # [row] its value, or NO_NODE
    came_from: Array[np.int32]  # [value] the row that reached it
    explored: Array[np.int64]  # [w] the values that were reached since the matching last grew
    rows_by_size: Array[np.int32]


def fits(values: int, rows: int) -> bool:
    return rows * -(-values // 64) <= _MOST_WORDS


def scratch_for(values: int, rows: int) -> dict[str, int]:
    by_row = dict.fromkeys(("place_of_row", "is_exempt", "matched", "rows_by_size"), rows + 1)
    if not fits(values, rows):
        return by_row
    return components.scratch_for(values, rows) | by_row | {"came_from": values, "explored": -(-values // 64)}


@not_inlined
def filter_distinct(k: Matching, g: int, rows: int) -> None:
    """The variables at `place_of_row` must differ, but for the exempt ones, which only keep clear of the others."""
    if not _may_have_hall_set(k, g, rows):
        return
    load_rows(k, g, rows)
    if match(k, g, rows, True):
        k.failed = 1
        return
    keep_matchable(k, g, rows)


@compiled
def _may_have_hall_set(k: Matching, g: int, rows: int) -> bool:
    """Only some s variables with at most s values each can prune the others, or fail."""
    for size in range(rows + 1):
        k.rows_by_size[size] = 0
    for row in range(rows):
        k.rows_by_size[min(size_of(k, variable(k, g, k.place_of_row[row])), rows)] += 1
    small = 0
    for size in range(1, rows):
        small += k.rows_by_size[size]
        if small >= size:
            return True
    return False


@compiled
def load_rows(k: Matching, g: int, rows: int) -> None:
    k.row_words = (value_count(k, g) + 63) >> 6
    for row in range(rows):
        load_row(k, g, k.place_of_row[row], row)


@not_inlined
def match(k: Matching, g: int, rows: int, needs_all: bool) -> int:
    """Returns how many rows are left without a value, or with `needs_all` 1 at the first. `open_nodes` are the free."""
    for w in range(k.row_words):
        k.open_nodes[w], k.explored[w] = -1, 0
    for row in range(rows):
        value, k.matched[row] = recall(k, g, k.place_of_row[row]), NO_NODE
        if not k.is_exempt[row] and has_edge(k, row, value) and k.open_nodes[value >> 6] & bit(value):
            k.open_nodes[value >> 6] &= ~bit(value)
            k.matched[row], k.row_of[value] = value, row
    missing = 0
    for row in range(rows):
        if k.matched[row] == NO_NODE and not k.is_exempt[row] and not augment(k, g, row):
            missing += 1
            if needs_all:
                break
    return missing


@not_inlined
def augment(k: Matching, g: int, start: int) -> bool:
    """Breadth first to a free value. If there is none, `explored` keeps all values that could be given to the row."""
    k.path[0], head, tail = start, 0, 1
    while head < tail:
        row = k.path[head]
        head += 1
        for w in range(k.row_words):
            free = k.edges[row * k.row_words + w] & k.open_nodes[w]
            if free:
                _shift_along(k, g, row, 64 * w + first(free))
                return True
        for w in range(k.row_words):
            for value in members(k.edges[row * k.row_words + w] & ~k.explored[w]):
                k.came_from[64 * w + value], k.path[tail] = row, k.row_of[64 * w + value]
                tail += 1
            k.explored[w] |= k.edges[row * k.row_words + w]
    return False


@compiled
def _shift_along(k: Matching, g: int, row: int, value: int) -> None:
    k.open_nodes[value >> 6] &= ~bit(value)
    while value != NO_NODE:
        given_up = k.matched[row]
        k.matched[row], k.row_of[value] = value, row
        remember(k, g, k.place_of_row[row], value)
        value = given_up
        row = row if value == NO_NODE else k.came_from[value]
    for w in range(k.row_words):
        k.explored[w] = 0


@not_inlined
def keep_matchable(k: Matching, g: int, rows: int) -> None:
    """After a matching of all rows but the exempt ones."""
    for w in range(k.row_words):
        k.unvisited[w] = ~k.open_nodes[w]
    keep_edges_within_components(k)
    for row in range(rows):
        if k.is_exempt[row] or k.open_nodes[k.matched[row] >> 6] & bit(k.matched[row]):
            for w in range(k.row_words):
                k.edges[row * k.row_words + w] &= k.open_nodes[w]
        keep_row(k, g, k.place_of_row[row], row)
