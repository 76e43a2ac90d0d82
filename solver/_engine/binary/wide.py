"""The weak pass when a domain is several words. It works on `kept`, a copy of D(x).

It first tries to support many values at once, by joining the rows of the extreme values of y. Those that remain
are looked up one by one, starting at their *residue*: the word of D(y) where a support was last found.
"""

import numpy as np

from solver._engine.binary.tables import Tables
from solver._engine.block import Block
from solver._engine.core.domains import NO_VALUE, last_value, narrow, value_after, width_of
from solver._engine.language import Array, compiled
from solver._engine.language.bits import (
    bit,
    count,
    members,
)
from solver._engine.run import Run


class Wide(Tables):
    kept: Array[np.int64]  # [i] D(x) as it is being revised
    pending: Array[np.int64]  # [i] the values of x with no support found yet
    residue: Array[np.uint16]  # [residues_at[arc] + a] the word of D(y) where a's support last was
    residues_at: Array[np.int32]


def set_up(k: Block, run: Run) -> None:
    width = k["widest"] // 64 + 1
    k.zeros(kept=width, pending=width, residue=run.network.residue_count)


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
    if (k.size[y] - 2) * width <= 4 * left:
        _join_all_rows(k, arc, y, width)
    else:
        for i in range(width):
            for a in members(k.pending[i]):
                k.pending[i] &= ~bit(a) if _has_support(k, arc, y, 64 * i + a) else -1
    return drop_pending(k, width)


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
