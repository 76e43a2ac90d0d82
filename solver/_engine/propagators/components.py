"""Strongly connected components of a graph whose rows are bitsets, by Gabow's (2000) path-based search.

A node is *open* from its first visit until its component is known. Nodes that are open from the start act as a root
that reaches all: whatever reaches them stays open, and forms one component with them.
"""

import numpy as np

from solver._compiler.language import Array, compiled, not_inlined
from solver._compiler.language.bits import bit, first, members
from solver._engine.propagators.global_constraints import Globals

NO_NODE = -1


class Components(Globals):
    row_words: int  # in a set of nodes
    edges: Array[np.int64]  # [row * row_words + w] the nodes that it leads to
    row_of: Array[np.int32]  # [node]
    unvisited: Array[np.int64]  # [w]
    open_nodes: Array[np.int64]  # [w]
    component: Array[np.int32]  # [node] the first node of its own, unless it stays open
    path: Array[np.int32]  # [depth]
    open_above: Array[np.int64]  # [depth * row_words + w] those that were open before that node
    reached: Array[np.int64]  # likewise, where the edges from its open subtree lead


def scratch_for(nodes: int, rows: int) -> dict[str, int]:
    words = -(-nodes // 64)
    by_row = dict.fromkeys(("edges", "open_above", "reached"), rows * words)
    return by_row | {"row_of": nodes, "component": nodes, "path": rows, "unvisited": words, "open_nodes": words}


@compiled
def add_edge(k: Components, row: int, node: int) -> None:
    k.edges[row * k.row_words + (node >> 6)] |= bit(node)


@compiled
def has_edge(k: Components, row: int, node: int) -> bool:
    return k.edges[row * k.row_words + (node >> 6)] & bit(node) != 0


@compiled
def clear_row(k: Components, row: int) -> None:
    for w in range(k.row_words):
        k.edges[row * k.row_words + w] = 0


@compiled
def begin_graph(k: Components, nodes: int) -> None:
    """With no edge, and a row for each node, of which none is visited or open."""
    k.row_words = (nodes + 63) >> 6
    for w in range(k.row_words):
        k.unvisited[w] = k.open_nodes[w] = 0
    for node in range(nodes):
        clear_row(k, node)
        k.row_of[node] = node
        k.unvisited[node >> 6] |= bit(node)


@not_inlined
def keep_edges_within_components(k: Components) -> None:
    """Of the unvisited nodes. The rows of those that stay open are left as they are."""
    for w in range(k.row_words):
        while k.unvisited[w]:
            _search_from(k, 64 * w + first(k.unvisited[w]))


@compiled
def _search_from(k: Components, node: int) -> None:
    depth, words = 0, k.row_words
    while node != NO_NODE or depth:
        if node != NO_NODE:
            for w in range(words):
                k.open_above[depth * words + w] = k.open_nodes[w]
                k.reached[depth * words + w] = k.edges[k.row_of[node] * words + w]
            k.unvisited[node >> 6] &= ~bit(node)
            k.open_nodes[node >> 6] |= bit(node)
            k.path[depth] = node
            depth += 1
        else:
            depth -= 1
            _leave(k, depth)
        node = _next_unvisited(k, k.path[depth - 1]) if depth else NO_NODE


@compiled
def _next_unvisited(k: Components, node: int) -> int:
    for w in range(k.row_words):
        ahead = k.edges[k.row_of[node] * k.row_words + w] & k.unvisited[w]
        if ahead:
            return 64 * w + first(ahead)
    return NO_NODE


@compiled
def _leave(k: Components, depth: int) -> None:
    words, leads_back = k.row_words, 0
    at = depth * words
    for w in range(words):
        leads_back |= k.reached[at + w] & k.open_above[at + w]
    if leads_back:
        for w in range(words if depth else 0):
            k.reached[at - words + w] |= k.reached[at + w]
        return
    for w in range(words):
        for member in members(k.open_nodes[w] & ~k.open_above[at + w]):
            k.component[64 * w + member] = k.path[depth]
            for v in range(words):
                k.edges[k.row_of[64 * w + member] * words + v] &= k.open_nodes[v] & ~k.open_above[at + v]
    for w in range(words):
        k.open_nodes[w] = k.open_above[at + w]
