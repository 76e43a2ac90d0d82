"""value = entries[index], to GAC. The scope is the index, the value, and then the entries."""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._engine.core.domains import NO_VALUE, size_of, value_after
from solver._engine.core.values import bit_of, value_of
from solver._engine.propagators.global_constraints import Globals, drop


class Element(Globals):
    first_index: Array[np.int64]  # [g]


@not_inlined
def filter_element(k: Element, g: int) -> bool:
    index, value = k.scope[k.scope_at[g]], k.scope[k.scope_at[g] + 1]
    a = value_after(k, index, NO_VALUE)
    while a != NO_VALUE:
        if not _meet(k, _entry(k, g, a), value) and not drop(k, index, a):
            return False
        a = value_after(k, index, a)
    b = value_after(k, value, NO_VALUE)
    while b != NO_VALUE:
        a = value_after(k, index, NO_VALUE)
        while a != NO_VALUE and bit_of(k, _entry(k, g, a), value_of(k, value, b)) == NO_VALUE:
            a = value_after(k, index, a)
        if a == NO_VALUE:
            assert size_of(k, value) > 1  # each entry that is left meets it
            drop(k, value, b)
        b = value_after(k, value, b)
    entry = _entry(k, g, value_after(k, index, NO_VALUE))
    a = value_after(k, entry, NO_VALUE) if size_of(k, index) == 1 else NO_VALUE
    while a != NO_VALUE:
        if bit_of(k, value, value_of(k, entry, a)) == NO_VALUE:
            assert size_of(k, entry) > 1
            drop(k, entry, a)
        a = value_after(k, entry, a)
    return True


@compiled
def _entry(k: Element, g: int, a: int) -> int:
    place = 2 + value_of(k, k.scope[k.scope_at[g]], a) - k.first_index[g]
    assert 2 <= place < k.scope_at[g + 1] - k.scope_at[g]
    return k.scope[k.scope_at[g] + place]


@compiled
def _meet(k: Element, x: int, y: int) -> bool:
    if size_of(k, x) > size_of(k, y):
        x, y = y, x
    a = value_after(k, x, NO_VALUE)
    while a != NO_VALUE and bit_of(k, y, value_of(k, x, a)) == NO_VALUE:
        a = value_after(k, x, a)
    return a != NO_VALUE
