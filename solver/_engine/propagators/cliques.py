"""allDifferent on a clique whose arcs imply it. Those remove the values of fixed variables, so the weak pass counts.

A clique with fewer values than variables has no solution. With exactly as many, every value is needed, so one that
only a single variable still has goes to that variable. The strong pass is that of any allDifferent.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import all_if, bit, count, has_several, members, shift_right
from solver._engine.core.domains import NO_VALUE, size_of, value_after, word_of
from solver._engine.core.values import words_of
from solver._engine.propagators.all_different import AllDifferent
from solver._engine.propagators.global_constraints import keep


class Cliques(AllDifferent):
    fits_a_word: Array[np.uint8]  # [g] its value numbers are below 64, and those of each variable follow one another
    holder: Array[np.int64]  # [value number] `holders_from` if one variable has it, 1 more if several, less if none
    holders_from: int


@not_inlined
def count_values(k: Cliques, g: int) -> bool:
    consistent, removed = True, -1
    while consistent and removed != k.removed:
        removed = k.removed
        start, end = k.scope_at[g], k.scope_at[g + 1]
        consistent = _count_in_a_word(k, start, end) if k.fits_a_word[g] else _count_one_by_one(k, start, end)
    return consistent


@compiled
def _count_in_a_word(k: Cliques, start: int, end: int) -> bool:
    once = twice = settled = 0
    for p in range(start, end):
        values = k.domain[word_of(k, k.scope[p], 0)] << _number_of(k, p, 0)
        twice |= once & values
        once |= values
        settled |= values & all_if(not has_several(values))
    hidden_singles = once & ~twice & ~settled
    if count(once) != end - start or not hidden_singles:
        return count(once) >= end - start
    for p in range(start, end):
        needed = k.domain[word_of(k, k.scope[p], 0)] & shift_right(hidden_singles, _number_of(k, p, 0))
        if has_several(needed):
            return False
        if needed:
            keep(k, k.scope[p], 0, needed)
    return True


@compiled
def _count_one_by_one(k: Cliques, start: int, end: int) -> bool:
    k.holders_from += 2
    values = 0
    for p in range(start, end):
        for i in range(words_of(k, k.scope[p])):
            for a in members(k.domain[word_of(k, k.scope[p], 64 * i)]):
                number = _number_of(k, p, 64 * i + a)
                is_held = k.holder[number] >= k.holders_from
                k.holder[number] = k.holders_from + is_held
                values += not is_held
        if values > end - start:
            return True
    for p in range(start, end if values == end - start else start):
        if not _take_hidden_single(k, p):
            return False
    return values == end - start


@compiled
def _take_hidden_single(k: Cliques, p: int) -> bool:
    """Returns False if the variable has two."""
    x, needed = k.scope[p], NO_VALUE
    a = value_after(k, x, NO_VALUE)
    while a != NO_VALUE:
        if k.holder[_number_of(k, p, a)] == k.holders_from:
            if needed != NO_VALUE:
                return False
            needed = a
        a = value_after(k, x, a)
    for i in range(0 if needed == NO_VALUE else words_of(k, x)):
        keep(k, x, i, bit(needed) if i == needed >> 6 else 0)
    return True


@compiled
def _number_of(k: Cliques, p: int, a: int) -> int:
    return k.value_number[k.value_number_at[p] + a]


@compiled
def list_unfixed(k: Cliques, g: int) -> None:
    """Where `filter_by_matching` expects them."""
    at, nodes = k.scope_at[g], 0
    for p in range(at, k.scope_at[g + 1]):
        k.unfixed[at + nodes] = p
        nodes += size_of(k, k.scope[p]) > 1
    k.reversible[k.reversible_at[g]] = nodes
