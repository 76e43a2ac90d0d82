"""Both passes when a domain is several words. They work on `kept`, a copy of D(x).

Each first tries to support many values at once, by joining the rows of the extreme values of y. Those that remain
are looked up one by one, starting at their *residue*: the word of D(y) where a support was last found.
"""

from solver._engine.kernel.domains import NO_VALUE, narrow, value_after, width_of
from solver._engine.kernel.lowering import compiled
from solver._engine.kernel.lowering.bits import bit, count, first, last, members
from solver._engine.kernel.witnesses import gather_witnesses
from solver._engine.layout import Kernel


@compiled
def weak_pass_wide(k: Kernel, arc: int, x: int, y: int, may_prune: bool) -> int:
    """Set `kept` to the values of x with a support in D(y), and return their number."""
    at, width = k.domain_at[x], width_of(k, x)
    if not may_prune:
        for i in range(width):
            k.kept[i] = k.domain[at + i]
        return k.size[x]
    low = k.by_source[arc] + width * value_after(k, y, NO_VALUE)
    high = k.by_source[arc] + width * _highest(k, y)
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
        _look_up_pending(k, arc, y, width, 0)
    return _drop_pending(k, width)


@compiled
def strong_pass_wide(k: Kernel, arc: int, x: int, y: int, size: int) -> int:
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
            _clear_supported_by(k, arc, width, witnesses, _highest(k, y))
    _look_up_pending(k, arc, y, width, witnesses)
    return _drop_pending(k, width)


@compiled
def commit_wide(k: Kernel, x: int) -> None:
    at = k.domain_at[x]
    for i in range(width_of(k, x)):
        if k.kept[i] != k.domain[at + i]:
            narrow(k, x, at + i, k.kept[i])


@compiled
def _highest(k: Kernel, x: int) -> int:
    word = k.domain_at[x + 1] - 1
    while not k.domain[word]:
        word -= 1
    return 64 * (word - k.domain_at[x]) + last(k.domain[word])


@compiled
def _drop_pending(k: Kernel, width: int) -> int:
    size = 0
    for i in range(width):
        k.kept[i] &= ~k.pending[i]
        size += count(k.kept[i])
    return size


@compiled
def _join_all_rows(k: Kernel, arc: int, y: int, width: int) -> None:
    for j in range(width_of(k, y)):
        for b in members(k.domain[k.domain_at[y] + j]):
            supports = k.by_source[arc] + width * (64 * j + b)
            for i in range(width):
                k.pending[i] &= ~k.rows_64[supports + i]


@compiled
def _clear_supported_by(k: Kernel, arc: int, width: int, witnesses: int, b: int) -> None:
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
def _look_up_pending(k: Kernel, arc: int, y: int, width: int, witnesses: int) -> None:
    for i in range(width):
        for a in members(k.pending[i]):
            # When stopping, values are kept unexamined, which is always sound.
            if (witnesses and k.stop) or _has_support(k, arc, y, 64 * i + a, witnesses):
                k.pending[i] &= ~bit(a)


@compiled
def _has_support(k: Kernel, arc: int, y: int, a: int, witnesses: int) -> bool:
    width, hint = width_of(k, y), k.residues_at[arc] + a
    at, supports, j = k.domain_at[y], k.by_target[arc] + width * a, k.residue[hint]
    for _ in range(width):
        j = j if j < width else 0
        for b in members(k.domain[at + j] & k.rows_64[supports + j]):
            if _is_witnessed(k, a, 64 * j + b, witnesses):
                k.residue[hint] = j
                return True
        j += 1
    return False


@compiled
def _is_witnessed(k: Kernel, a: int, b: int, witnesses: int) -> bool:
    for witness in range(witnesses):
        z = k.witness_domain[witness]
        at, width = k.domain_at[z], width_of(k, z)
        from_a, from_b = k.by_target[k.witness_side[witness]] + width * a, k.witness_table[witness] + width * b
        i = 0
        while not k.domain[at + i] & k.rows_64[from_a + i] & k.rows_64[from_b + i]:
            i += 1
            if i == width:
                return False
    return True
