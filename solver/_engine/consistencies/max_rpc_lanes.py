"""The strong pass when a domain is one word, with a vector lane for each value.

A *round* takes the two extreme values of one variable, and finds all their partners in the other that have every
witness, with no branch but its loop. One round over y's values mostly supports all of x's. Further ones take the values
of whichever variable has fewer left to try.

An arc comes here only if it has an entry of triangles, so the loops over entries test at their end.
"""

import numpy as np

from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import all_if, bit, count, first, has_several, last, members, without_extremes
from solver._compiler.language.vectors import all_lanes
from solver._engine.binary.tables import row
from solver._engine.consistencies.critical import Critical, count_supports, critical_slots, list_conflicts
from solver._engine.consistencies.joint_tables import add_joint_tables
from solver._engine.consistencies.lanes import (
    LaneTables,
    as_values,
    is_short,
    keep_meeting,
    lay_out_lanes,
    row_in_lanes,
)
from solver._engine.consistencies.triangles import listed_at
from solver._engine.inputs.prepare import Prepared
from solver._engine.inputs.shapes import Shape

# Past this many entries of triangles, or arcs, the arrays below take too much room and `max_rpc_one_word.py` serves.
MOST_ENTRIES = 2**18
_POOLS = {Shape.LANES_16: "rows_16", Shape.LANES_32: "rows_32", Shape.LANES_64: "rows_64"}


class LanesStrong(Critical, LaneTables):
    has_lanes: int
    has_joint_tables: Array[np.uint8]  # [arc]
    side_lanes: Array[np.int32]  # [triangle] the table from x to z, or the joint one, for `keep_meeting`
    back_lanes: Array[np.int32]  # [arc] the same for the table from y to x


def prepare_once(network: Prepared) -> None:
    k = network.block.copy()
    fits = k["has_sides"] and k["entry_count"] and max(k["entry_count"], network.arcs) <= MOST_ENTRIES
    if k["has_lanes"] or network.shape not in _POOLS or not fits:
        return
    list_conflicts(k)
    triangles, joint_tables = add_joint_tables(k, _POOLS[network.shape])
    arcs = len(k.arrays["by_target"])
    tables = lay_out_lanes(k, network.shape, np.append(k.arrays["by_target"], joint_tables)).astype(np.int32)
    side_lanes = tables[k.arrays["sides"]]
    side_lanes[triangles] = tables[arcs:]
    k.put(has_lanes=1, side_lanes=side_lanes, back_lanes=tables[k.arrays["twin"][:arcs]])
    network.block = k


@compiled
def strong_pass_lanes(k: LanesStrong, arc: int, y: int, values: int) -> int:
    """What remains of `values`, which all have a support in D(y)."""
    assert k.shared_at[arc] < k.shared_at[arc + 1]
    count_supports(k, y)
    return _strong_pass(k, arc, y, values, True) if is_short(k) else _strong_pass(k, arc, y, values, False)


@compiled
def _strong_pass(k: LanesStrong, arc: int, y: int, values: int, short: bool) -> int:
    untried, pending = k.domain[y], values
    if k.has_joint_tables[arc] or not has_several(untried):
        return values & _with_only_support(k, arc, y, short)
    while True:
        pending &= ~_supported_by(k, arc, y, first(untried), last(untried), short)
        untried = without_extremes(untried)
        if not pending or not untried:
            return values & ~pending
        if count(pending) <= count(untried):
            break
    values &= ~pending
    while pending:
        values |= _with_support(k, arc, y, untried, first(pending), last(pending), short)
        pending = without_extremes(pending)
    return values


@compiled
def _with_only_support(k: LanesStrong, arc: int, y: int, short: bool) -> int:
    """The values of x whose one support has every witness. It is y's last value, or else in the joint tables."""
    lanes, b, is_joint = all_lanes(), first(k.domain[y]), all_if(k.has_joint_tables[arc] != 0)
    entry = k.shared_at[arc]
    while True:
        first_arc = k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(critical_slots(k, y, entry)):
            to_z = first_arc + slot
            witnesses = k.domain[k.target[to_z]] & (row(k, k.by_source[to_z], b) | is_joint)
            lanes = keep_meeting(k, lanes, k.side_lanes[listed_at(k, entry, slot)], witnesses, short)
        entry += 1
        if entry == k.shared_at[arc + 1]:
            return as_values(k, lanes, short)


@compiled
def _supported_by(k: LanesStrong, arc: int, y: int, low: int, high: int, short: bool) -> int:
    """The values of x that one of these two values of y supports, with every witness."""
    by_low = by_high = all_lanes()
    entry = k.shared_at[arc]
    while True:
        first_arc = k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(critical_slots(k, y, entry)):
            to_z = first_arc + slot
            side = k.side_lanes[listed_at(k, entry, slot)]
            table, witnesses = k.by_source[to_z], k.domain[k.target[to_z]]
            by_low = keep_meeting(k, by_low, side, witnesses & row(k, table, low), short)
            by_high = keep_meeting(k, by_high, side, witnesses & row(k, table, high), short)
        entry += 1
        if entry == k.shared_at[arc + 1]:
            break
    table = k.by_source[arc]
    return as_values(k, by_low, short) & row(k, table, low) | as_values(k, by_high, short) & row(k, table, high)


@compiled
def _with_support(k: LanesStrong, arc: int, y: int, among: int, low: int, high: int, short: bool) -> int:
    """Those of these two values of x that have a support `among` y's, with every witness."""
    of_low = of_high = all_lanes()
    entry = k.shared_at[arc]
    while True:
        first_arc = k.arcs_at[y] + 64 * k.shared_word[entry]
        for slot in members(critical_slots(k, y, entry)):
            to_z = first_arc + slot
            table, witnesses = k.side_lanes[listed_at(k, entry, slot)], k.domain[k.target[to_z]]
            back = k.back_lanes[to_z]
            of_low = keep_meeting(k, of_low, back, witnesses & row_in_lanes(k, table, low, short), short)
            of_high = keep_meeting(k, of_high, back, witnesses & row_in_lanes(k, table, high, short), short)
        entry += 1
        if entry == k.shared_at[arc + 1]:
            break
    low_stays = among & as_values(k, of_low, short) & row(k, k.by_target[arc], low) != 0
    high_stays = among & as_values(k, of_high, short) & row(k, k.by_target[arc], high) != 0
    return bit(low) & all_if(low_stays) | bit(high) & all_if(high_stays)
