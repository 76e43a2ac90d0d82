"""The strong pass on wide domains where an arc and all its witnesses are ordered. It reads gaps, and no table.

The values of a witness z that go with a have a least and a greatest, and b goes with none of them only if it is in the
gaps of both. So z *bars* an interval of y from supporting a, and a support is found by stepping over intervals. In the
same way z bars an interval of x from that support, which serves every further value of x up to the next barred one.
"""

import numpy as np

from solver._compiler.block import Block
from solver._compiler.language import Array, compiled
from solver._compiler.language.bits import bit, first
from solver._engine.binary.wide import Wide, is_ordered
from solver._engine.consistencies import nearest
from solver._engine.consistencies.nearest import Nearest, forget_nearest, nearest_above, nearest_below
from solver._engine.consistencies.witnesses import Witnesses, needs_witness
from solver._engine.core.domains import NO_VALUE, last_value, value_after
from solver._engine.inputs.request import Request


class OrderedStrong(Wide, Witnesses, Nearest):
    witness_least: Array[np.int32]  # [witness] of D(z)
    witness_greatest: Array[np.int32]
    barred_low: int  # the result of `_bar`, which is empty if this is above the next
    barred_high: int
    last_barring: int  # the witness to ask first


def set_up(k: Block, request: Request) -> None:
    most = int(request.network.degrees.max(initial=0)) + 1
    k.zeros(witness_least=most, witness_greatest=most)
    nearest.set_up(k, request)


@compiled
def all_ordered(k: OrderedStrong, arc: int, witnesses: int) -> bool:
    if not is_ordered(k, arc):
        return False
    for witness in range(witnesses):
        if not (is_ordered(k, k.witness_side[witness]) and is_ordered(k, k.witness_arc[witness])):
            return False
    return True


@compiled
def clear_supported(k: OrderedStrong, arc: int, width: int, y: int, witnesses: int) -> None:
    """Clear from `pending` the values that have a path-consistent support, or need none."""
    for witness in range(witnesses):
        k.witness_least[witness] = value_after(k, k.witness_domain[witness], NO_VALUE)
        k.witness_greatest[witness] = last_value(k, k.witness_domain[witness])
    forget_nearest(k)
    k.last_barring = 0
    greatest, settled = last_value(k, y), 0
    for i in range(width):
        ahead, k.pending[i] = k.pending[i] & _from(settled, i), 0
        while ahead and not k.stop:  # when stopping, values are kept unexamined, which is always sound
            a = 64 * i + first(ahead)
            b = _greatest_support(k, arc, y, a, greatest, witnesses)
            settled = a + 1 if b == NO_VALUE else _first_unserved(k, arc, a, b, witnesses)
            if b == NO_VALUE and _is_examined(k, arc, y, a, greatest):
                k.pending[i] |= bit(a)
            assert settled > a
            ahead &= _from(settled, i)


@compiled
def _from(a: int, i: int) -> int:
    """The values of word i that are not below a."""
    return -1 if a <= 64 * i else -bit(a) if a >> 6 == i else 0


@compiled
def _is_examined(k: OrderedStrong, arc: int, y: int, a: int, greatest: int) -> bool:
    if needs_witness(k, 2):
        return True
    b = _skip_gap(k, arc, y, a, greatest)
    return _skip_gap(k, arc, y, a, nearest_below(k, y, b)) == NO_VALUE


@compiled
def _skip_gap(k: OrderedStrong, arc: int, y: int, a: int, b: int) -> int:
    """b, or if a conflicts with it, the next lower value of D(y) that goes with a."""
    low = k.gap_low[k.gaps_at[arc] + a]
    return nearest_below(k, y, low) if low <= b <= k.gap_high[k.gaps_at[arc] + a] else b


@compiled
def _greatest_support(k: OrderedStrong, arc: int, y: int, a: int, greatest: int, witnesses: int) -> int:
    b, witness, agreed = _skip_gap(k, arc, y, a, greatest), k.last_barring, 0
    while agreed < witnesses and b != NO_VALUE:
        _bar(k, witness, k.witness_side[witness], a, k.witness_arc[witness])
        if k.barred_low <= b <= k.barred_high:
            b = _skip_gap(k, arc, y, a, nearest_below(k, y, k.barred_low))
            k.last_barring, agreed = witness, 0
        agreed += 1
        witness = witness + 1 if witness + 1 < witnesses else 0
    return b


@compiled
def _first_unserved(k: OrderedStrong, arc: int, a: int, b: int, witnesses: int) -> int:
    """The least value above a of which b is no path-consistent support, given that it is one of a."""
    low = k.gap_low[k.gaps_at[k.twin[arc]] + b]
    unserved = low if low > a else k.widest
    for witness in range(witnesses):
        _bar(k, witness, k.twin[k.witness_arc[witness]], b, k.twin[k.witness_side[witness]])
        if a < k.barred_low <= k.barred_high:
            unserved = min(unserved, k.barred_low)
    return unserved


@compiled
def _bar(k: OrderedStrong, witness: int, to_witness: int, value: int, onward: int) -> None:
    """Set `barred_` to what has no witness together with the value.

    The arc `to_witness` prunes the value's variable against z, and `onward` prunes z against the third variable.
    """
    z, least, greatest = k.witness_domain[witness], k.witness_least[witness], k.witness_greatest[witness]
    low, high = k.gap_low[k.gaps_at[to_witness] + value], k.gap_high[k.gaps_at[to_witness] + value]
    if low <= least and greatest <= high:
        k.barred_low, k.barred_high = 0, k.widest
        return
    if low <= least <= high:
        least = nearest_above(k, z, high)
    elif low <= greatest <= high:
        greatest = nearest_below(k, z, low)
    assert NO_VALUE < least <= greatest
    one, other = k.gaps_at[onward] + least, k.gaps_at[onward] + greatest
    k.barred_low, k.barred_high = max(k.gap_low[one], k.gap_low[other]), min(k.gap_high[one], k.gap_high[other])
