"""Constraints whose values are places in a list: channel and circuit."""

import numpy as np

from solver._flatten.flattener import Flattener
from solver._flatten.logic import count_true, require_any, require_index, table
from solver._model.constraints import AllDifferent, Channel, ChannelValue, Circuit, Condition, Element, Extension, Terms
from solver._model.expressions import Expression
from solver._model.rules import STAR


def channel(flat: Flattener, c: Channel) -> None:
    if len(c.first) > len(c.second):
        flat.require(0)
        return
    _point_back(flat, c.first, c.second, *c.starts)
    if len(c.first) == len(c.second) and (list(c.first), c.starts[0]) != (list(c.second), c.starts[1]):
        _point_back(flat, c.second, c.first, *reversed(c.starts))
    if len(c.first) > 2:
        flat.post(AllDifferent(c.first))  # implied, and what the strong level gains from


def _point_back(flat: Flattener, xs: Terms, ys: Terms, x_start: int, y_start: int) -> None:
    for i, x in enumerate(xs, x_start):
        flat.post(Element(ys, [x], [y_start], [len(ys)], Condition("eq", i)))


def channel_value(flat: Flattener, c: ChannelValue) -> None:
    require_index(flat, c.value, c.start, len(c.terms))
    for i, term in enumerate(c.terms, c.start):
        flat.require(("iff", ("eq", term, 1), ("eq", c.value, i)))


def circuit(flat: Flattener, c: Circuit) -> None:
    """The root is the first node that is not left out. Every later one is a step further from it than its successor,
    which no second circuit could satisfy. The root and the nodes that are left out have distance 0."""
    n = len(c.terms)
    if n < 2:
        flat.require(0)
        return
    visited: list[Expression] = [
        ("ne", term, i) if i in flat.values(term) else 1 for i, term in enumerate(c.terms, c.start)
    ]
    require_index(flat, c.terms[0], c.start, n)
    flat.post(AllDifferent(c.terms))
    if 1 not in visited:
        require_any(flat, visited)
    if c.size is not None:
        count_true(flat, visited, Condition("eq", c.size))

    distances = [flat.fresh(np.arange(n if i else 1)) for i in range(n)]
    steps = table(flat, (0, STAR, 0), *[(1, distance, distance + 1) for distance in range(n - 1)])
    past_root = visited[0]
    for term, is_visited, distance in zip(c.terms[1:], visited[1:], distances[1:], strict=True):
        onward = flat.fresh(np.arange(n))
        flat.post(Element(distances, [term], [c.start], [n], Condition("eq", onward)))
        follows_root = is_visited if past_root == 1 else ("and", past_root, is_visited)
        flat.post(Extension([follows_root, onward, distance], steps, supports=True))
        past_root = 1 if 1 in (past_root, is_visited) else flat.variable(("or", past_root, is_visited))
