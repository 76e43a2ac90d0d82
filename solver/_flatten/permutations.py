"""Constraints whose values are places in a list: channel and circuit."""

import numpy as np

from solver._flatten.flattener import Model
from solver._flatten.logic import count_true, require_any, require_index, table
from solver._model.constraints import AllDifferent, Channel, ChannelValue, Circuit, Condition, Element, Extension, Terms
from solver._model.expressions import Expression
from solver._model.rules import STAR


def channel(model: Model, c: Channel) -> None:
    if len(c.first) > len(c.second):
        model.require(0)
        return
    _point_back(model, c.first, c.second, *c.starts)
    if len(c.first) == len(c.second) and (list(c.first), c.starts[0]) != (list(c.second), c.starts[1]):
        _point_back(model, c.second, c.first, *reversed(c.starts))
    if len(c.first) > 2:
        model.post(AllDifferent(c.first))  # implied, and what the strong level gains from


def _point_back(model: Model, xs: Terms, ys: Terms, x_start: int, y_start: int) -> None:
    for i, x in enumerate(xs, x_start):
        model.post(Element(ys, [x], [y_start], [len(ys)], Condition("eq", i)))


def channel_value(model: Model, c: ChannelValue) -> None:
    require_index(model, c.value, c.start, len(c.terms))
    for i, term in enumerate(c.terms, c.start):
        model.require(("iff", ("eq", term, 1), ("eq", c.value, i)))


def circuit(model: Model, c: Circuit) -> None:
    """The root is the first node that is not left out. Every later one is a step further from it than its successor,
    which no second circuit could satisfy. The root and the nodes that are left out have distance 0."""
    n = len(c.terms)
    if n < 2:
        model.require(0)
        return
    visited: list[Expression] = [
        ("ne", term, i) if i in model.values(term) else 1 for i, term in enumerate(c.terms, c.start)
    ]
    require_index(model, c.terms[0], c.start, n)
    model.post(AllDifferent(c.terms))
    if 1 not in visited:
        require_any(model, visited)
    if c.size is not None:
        count_true(model, visited, Condition("eq", c.size))

    distances = [model.fresh(np.arange(n if i else 1)) for i in range(n)]
    steps = table(model, (0, STAR, 0), *[(1, distance, distance + 1) for distance in range(n - 1)])
    past_root = visited[0]
    for term, is_visited, distance in zip(c.terms[1:], visited[1:], distances[1:], strict=True):
        onward = model.fresh(np.arange(n))
        model.post(Element(distances, [term], [c.start], [n], Condition("eq", onward)))
        follows_root = is_visited if past_root == 1 else ("and", past_root, is_visited)
        model.post(Extension([follows_root, onward, distance], steps, supports=True))
        past_root = 1 if 1 in (past_root, is_visited) else model.variable(("or", past_root, is_visited))
