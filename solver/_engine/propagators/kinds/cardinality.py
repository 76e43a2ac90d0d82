"""How often each of some values occurs. The weak pass is the counting of `loads.py`, with items of size 1.

The strong pass is Régin's (1996) flow, which is GAC for the bounds of the occurrences. Its memory keeps a position for
each item. All values that are not counted form one more bin, without limits. A bin leads to another if one of its items
could move there, to the *sink* if it has room, and the sink to each bin that can spare an item.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements, not_inlined
from solver._compiler.language.bits import bit, members
from solver._engine.core.bounds import keep, require
from solver._engine.core.domains import NO_VALUE, contains, value_after
from solver._engine.inputs.constraint_layout import Given, Layout
from solver._engine.propagators import components
from solver._engine.propagators.components import (
    NO_NODE,
    Components,
    add_edge,
    begin_graph,
    has_edge,
    keep_edges_within_components,
)
from solver._engine.propagators.global_constraints import (
    AWAKE,
    SETTLED,
    arity,
    notice,
    recall,
    remember,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds.loads import NO_BIN, bin_at, filter_loads, item_count, lay_out_loads, update_loads
from solver._flatten.flattener import Flattener
from solver._flatten.logic import among
from solver._model.constraints import Cardinality, Condition, Count
from solver._network.flat_globals import Flat

_MOST_BINS = 2**12  # with more, there is no strong pass
_SOURCE = -2


class Flow(Components):
    occupancy: Array[np.int32]  # [bin]
    first_item: Array[np.int32]  # [bin] its items are a list
    next_item: Array[np.int32]  # [i]
    mover: Array[np.int32]  # [bin] the item by which it was reached, _SOURCE or NO_NODE
    mover_position: Array[np.int64]  # [bin] that item's position for it


def post(flat: Flattener, c: Cardinality) -> None:
    counted: dict[int, Condition] = {}
    for value, occurs in zip(c.values, c.occurs, strict=True):
        condition = Condition("in" if isinstance(occurs, range) else "eq", occurs)
        if isinstance(value, int) and value not in counted and c.terms:
            counted[value] = condition
        else:
            flat.post(Count(c.terms, [value], condition))
    for term in c.terms if c.closed else ():
        flat.require(among(term, c.values))
    if bins := sorted(counted):
        items = [flat.with_bits(term, np.array(bins, np.int64)) for term in c.terms]
        totals = [flat.meeting(counted[value], range(len(items) + 1)) for value in bins]
        flat.add(Flat("cardinality", flat.scope([*items, *totals]), ([1] * len(items), bins)))


def lay_out(c: Flat, given: Given) -> Layout:
    n, nodes = len(c.details[0]), min(len(c.details[1]), _MOST_BINS) + 2
    by_bin = dict.fromkeys(("occupancy", "first_item", "mover", "mover_position"), nodes)
    scratch = components.scratch_for(nodes, nodes) | by_bin | {"next_item": n}
    layout = lay_out_loads(c, given)
    return layout._replace(memory=[0] * n, scratch=scratch, strong_events=layout.events)


@implements(notice)
def update(k: Flow, g: int, i: int) -> bool:
    return update_loads(k, g, i)


@implements(weak_pass)
def count_occurrences(k: Flow, g: int) -> int:
    return filter_loads(k, g)


@compiled
def _bins(k: Flow, g: int) -> int:
    return arity(k, g) - item_count(k, g)


@compiled
def _bin(k: Flow, g: int, i: int, a: int) -> int:
    return _bins(k, g) if bin_at(k, g, i, a) == NO_BIN else bin_at(k, g, i, a)


@compiled
def _excess(k: Flow, g: int, j: int, of_most: bool) -> int:
    """Of a bin's items over the most that it may have, or over the fewest."""
    if j == _bins(k, g):
        return k.occupancy[j] - (item_count(k, g) + 1 if of_most else 0)
    total = variable(k, g, item_count(k, g) + j)
    return k.occupancy[j] - (k.high[total] if of_most else k.low[total])


@implements(strong_pass)
def filter_by_flow(k: Flow, g: int) -> int:
    bins = _bins(k, g)
    if bins > _MOST_BINS:
        return SETTLED
    _place_items(k, g)
    require(k, _balance(k, g, True) and _balance(k, g, False))
    if k.failed:
        return SETTLED
    begin_graph(k, bins + 2)
    for j in range(bins + 1):
        if _excess(k, g, j, True) < 0:
            add_edge(k, j, bins + 1)
        if _excess(k, g, j, False) > 0:
            add_edge(k, bins + 1, j)
    for i in range(item_count(k, g)):
        x, own = variable(k, g, i), _bin(k, g, i, recall(k, g, i))
        for w in range(k.width[x]):
            for a in members(k.domain[k.domain_at[x] + w]):
                add_edge(k, own, _bin(k, g, i, 64 * w + a))
    keep_edges_within_components(k)
    for i in range(item_count(k, g)):
        x, own = variable(k, g, i), _bin(k, g, i, recall(k, g, i))
        for w in range(k.width[x]):
            wanted = 0
            for a in members(k.domain[k.domain_at[x] + w]):
                wanted |= bit(a) if has_edge(k, own, _bin(k, g, i, 64 * w + a)) else 0
            keep(k, x, w, wanted)
    return AWAKE


@compiled
def _place_items(k: Flow, g: int) -> None:
    """An item that has lost its value, or whose bin is full, takes the first with room if there is one."""
    for j in range(_bins(k, g) + 1):
        k.occupancy[j] = 0
    for i in range(item_count(k, g)):
        x, a = variable(k, g, i), recall(k, g, i)
        if not contains(k, x, a) or _excess(k, g, _bin(k, g, i, a), True) >= 0:
            a = value_after(k, x, NO_VALUE)
            while _excess(k, g, _bin(k, g, i, a), True) >= 0 and value_after(k, x, a) != NO_VALUE:
                a = value_after(k, x, a)
            remember(k, g, i, a)
        k.occupancy[_bin(k, g, i, a)] += 1


@not_inlined
def _balance(k: Flow, g: int, of_most: bool) -> bool:
    """Move items from bins with an excess to bins with a lack, until no bin has too many, or none too few."""
    while True:
        is_balanced, sources = True, 0
        for j in range(_bins(k, g) + 1):
            excess = _excess(k, g, j, of_most)
            is_balanced &= excess <= 0 if of_most else excess >= 0
            k.first_item[j], k.mover[j], k.path[sources] = NO_NODE, _SOURCE if excess > 0 else NO_NODE, j
            sources += excess > 0
        if is_balanced or k.stop or not _move_one(k, g, sources, of_most):
            return is_balanced


@compiled
def _move_one(k: Flow, g: int, sources: int, of_most: bool) -> bool:
    """Breadth first from the bins at the start of `path`."""
    for i in range(item_count(k, g)):
        own = _bin(k, g, i, recall(k, g, i))
        k.next_item[i], k.first_item[own] = k.first_item[own], i
    head, tail = 0, sources
    while head < tail:
        i = k.first_item[k.path[head]]
        head += 1
        while i != NO_NODE:
            a = value_after(k, variable(k, g, i), NO_VALUE)
            while a != NO_VALUE:
                j = _bin(k, g, i, a)
                if k.mover[j] == NO_NODE:
                    k.mover[j], k.mover_position[j], k.path[tail] = i, a, j
                    tail += 1
                    if _excess(k, g, j, of_most) < 0:
                        _shift_into(k, g, j)
                        return True
                a = value_after(k, variable(k, g, i), a)
            i = k.next_item[i]
    return False


@compiled
def _shift_into(k: Flow, g: int, j: int) -> None:
    k.occupancy[j] += 1
    while k.mover[j] != _SOURCE:
        i, a = k.mover[j], k.mover_position[j]
        j = _bin(k, g, i, recall(k, g, i))
        remember(k, g, i, a)
    k.occupancy[j] -= 1
