"""The successors of the nodes form one circuit, and any other node is its own. An allDifferent is posted beside it.

A node is *needed* if it cannot be its own successor. The weak pass follows the chains of fixed successors, and closes
none that leaves out a needed node. The strong pass keeps the circuit within one strongly connected component.
"""

import numpy as np

from solver._compiler.language import Array, compiled, implements
from solver._compiler.language.bits import members
from solver._engine.core.bounds import assign, exclude, has, is_fixed, require, window
from solver._engine.inputs.constraint_layout import LINEAR, ON_VALUE, Given, Layout
from solver._engine.propagators import components
from solver._engine.propagators.components import NO_NODE, Components, begin_graph, keep_edges_within_components
from solver._engine.propagators.global_constraints import (
    AWAKE,
    ENTAILED,
    SETTLED,
    arity,
    cell,
    notice,
    number,
    set_cell,
    strong_pass,
    variable,
    weak_pass,
)
from solver._flatten.flattener import Flattener
from solver._model.constraints import AllDifferent, Circuit, Condition, Sum
from solver._network.flat_globals import Flat

_MOST_NODES = 2**12  # with more, there is no strong pass


class Chains(Components):
    predecessor: Array[np.int32]  # [node] a fixed one, or NO_NODE
    is_chained: Array[np.uint8]  # [node] it has been followed


def post(flat: Flattener, c: Circuit) -> None:
    n = len(c.terms)
    if n < 2:
        flat.require(0)
        return
    for term in c.terms:
        flat.restrict(flat.variable(term), range(c.start, c.start + n))
    flat.post(AllDifferent(c.terms))
    flat.add(Flat("circuit", flat.scope(c.terms), (c.start,)))
    if c.size is not None:
        flat.post(Sum([("ne", term, i) for i, term in enumerate(c.terms, c.start)], [1] * n, Condition("eq", c.size)))


def lay_out(c: Flat, given: Given) -> Layout:
    n, nodes = len(c.scope), min(len(c.scope), _MOST_NODES)
    scratch = components.scratch_for(nodes, nodes) | {"predecessor": n, "is_chained": n}
    return Layout(ON_VALUE, LINEAR, c.details, (0,), (), scratch, ON_VALUE, holes=c.scope, needs_holes=True)


@compiled
def _is_needed(k: Chains, g: int, node: int) -> bool:
    return not has(k, variable(k, g, node), number(k, g, 0) + node)


@compiled
def _successor(k: Chains, g: int, node: int) -> int:
    return k.low[variable(k, g, node)] - number(k, g, 0) if is_fixed(k, variable(k, g, node)) else NO_NODE


@implements(notice)
def may_prune(k: Chains, g: int, i: int) -> bool:
    """Its cell counts the needed nodes that the last pass saw."""
    return is_fixed(k, variable(k, g, i)) or (cell(k, g, 0) < arity(k, g) and _is_needed(k, g, i))


@implements(weak_pass)
def break_short_cycles(k: Chains, g: int) -> int:
    n, needed, left_out = arity(k, g), 0, 0
    for node in range(n):
        k.predecessor[node], k.is_chained[node] = NO_NODE, 0
    for node in range(n):
        successor = _successor(k, g, node)
        if successor != NO_NODE:
            require(k, k.predecessor[successor] == NO_NODE)
            k.predecessor[successor] = node
        needed, left_out = needed + _is_needed(k, g, node), left_out + (successor == node)
    require(k, left_out < n - 1)
    set_cell(k, g, 0, needed)
    for node in range(0 if k.failed else n):
        if k.predecessor[node] == NO_NODE:
            _keep_open(k, g, node, needed)
    for node in range(0 if k.failed else n):
        if not k.is_chained[node] and k.predecessor[node] != node:
            _leave_out_all_but(k, g, node)
            return ENTAILED
    return AWAKE


@compiled
def _keep_open(k: Chains, g: int, start: int, needed: int) -> None:
    """Successors that this pass has fixed are not followed."""
    end, k.is_chained[start] = start, 1
    while _successor(k, g, end) != NO_NODE and k.predecessor[_successor(k, g, end)] == end:
        end, needed = _successor(k, g, end), needed - 1
        k.is_chained[end] = 1
    if end != start and needed > _is_needed(k, g, end):
        exclude(k, variable(k, g, end), number(k, g, 0) + start)


@compiled
def _leave_out_all_but(k: Chains, g: int, node: int) -> None:
    """The cycle through a node."""
    while k.is_chained[node] != 2:
        k.is_chained[node], node = 2, k.predecessor[node]
    for other in range(arity(k, g)):
        if k.is_chained[other] != 2:
            assign(k, variable(k, g, other), number(k, g, 0) + other)


@implements(strong_pass)
def keep_connected(k: Chains, g: int) -> int:
    n, start, home = arity(k, g), number(k, g, 0), NO_NODE
    if n > _MOST_NODES:
        return SETTLED
    begin_graph(k, n)
    for node in range(n):
        for w in range(k.row_words):
            k.edges[node * k.row_words + w] = window(k, variable(k, g, node), start + 64 * w)
    keep_edges_within_components(k)
    for node in range(n):
        home = k.component[node] if _is_needed(k, g, node) else home
    for node in range(n):
        x = variable(k, g, node)
        if home != NO_NODE and k.component[node] != home:
            assign(k, x, start + node)
        for w in range(k.row_words):
            for lost in members(window(k, x, start + 64 * w) & ~k.edges[node * k.row_words + w]):
                exclude(k, x, start + 64 * w + lost)
    return AWAKE
