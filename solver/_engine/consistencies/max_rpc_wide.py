"""The strong pass when a domain is several words.

The extreme values of y settle many values of x at once. For each that remains, its partners in D(y) are tried in
turn; a witness that refutes one is then used to strike out all the others that it refutes, if that is cheaper.
Where all relations are ordered, `max_rpc_ordered.py` takes the values that remain.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import bit, count, first, last, members
from solver._engine.binary.wide import drop_pending, is_ordered
from solver._engine.consistencies import max_rpc_ordered as ordered
from solver._engine.consistencies.witnesses import gather_witnesses, needs_witness
from solver._engine.core.domains import NO_VALUE, last_value, value_after, width_of
from solver._engine.inputs.request import Request

_NONE = -1


class WideStrong(ordered.OrderedStrong):
    partners: Array[np.int64]  # [i] the values of y that may still support one value of x
    covered: Array[np.int64]  # [i] a union of rows


def set_up(k: Block, request: Request) -> None:
    width = k["widest"] // 64 + 1
    k.zeros(partners=width, covered=width)
    ordered.set_up(k, request)


@not_inlined
def strong_pass_wide(k: WideStrong, arc: int, x: int, y: int, size: int) -> int:
    """Drop from `kept`, which has `size` values, those with no path-consistent support. Returns how many remain."""
    witnesses = gather_witnesses(k, arc, x, y)
    if not witnesses:
        return size
    width = width_of(k, x)
    for i in range(width):
        k.pending[i] = k.kept[i]
    if size > 2 * width:
        _clear_supported_by(k, arc, width, witnesses, value_after(k, y, NO_VALUE))
        if k.size[y] > 1:
            _clear_supported_by(k, arc, width, witnesses, last_value(k, y))
    left = 0
    for i in range(width):
        left |= k.pending[i]
    if not left:
        return size
    if ordered.all_ordered(k, arc, witnesses):
        ordered.clear_supported(k, arc, width, y, witnesses)
        return drop_pending(k, width)
    for i in range(width):
        for a in members(k.pending[i]):
            # When stopping, values are kept unexamined, which is always sound.
            if k.stop or _has_support(k, arc, y, 64 * i + a, witnesses):
                k.pending[i] &= ~bit(a)
    return drop_pending(k, width)


@compiled
def _clear_supported_by(k: WideStrong, arc: int, width: int, witnesses: int, b: int) -> None:
    """Clear from `pending` the values that b supports by way of each witness's extreme values."""
    for i in range(width):
        k.covered[i] = k.rows_64[k.by_source[arc] + width * b + i]
    for witness in range(witnesses):
        z = k.witness_domain[witness]
        at, from_b = k.domain_at[z], k.witness_table[witness] + width_of(k, z) * b
        low, high = 0, width_of(k, z) - 1
        while not k.domain[at + low] & k.rows_64[from_b + low]:
            if low == high:
                return
            low += 1
        while not k.domain[at + high] & k.rows_64[from_b + high]:
            high -= 1
        table = k.by_source[k.witness_side[witness]]
        one = table + width * (64 * low + first(k.domain[at + low] & k.rows_64[from_b + low]))
        other = table + width * (64 * high + last(k.domain[at + high] & k.rows_64[from_b + high]))
        for i in range(width):
            k.covered[i] &= k.rows_64[one + i] | k.rows_64[other + i]
    for i in range(width):
        k.pending[i] &= ~k.covered[i]


@compiled
def _has_support(k: WideStrong, arc: int, y: int, a: int, witnesses: int) -> bool:
    width, left = width_of(k, y), 0
    for j in range(width):
        k.partners[j] = k.domain[k.domain_at[y] + j] & k.rows_64[k.by_target[arc] + width * a + j]
        left += count(k.partners[j])
    if not needs_witness(k, left):
        return True
    j, previous = k.residue[k.residues_at[arc] + a], _NONE
    while left:
        j = j if j < width else 0
        if not k.partners[j]:
            j += 1
            continue
        witness = _refuter(k, a, 64 * j + first(k.partners[j]), witnesses)
        if witness == _NONE:
            k.residue[k.residues_at[arc] + a] = j
            return True
        k.partners[j] &= k.partners[j] - 1
        # A witness that refutes again was too dear to strike out with, and with fewer partners left it still is.
        left = left - 1 if witness == previous else _strike_out(k, a, witness, width, left - 1)
        previous = witness
    return False


@compiled
def _refuter(k: WideStrong, a: int, b: int, witnesses: int) -> int:
    for witness in range(witnesses):
        z = k.witness_domain[witness]
        at, width = k.domain_at[z], width_of(k, z)
        from_a, from_b = k.by_target[k.witness_side[witness]] + width * a, k.witness_table[witness] + width * b
        i = 0
        while not k.domain[at + i] & k.rows_64[from_a + i] & k.rows_64[from_b + i]:
            i += 1
            if i == width:
                return witness
    return _NONE


@compiled
def _strike_out(k: WideStrong, a: int, witness: int, width: int, left: int) -> int:
    """Keep the partners that go with one of a's supports in the witness. Returns how many are left."""
    if not left:
        return 0
    z = k.witness_domain[witness]
    at, from_a = k.domain_at[z], k.by_target[k.witness_side[witness]] + width_of(k, z) * a
    supports, back = 0, k.by_target[k.witness_arc[witness]]
    for i in range(width_of(k, z)):
        supports += count(k.domain[at + i] & k.rows_64[from_a + i])
    if supports > 2 and is_ordered(k, k.witness_arc[witness]):
        _cover_by_extremes(k, z, from_a, back, width)
    elif supports > left:
        return left
    else:
        for j in range(width):
            k.covered[j] = 0
        for i in range(width_of(k, z)):
            for value in members(k.domain[at + i] & k.rows_64[from_a + i]):
                for j in range(width):
                    k.covered[j] |= k.rows_64[back + width * (64 * i + value) + j]
    left = 0
    for j in range(width):
        k.partners[j] &= k.covered[j]
        left += count(k.partners[j])
    return left


@compiled
def _cover_by_extremes(k: WideStrong, z: int, from_a: int, back: int, width: int) -> None:
    """In an ordered table, the rows of a's least and greatest support in z cover those of all its others."""
    at, low, high = k.domain_at[z], 0, width_of(k, z) - 1
    while not k.domain[at + low] & k.rows_64[from_a + low]:
        low += 1
    while not k.domain[at + high] & k.rows_64[from_a + high]:
        high -= 1
    one = back + width * (64 * low + first(k.domain[at + low] & k.rows_64[from_a + low]))
    other = back + width * (64 * high + last(k.domain[at + high] & k.rows_64[from_a + high]))
    for j in range(width):
        k.covered[j] = k.rows_64[one + j] | k.rows_64[other + j]
