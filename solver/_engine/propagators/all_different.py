"""allDifferent. The weak pass removes the values of fixed variables, and the strong pass is Régin's (1994) GAC.

Its reversible cell counts the variables whose value has not been removed from the others; they come first in `unfixed`,
and are the nodes of the strong pass. That matches each to a value, and draws an edge from a node to the owner of each
of its values. A last node stands for the free values, and leads to all. A value stays if its edge lies on a cycle.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import all_if, bit, members
from solver._engine.core.domains import NO_VALUE, contains, size_of, value_after, word_of
from solver._engine.core.values import bit_of, least_of, words_of
from solver._engine.propagators.global_constraints import Globals, drop, keep, set_reversible

_NONE = -1


class AllDifferent(Globals):
    unfixed: Array[np.int32]  # [scope_at[g] + node] a place
    value_number: Array[np.int32]  # [value_number_at[p] + a] among all values of the constraint
    value_number_at: Array[np.int64]
    matched: Array[np.int32]  # [p] its bit in the last matching, which is where the next starts
    owner: Array[np.int64]  # [value number] `owners_from` + the node, or less if the value is free
    owners_from: int
    came_from: Array[np.int32]  # [node] this and all below are scratch
    came_by: Array[np.int32]
    path: Array[np.int32]
    open_nodes: Array[np.int32]
    cursor: Array[np.int32]
    entered: Array[np.int32]
    low_link: Array[np.int32]
    component: Array[np.int32]


@not_inlined
def remove_fixed_values(k: AllDifferent, g: int) -> bool:
    at, nodes, node = k.scope_at[g], k.reversible[k.reversible_at[g]], 0
    while node < nodes:
        p = k.unfixed[at + node]
        if size_of(k, k.scope[p]) > 1:
            node += 1
            continue
        nodes -= 1
        k.unfixed[at + node], k.unfixed[at + nodes] = k.unfixed[at + nodes], p
        value = least_of(k, k.scope[p])
        for other in range(nodes):
            y = k.scope[k.unfixed[at + other]]
            b = bit_of(k, y, value)
            if b != NO_VALUE:
                if not drop(k, y, b):
                    return False
                node = min(node, other) if size_of(k, y) == 1 else node
    set_reversible(k, k.reversible_at[g], nodes)
    return True


@not_inlined
def filter_by_matching(k: AllDifferent, g: int) -> bool:
    at, nodes = k.scope_at[g], k.reversible[k.reversible_at[g]]
    if not _match(k, at, nodes):
        return False
    _find_components(k, at, nodes)
    for node in range(nodes):
        p = k.unfixed[at + node]
        for i in range(words_of(k, k.scope[p])):
            wanted = 0
            for a in members(k.domain[word_of(k, k.scope[p], 64 * i)]):
                owner = _owner_of(k, p, 64 * i + a)
                wanted |= bit(a) & all_if(owner < 0 or k.component[owner] == k.component[node])
            assert k.matched[p] >> 6 != i or wanted & bit(k.matched[p])  # so `keep` cannot fail
            keep(k, k.scope[p], i, wanted)
    return True


@compiled
def _owner_of(k: AllDifferent, p: int, a: int) -> int:
    """Negative for a free value."""
    return k.owner[k.value_number[k.value_number_at[p] + a]] - k.owners_from


@compiled
def _take(k: AllDifferent, node: int, p: int, a: int) -> None:
    assert contains(k, k.scope[p], a)
    k.matched[p] = a
    k.owner[k.value_number[k.value_number_at[p] + a]] = k.owners_from + node


@compiled
def _match(k: AllDifferent, at: int, nodes: int) -> bool:
    k.owners_from += k.n
    for node in range(nodes):
        p = k.unfixed[at + node]
        a, k.matched[p] = k.matched[p], NO_VALUE
        if a != NO_VALUE and contains(k, k.scope[p], a) and _owner_of(k, p, a) < 0:
            _take(k, node, p, a)
    for node in range(nodes):
        if k.matched[k.unfixed[at + node]] == NO_VALUE and not _augment(k, at, nodes, node):
            return False
    return True


@compiled
def _augment(k: AllDifferent, at: int, nodes: int, start: int) -> bool:
    """Breadth first to a free value; then each node on the way takes the value by which the next was reached."""
    for node in range(nodes):
        k.came_from[node] = _NONE
    k.path[0], k.came_from[start], head, tail = start, start, 0, 1
    while head < tail:
        node = k.path[head]
        head += 1
        p = k.unfixed[at + node]
        a = value_after(k, k.scope[p], NO_VALUE)
        while a != NO_VALUE:
            owner = _owner_of(k, p, a)
            if owner < 0:
                while node != start:
                    _take(k, node, k.unfixed[at + node], a)
                    node, a = k.came_from[node], k.came_by[node]
                _take(k, start, k.unfixed[at + start], a)
                return True
            if k.came_from[owner] == _NONE:
                k.came_from[owner], k.came_by[owner], k.path[tail] = node, a, owner
                tail += 1
            a = value_after(k, k.scope[p], a)
    return False


@compiled
def _next_edge(k: AllDifferent, at: int, nodes: int, node: int) -> int:
    if node == nodes:
        k.cursor[node] += 1
        return k.cursor[node] if k.cursor[node] < nodes else _NONE
    p = k.unfixed[at + node]
    a = k.cursor[node] = value_after(k, k.scope[p], k.cursor[node])
    if a == NO_VALUE:
        return _NONE
    return _owner_of(k, p, a) if _owner_of(k, p, a) >= 0 else nodes


@compiled
def _find_components(k: AllDifferent, at: int, nodes: int) -> None:
    """Tarjan's algorithm, from the last node, which reaches all."""
    for node in range(nodes + 1):
        k.entered[node], k.component[node], k.cursor[node] = 0, _NONE, NO_VALUE
    depth = open_count = clock = 0
    following = nodes
    while depth or not clock:
        if following == _NONE:
            depth -= 1
            node = k.path[depth]
            while k.low_link[node] == k.entered[node] and k.component[node] == _NONE:
                open_count -= 1
                k.component[k.open_nodes[open_count]] = node
            if depth:
                k.low_link[k.path[depth - 1]] = min(k.low_link[k.path[depth - 1]], k.low_link[node])
        elif not k.entered[following]:
            clock += 1
            k.entered[following] = k.low_link[following] = clock
            k.path[depth] = k.open_nodes[open_count] = following
            depth, open_count = depth + 1, open_count + 1
        elif k.component[following] == _NONE:
            k.low_link[k.path[depth - 1]] = min(k.low_link[k.path[depth - 1]], k.entered[following])
        if depth:
            following = _next_edge(k, at, nodes, k.path[depth - 1])
