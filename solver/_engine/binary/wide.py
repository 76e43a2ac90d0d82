"""The weak pass when a domain is several words. It works on `kept`, a copy of D(x).

It first tries to support many values at once, by joining the rows of the extreme values of y. On an ordered relation
that settles it: a gap that holds both extremes holds all of D(y). Otherwise those that remain are looked up one by one,
by their outline if they have one, or else from their *residue*: the word of D(y) where a support was last found.
`row_summaries.py` defines gaps and outlines.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, count, members
from solver._engine.binary.tables import Tables
from solver._engine.core.domains import NO_VALUE, last_value, narrow, value_after, width_of
from solver._engine.inputs.request import Request
from solver._engine.inputs.row_summaries import NO_SUMMARY


class Wide(Tables):
    kept: Array[np.int64]  # [i] D(x) as it is being revised
    pending: Array[np.int64]  # [i] the values of x with no support found yet
    residue: Array[np.uint16]  # [residues_at[arc] + a] the word of D(y) where a's support last was
    residues_at: Array[np.int32]
    gaps_at: Array[np.int64]  # [arc] NO_SUMMARY unless the relation is ordered
    gap_low: Array[np.int32]  # [gaps_at[arc] + a] the first value of y that a conflicts with
    gap_high: Array[np.int32]  # and the last
    outlines_at: Array[np.int64]  # [arc] or NO_SUMMARY
    outline: Array[np.int64]  # [outlines_at[arc] + a] the stretches of y where a has a support
    stretch_bits: int  # a stretch is 2 ** this many words


def set_up(k: Block, request: Request) -> None:
    width = k["widest"] // 64 + 1
    k.zeros(kept=width, pending=width, residue=request.network.residue_count)


@compiled
def prunable_slots(k: Wide, y: int, first_arc: int, slots: int) -> int:
    prunable = 0
    for slot in members(slots):
        prunable |= bit(slot) if k.size[y] <= k.conflicts[first_arc + slot] else 0
    return prunable


@compiled
def weak_pass_wide(k: Wide, arc: int, x: int, y: int, may_prune: bool) -> int:
    """Set `kept` to the values of x with a support in D(y), and return their number."""
    at, width = k.domain_at[x], width_of(k, x)
    assert k.size[x] > 0 and k.size[y] > 0
    if not may_prune:
        for i in range(width):
            k.kept[i] = k.domain[at + i]
        return k.size[x]
    low = k.by_source[arc] + width * value_after(k, y, NO_VALUE)
    high = k.by_source[arc] + width * last_value(k, y)
    left = 0
    for i in range(width):
        k.kept[i] = k.domain[at + i]
        k.pending[i] = k.kept[i] & ~(k.rows_64[low + i] | k.rows_64[high + i])
        left += count(k.pending[i])
    if not left:
        return k.size[x]
    if is_ordered(k, arc):
        return drop_pending(k, width)
    if (k.size[y] - 2) * width <= 4 * left:
        _join_all_rows(k, arc, y, width)
    elif k.outlines_at[arc] != NO_SUMMARY:
        _look_up_by_outline(k, arc, y, width)
    else:
        for i in range(width):
            for a in members(k.pending[i]):
                k.pending[i] &= ~bit(a) if _has_support(k, arc, y, 64 * i + a) else -1
    return drop_pending(k, width)


@compiled
def is_ordered(k: Wide, arc: int) -> bool:
    return k.gaps_at[arc] != NO_SUMMARY


@compiled
def commit_wide(k: Wide, x: int) -> None:
    at = k.domain_at[x]
    for i in range(width_of(k, x)):
        if k.kept[i] != k.domain[at + i]:
            narrow(k, x, at + i, k.kept[i])


@compiled
def drop_pending(k: Wide, width: int) -> int:
    size = 0
    for i in range(width):
        k.kept[i] &= ~k.pending[i]
        size += count(k.kept[i])
    return size


@compiled
def _join_all_rows(k: Wide, arc: int, y: int, width: int) -> None:
    for j in range(width_of(k, y)):
        for b in members(k.domain[k.domain_at[y] + j]):
            supports = k.by_source[arc] + width * (64 * j + b)
            for i in range(width):
                k.pending[i] &= ~k.rows_64[supports + i]


@compiled
def _has_support(k: Wide, arc: int, y: int, a: int) -> bool:
    width, hint = width_of(k, y), k.residues_at[arc] + a
    at, supports, j = k.domain_at[y], k.by_target[arc] + width * a, k.residue[hint]
    for _ in range(width):
        j = j if j < width else 0
        if k.domain[at + j] & k.rows_64[supports + j]:
            k.residue[hint] = j
            return True
        j += 1
    return False


@compiled
def _look_up_by_outline(k: Wide, arc: int, y: int, width: int) -> None:
    occupied = 0
    for j in range(width_of(k, y)):
        occupied |= bit(j >> k.stretch_bits) if k.domain[k.domain_at[y] + j] else 0
    for i in range(width):
        for a in members(k.pending[i]):
            stretches = occupied & k.outline[k.outlines_at[arc] + 64 * i + a]
            k.pending[i] &= ~bit(a) if _has_support_in(k, arc, y, 64 * i + a, stretches) else -1


@compiled
def _has_support_in(k: Wide, arc: int, y: int, a: int, stretches: int) -> bool:
    width = width_of(k, y)
    at, supports = k.domain_at[y], k.by_target[arc] + width * a
    for stretch in members(stretches):
        for j in range(stretch << k.stretch_bits, min(width, (stretch + 1) << k.stretch_bits)):
            if k.domain[at + j] & k.rows_64[supports + j]:
                return True
    return False
