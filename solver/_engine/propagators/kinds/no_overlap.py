"""No two boxes overlap. The scope is each box's origins, and then each box's lengths.

The weak pass looks at pairs: if only one of the two can come first, along only one axis, it does. In two dimensions,
that keeps a box out of the compulsory part of another. The strong pass takes each axis as a resource. With one axis it
finds detectable precedences (Vilím, 2004) and edges. With two it is the time-table and edge finding of a cumulative,
whose heights are the lengths along the other axis.

Few tasks of fixed lengths also get a variable for the order of each pair, which is good to branch on.
"""

from itertools import chain, combinations
from math import comb

from solver._compiler.language import compiled, implements
from solver._engine.core.bounds import at_least, at_most, is_fixed, require
from solver._engine.inputs.constraint_layout import ON_BOUND, QUADRATIC, Given, Layout
from solver._engine.propagators.global_constraints import (
    AWAKE,
    cell,
    goes_on,
    notice,
    number,
    set_cell,
    strong_pass,
    variable,
    weak_pass,
)
from solver._engine.propagators.kinds import edge_finding, time_table
from solver._engine.propagators.kinds.tasks import (
    EARLIEST_END,
    EARLIEST_START,
    LATEST_START,
    apply_delays,
    begin_view,
    orders_for,
    set_task,
    sorted_task,
    time_of,
)
from solver._flatten.flattener import Flattener
from solver._model import limits
from solver._model.constraints import NoOverlap
from solver._network.flat_globals import Flat

MOST_ORDERED = 40  # tasks
_MOST_ORDERS = 50_000  # in all such constraints together
_BOXES, _AXES, _IGNORES_ZERO, _HAS_STRONG_PASS, _IS_ORDERED = range(5)  # its numbers
_NO_WAY = -1


class Boxes(time_table.Profile, edge_finding.Edges):
    pass


def post(flat: Flattener, c: NoOverlap) -> None:
    n, origins, lengths = len(c.origins), list(chain(*c.origins)), list(chain(*c.lengths))
    if n < 2:
        return
    axes, shortest = len(origins) // n, min(flat.bounds(length)[0] for length in lengths)
    is_ordered = axes == 1 and n <= MOST_ORDERED and shortest > 0 and all(len(flat.values(one)) == 1 for one in lengths)
    if is_ordered:
        flat.cache["orders"] = flat.cache.get("orders", 0) + comb(n, 2)
        is_ordered = flat.cache["orders"] <= _MOST_ORDERS
    if is_ordered or shortest < 0:
        limits.BINARIES.check(comb(n, 2))
        for i, j in combinations(range(n), 2):
            if is_ordered:
                flat.order(origins[i], flat.bounds(lengths[i])[0], origins[j], flat.bounds(lengths[j])[0])
            else:
                flat.require(c.disjoint(i, j))
    horizon = flat.magnitude(origins) + flat.magnitude(lengths)
    limits.SUM_BITS.check(horizon.bit_length())
    has_strong_pass = axes <= 2 and (n * (2 * horizon) ** axes).bit_length() <= limits.SUM_BITS.most
    if shortest >= 0:
        details = n, axes, c.zero_ignored, has_strong_pass, is_ordered
        flat.add(Flat("no_overlap", flat.scope([*origins, *lengths]), details))


def lay_out(c: Flat, given: Given) -> Layout:
    """A cell for each box tells whether it has changed."""
    n, axes, is_ordered = c.details[_BOXES], c.details[_AXES], c.details[_IS_ORDERED]
    scratch = time_table.scratch_for(n) | edge_finding.scratch_for(n)
    events, cells = (0, ()) if is_ordered else (ON_BOUND, [1] * n)
    return Layout(events, QUADRATIC, c.details, cells, orders_for(n, 2 * axes), scratch, ON_BOUND)


@compiled
def _origin(k: Boxes, g: int, box: int, axis: int) -> int:
    return variable(k, g, box * number(k, g, _AXES) + axis)


@compiled
def _length(k: Boxes, g: int, box: int, axis: int) -> int:
    return variable(k, g, (number(k, g, _BOXES) + box) * number(k, g, _AXES) + axis)


@compiled
def _may_be_ignored(k: Boxes, g: int, box: int) -> bool:
    may_be_empty = False
    for axis in range(number(k, g, _AXES) if number(k, g, _IGNORES_ZERO) else 0):
        may_be_empty |= k.low[_length(k, g, box, axis)] == 0
    return may_be_empty


@implements(notice)
def note_change(k: Boxes, g: int, i: int) -> bool:
    set_cell(k, g, i // number(k, g, _AXES) % number(k, g, _BOXES), 1)
    return True


@implements(weak_pass)
def separate_pairs(k: Boxes, g: int) -> int:
    n = 0 if number(k, g, _IS_ORDERED) else number(k, g, _BOXES)
    for box in range(n):
        if cell(k, g, box) and goes_on(k):
            set_cell(k, g, box, 0)
            for other in range(0 if _may_be_ignored(k, g, box) else n):
                if other != box and (other < box or not cell(k, g, other)):
                    _separate(k, g, box, other)
    return AWAKE


@compiled
def _separate(k: Boxes, g: int, one: int, other: int) -> None:
    only = _NO_WAY
    for way in range(2 * number(k, g, _AXES)):
        before, after, axis = (other, one, way >> 1) if way & 1 else (one, other, way >> 1)
        if (
            k.low[_origin(k, g, before, axis)] + k.low[_length(k, g, before, axis)]
            <= k.high[_origin(k, g, after, axis)]
        ):
            if only != _NO_WAY:
                return
            only = way
    if _may_be_ignored(k, g, other):
        return
    if only == _NO_WAY:
        k.failed = 1
        return
    before, after, axis = (other, one, only >> 1) if only & 1 else (one, other, only >> 1)
    start, length, following = _origin(k, g, before, axis), _length(k, g, before, axis), _origin(k, g, after, axis)
    at_least(k, following, k.low[start] + k.low[length])
    at_most(k, start, k.high[following] - k.low[length])
    at_most(k, length, k.high[following] - k.low[start])


@implements(strong_pass)
def filter_axes(k: Boxes, g: int) -> int:
    n, axes = number(k, g, _BOXES), number(k, g, _AXES)
    for view in range(2 * axes if number(k, g, _HAS_STRONG_PASS) else 0):
        axis = view >> 1
        capacity = 1 if axes == 1 else _extent(k, g, 1 - axis)
        begin_view(k, g, view, n)
        for box in range(n):
            height = 1 if axes == 1 else k.low[_length(k, g, box, 1 - axis)]
            set_task(k, box, _origin(k, g, box, axis), k.low[_length(k, g, box, axis)], height)
        edge_finding.find_edges(k, capacity)
        if axes == 1:
            _detect_precedences(k)
        elif not view & 1:
            peak = time_table.build_profile(k)
            require(k, peak <= capacity)
            time_table.keep_clear(k, capacity, peak)
        apply_delays(k)
    return AWAKE


@compiled
def _extent(k: Boxes, g: int, axis: int) -> int:
    least, greatest = k.low[_origin(k, g, 0, axis)], k.low[_origin(k, g, 0, axis)]
    for box in range(number(k, g, _BOXES)):
        origin = _origin(k, g, box, axis)
        least, greatest = min(least, k.low[origin]), max(greatest, k.high[origin] + k.high[_length(k, g, box, axis)])
    return greatest - least


@compiled
def _detect_precedences(k: Boxes) -> None:
    """A task follows all that must start before it can end. They are in order of their earliest starts already."""
    for task in range(k.task_count):
        if goes_on(k) and k.task_length[task] and not is_fixed(k, k.task_start[task]):
            end = time_of(k, EARLIEST_START, sorted_task(k, EARLIEST_START, 0))
            for place in range(k.task_count):
                other = sorted_task(k, EARLIEST_START, place)
                is_before = time_of(k, LATEST_START, other) < time_of(k, EARLIEST_END, task)
                if is_before and other != task and k.task_length[other]:
                    end = max(end, time_of(k, EARLIEST_START, other)) + k.task_length[other]
            k.task_delay[task] = max(k.task_delay[task], end)
