"""Counting, for cardinality and binPacking: each *bin* is a value, and its load is the size of the items that take it.

The scope is the items and then the loads, and the details are the items' sizes and the bins. For each bin, cells hold
the size that surely goes there and the size that may. Each item's domain as last seen follows, so that a change costs
only the values that went.
"""

from collections import Counter

import numpy as np

from solver._compiler.language import compiled, not_inlined
from solver._compiler.language.bits import members
from solver._engine.core.bounds import assign, at_least, at_most, exclude, has, is_fixed
from solver._engine.core.values import position_of
from solver._engine.inputs.constraint_layout import LINEAR, ON_BOUND, ON_VALUE, Given, Layout
from solver._engine.inputs.domain_layout import full_words, starts
from solver._engine.propagators.global_constraints import (
    AWAKE,
    Globals,
    add_to_cell,
    arity,
    cell,
    goes_on,
    number,
    set_cell,
    variable,
)
from solver._network.flat_globals import Flat
from solver._network.network import as_array

NO_BIN = -1
_ITEMS, _LEAST_TOTAL, _MOST_TOTAL, _LARGEST, _HEAD = range(5)  # its numbers
_SIZE, _BINS_AT, _SEEN_AT, _PARTS = range(4)  # then these for each item; the bins; and the bin of each position


def lay_out_loads(c: Flat, given: Given) -> Layout:
    sizes, bins = c.details[0], np.array(c.details[1], np.int64)
    items, size_by_domain = c.scope[: len(sizes)], Counter[int]()
    for x, size in zip(items, sizes, strict=True):
        size_by_domain[given.domain_of[x]] += size
    sure, possible = np.zeros((2, len(bins)), np.int64)
    lists, list_at, end, least, most = [], {}, _HEAD + _PARTS * len(items) + len(bins), 0, 0
    for d, size in size_by_domain.items():
        values = as_array(given.network._domains[d])
        places = bins[:-1].searchsorted(values)
        is_bin = bins[places] == values
        lists.append(np.where(is_bin, places, NO_BIN))
        list_at[d], end = end, end + len(values)
        possible[places[is_bin]] += size
        sure[places[is_bin]] += size * (len(values) == 1)
        least, most = least + size * bool(is_bin.all()), most + size * bool(is_bin.any())
    counts = np.array([given.size[x] for x in items], np.int64)
    seen_at = 2 * len(bins) + starts((counts + 63) // 64)[:-1]
    parts = np.column_stack([sizes, [list_at[given.domain_of[x]] for x in items], seen_at]).ravel()
    numbers = np.concatenate([[len(items), least, most, max(sizes)], parts, bins, *lists])
    events = [*[ON_VALUE] * len(items), *[ON_BOUND] * len(bins)]
    cells = np.concatenate([sure, possible, full_words(counts)])
    return Layout(events, LINEAR, numbers, cells, holes=items, needs_holes=True)


@compiled
def item_count(k: Globals, g: int) -> int:
    return number(k, g, _ITEMS)


@compiled
def bin_at(k: Globals, g: int, i: int, a: int) -> int:
    return number(k, g, number(k, g, _HEAD + _PARTS * i + _BINS_AT) + a)


@not_inlined
def update_loads(k: Globals, g: int, i: int) -> bool:
    if i >= item_count(k, g):
        return True
    x, bins, size = variable(k, g, i), arity(k, g) - item_count(k, g), number(k, g, _HEAD + _PARTS * i + _SIZE)
    seen_at, matters = number(k, g, _HEAD + _PARTS * i + _SEEN_AT), False
    for w in range(k.width[x]):
        for a in members(cell(k, g, seen_at + w) & ~k.domain[k.domain_at[x] + w]):
            j = bin_at(k, g, i, 64 * w + a)
            if j != NO_BIN:
                add_to_cell(k, g, bins + j, -size)
                load = variable(k, g, item_count(k, g) + j)
                matters |= cell(k, g, bins + j) < max(k.high[load], k.low[load] + number(k, g, _LARGEST))
        set_cell(k, g, seen_at + w, k.domain[k.domain_at[x] + w])
    j = bin_at(k, g, i, position_of(k, x, k.low[x])) if is_fixed(k, x) else NO_BIN
    if j != NO_BIN:
        add_to_cell(k, g, j, size)
    return matters or j != NO_BIN


@not_inlined
def filter_loads(k: Globals, g: int) -> int:
    n = item_count(k, g)
    bins, least, greatest = arity(k, g) - n, 0, 0
    for j in range(bins):
        load = variable(k, g, n + j)
        at_least(k, load, cell(k, g, j))
        at_most(k, load, cell(k, g, bins + j))
        least, greatest = least + k.low[load], greatest + k.high[load]
    for j in range(0 if k.failed else bins):
        load = variable(k, g, n + j)
        low, high = k.low[load], k.high[load]
        at_most(k, load, number(k, g, _MOST_TOTAL) - least + low)
        at_least(k, load, number(k, g, _LEAST_TOTAL) - greatest + high)
        room, spare = k.high[load] - cell(k, g, j), cell(k, g, bins + j) - k.low[load]
        if cell(k, g, j) != cell(k, g, bins + j) and min(room, spare) < number(k, g, _LARGEST) and goes_on(k):
            _fill(k, g, number(k, g, _HEAD + _PARTS * n + j), room, spare)
    return AWAKE


@compiled
def _fill(k: Globals, g: int, value: int, room: int, spare: int) -> None:
    """An item that is too large for a bin stays out of it, and one that it cannot spare goes in."""
    for i in range(item_count(k, g)):
        x, size = variable(k, g, i), number(k, g, _HEAD + _PARTS * i + _SIZE)
        if size > min(room, spare) and not is_fixed(k, x) and has(k, x, value):
            if size > room:
                exclude(k, x, value)
            else:
                assign(k, x, value)
